import { type ActionContext, paneOf } from "../actions/context";
import { lookAtClients } from "../actions/server-clients";
import { agentNamed } from "../agents";
import type { Proposals } from "../agents/agent";
import type { Keyboard } from "../core/keyboard";
import { screenLines } from "../core/screen";
import { openProposal } from "../core/state/proposals";
import type { SessionRecord } from "../core/state/record";
import { responderTokenOf } from "../core/state/responders";
import { attempt } from "../system/log";

const SOONEST_MS = 200;
const LATEST_MS = 2_000;
/** A dialog that has not shown this long after its turn ended is not coming. */
const DRAW_MS = 5_000;
/** A terminal that was resized is blank for a moment. */
const REDRAW_MS = 150;

/**
 * Follows proposals, the plans that a terminal asks about after the turn has ended. No event tells that one was
 * dismissed, so the screen is polled, but only while a proposal is open, and less often the longer it stays. Where
 * there is no screen to read, a proposal lasts until the next turn.
 */
export function followProposals(
  context: ActionContext,
  keyboardOf = (session: SessionRecord): Promise<Keyboard> => paneOf(context.machine, session),
): () => void {
  const { ledger, responders } = context;
  const followed = new Set<string>();
  const startedAt = Date.now();
  let stopped = false;

  /** The responder is made from the transcript, so a restart loses nothing. */
  function addResponder(session: SessionRecord, proposals: Proposals): void {
    const call = openProposal(session);
    if (!call || responders.get(responderTokenOf(call))) return;
    const responder = proposals.responderFor(call.id, session.details);
    if (!responder) return;
    const asked = { kind: "asked", call, responder, source: "daemon", at: Date.now() } as const;
    responders.adopt(session.id, [asked], (signals) => ledger.apply(session.id, signals));
  }

  async function follow({ id, turn }: SessionRecord, call: string, proposals: Proposals): Promise<void> {
    const current = (): SessionRecord | null => {
      const session = stopped ? null : ledger.get(id);
      return session?.endedAt === null && openProposal(session)?.id === call ? session : null;
    };
    const close = (kind: "answered" | "call-finished"): void =>
      ledger.apply(id, [{ kind, id: call, source: "process", at: Date.now() }]);
    const since = Date.now();
    const first = current();
    // Only the terminal that shows a conversation asks about its plan.
    const isHidden = first?.details.shared && (await lookAtClients(ledger, context.machine, first)).isHidden;
    if (isHidden && current()) return close("call-finished");

    // If the turn ended well before the daemon started, its dialog was drawn while nobody was looking.
    let wasShown = (turn?.end?.at ?? since) < startedAt - DRAW_MS;
    let terminal: { key: string; read: Keyboard["read"] } | undefined;
    for (let session = current(); session; session = current()) {
      // A shared server's session may be given its terminal only later.
      const key = JSON.stringify([session.process, session.details.client, session.details.limits]);
      if (terminal?.key !== key) {
        terminal = { key, read: (await keyboardOf(session)).read };
        const stillOpen = current();
        if (stillOpen) addResponder(stillOpen, proposals);
      }
      const dialog = await lookForDialog(proposals, terminal.read);
      const elapsedMs = Date.now() - since;
      if (dialog === "shown") wasShown = true;
      if (dialog === "absent" && current()) {
        if (wasShown) return close("answered");
        // The terminal never asked about the plan, so the turn is simply done.
        if (elapsedMs > DRAW_MS) return close("call-finished");
      }
      await Bun.sleep(Math.min(Math.max(SOONEST_MS, elapsedMs / 100), LATEST_MS));
    }
  }

  function consider(session: SessionRecord): void {
    const call = session.endedAt === null ? openProposal(session)?.id : undefined;
    if (!call) return;
    const proposals = agentNamed(session.agent)?.proposals;
    const key = `${session.id} ${call}`;
    if (!proposals || followed.has(key)) return;
    followed.add(key);
    void attempt("see whether a plan still waits", () => follow(session, call, proposals)).then(() =>
      followed.delete(key),
    );
  }

  const stopListening = ledger.onChange((_before, after) => consider(after));
  for (const session of ledger.live()) consider(session);
  return () => {
    stopListening();
    stopped = true;
  };
}

type DialogState = "shown" | "absent" | "unreadable";

/** A dialog counts as absent only if a second look agrees, since the terminal may be redrawing. */
async function lookForDialog({ isOn }: Proposals, read: Keyboard["read"]): Promise<DialogState> {
  const look = async (): Promise<DialogState> => {
    const screen = await read?.().catch(() => "");
    if (!screen?.trim()) return "unreadable";
    return isOn(screenLines(screen)) ? "shown" : "absent";
  };
  const first = await look();
  if (first !== "absent") return first;
  await Bun.sleep(REDRAW_MS);
  return look();
}
