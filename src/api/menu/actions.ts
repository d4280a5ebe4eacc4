import * as v from "valibot";
import { answerRequest, describeRequest } from "../../actions/answer";
import { interruptSession } from "../../actions/interrupt";
import { setPinned } from "../../actions/organise";
import { resolveSession } from "../../actions/resolve";
import { markSeen } from "../../actions/seen";
import { sendReply } from "../../actions/send";
import { requestPlace, sessionPlace } from "../../actions/show-place";
import { setMuted, snooze } from "../../actions/silence";
import type { ButtonId } from "../../core/display/buttons";
import type { Started } from "../../core/model/fleet";
import type { SessionRecord } from "../../core/state/record";
import { Failure } from "../../system/errors";
import { InvitationSchema } from "../routes/pairing";
import type { Services } from "../services";
import { createWaitingCycler } from "./cycle-waiting";
import { copyText, openFolder, openNotificationSettings, openSettings } from "./desktop-files";
import type { Menu } from "./menu";

/** The app posts this for a click. `id` is an action from the view: a verb, and perhaps a colon and its subject. */
export interface PostedAction {
  id: string;
  button?: ButtonId;
  text?: string;
}

type Handler = (subject: string, posted: PostedAction) => unknown;

export function menuActions(services: Services, menu: Menu): (posted: PostedAction) => Promise<void> {
  const { ledger, machine, clicks, appNotifier, paths, actionContext, pairing, fleet, desk } = services;
  function tellHowToAttach({ attach }: Started): void {
    if (attach) clicks.tell("It runs in tmux", `Attach with: ${attach}`);
  }
  async function showPairingCode(): Promise<void> {
    const { url, fingerprint, route, firewall } = await pairing.invite(v.parse(InvitationSchema, {}));
    const lines = [
      route === "loopback"
        ? "No local network was found, so no phone can reach this."
        : "Scan it within 5 minutes, or open:",
      url,
      fingerprint &&
        `The browser will warn of a certificate made here. Go on if its SHA-256 is ${fingerprint.replaceAll(":", " ")}`,
      firewall,
    ];
    menu.showQr({ text: url, title: "Pair a Phone", caption: lines.filter(Boolean).join("\n") });
  }
  const editSettings = (): Promise<void> => openSettings(machine, paths.config);
  const session = (id: string): SessionRecord => resolveSession(ledger, id);
  const folder = (id: string): string => session(id).details.cwd ?? "";
  const nextWaiting = createWaitingCycler(ledger);

  const handlers = new Map<string, Handler>(
    Object.entries<Handler>({
      focus: (id) => clicks.goTo(session(id)),
      seen: (id) => markSeen(ledger, session(id)),
      mute: (id) => setMuted(ledger, "sessions", session(id).id, true),
      unmute(id) {
        const { id: exact } = session(id);
        setMuted(ledger, "sessions", exact, false);
        if (ledger.present(session(exact)).muted)
          throw new Failure("muted", "Its project is muted. See `beckon mute`.");
      },
      pin: (id) => setPinned(ledger, session(id).id, true),
      unpin: (id) => setPinned(ledger, session(id).id, false),
      new: async (cwd) => tellHowToAttach(await fleet.start({ cwd })),
      resume: async (id) => tellHowToAttach(await fleet.resume(id, {})),
      copy: (id) => copyText(machine, folder(id)),
      folder: (id) => openFolder(machine, folder(id)),
      approve: (id) => answerRequest(actionContext, id, { decision: "allow" }),
      always: (id) => answerRequest(actionContext, id, { decision: "allow", always: true }),
      deny: (id, { text }) => answerRequest(actionContext, id, { decision: "deny", reason: text }),
      answer: (id, { text = "" }) => answerRequest(actionContext, id, { decision: "allow", answers: [[text]] }),
      choose(choice) {
        const [, index, id = ""] = /^(\d+):(.*)$/.exec(choice) ?? [];
        const subject = describeRequest(actionContext, id).detail?.subject;
        const label = subject?.kind === "questions" ? subject.questions[0]?.options[Number(index)]?.label : undefined;
        return answerRequest(actionContext, id, { decision: "allow", answers: [[label ?? ""]] });
      },
      send: (id, { text = "" }) => sendReply(actionContext, session(id).id, text),
      interrupt: (id) => interruptSession(actionContext, session(id).id),
      page: (id) => desk.showInBrowser(id && sessionPlace(id)),
      review: (id) => desk.show(requestPlace(id)),
      "show-welcome": () => desk.show("view=welcome"),
      "show-settings": () => desk.show("view=settings").catch(editSettings),
      "show-phone": () => desk.show("view=phone").catch(showPairingCode),
      called: (id, { text }) => desk.calls.answer(id, text === undefined),
      pair: showPairingCode,
      next() {
        const next = nextWaiting();
        return next ? clicks.goTo(next) : clicks.tell("Beckon", "No session needs you.");
      },
      banner(id, { button = null, text }) {
        if (!appNotifier.press(id, button, text))
          throw new Failure("ended", "That notification was out of date, so nothing was done.");
      },
      refused: (id, { text }) => appNotifier.refused(id, text),
      snooze: (seconds) => snooze(ledger, Math.min(Number(seconds) || 0, 86_400)),
      settings: editSettings,
      "notification-settings": () => openNotificationSettings(machine),
      "repair-hooks": () => services.hookDrift.repair(),
      "close-qr": () => menu.showQr(null),
      quit: () => services.shutDown(),
    }),
  );

  return async (posted) => {
    const [verb = "", ...subject] = posted.id.split(":");
    const handler = handlers.get(verb);
    if (!handler) throw new Failure("bad_request", "There is no such action.");
    // The app does not read replies, so a failure is told in a banner.
    await clicks.carryOut(() => handler(subject.join(":"), posted), posted.text);
  };
}
