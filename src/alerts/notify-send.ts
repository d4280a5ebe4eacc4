import NotifySend from "node-notifier/notifiers/notifysend";
import type { Banner } from "../core/banner";
import type { ProcessId } from "../core/signal";
import type { Memo } from "../store/memo";
import { codeOf } from "../system/errors";
import { attempt, log } from "../system/log";
import type { ProcessTable } from "../system/processes";
import type { Channel, OnPress } from "./channel";
import { actionsOf, buttonCalled } from "./plain-actions";
import { spawnedBy } from "./spawned";

const PASSING_SECONDS = 20;
/** These servers draw no buttons. Given a second action, a click on them no longer runs the first. */
const BUTTONLESS = ["dunst", "mako"];

/** Desktop banners on Linux, through node-notifier and `notify-send`. */
export class NotifySendChannel implements Channel {
  problem: string | null = null;
  // node-notifier's own check for the program is made once and remembered, even if it is installed later.
  readonly #notifier = new NotifySend({ suppressOsdCheck: true });
  readonly #processes: ProcessTable;
  /** Each `notify-send` waits for its banner's click, and takes the banner down on SIGINT. */
  readonly #waiting = new Map<string, ProcessId | null>();

  readonly #stored: Memo<ProcessId[]>;

  /** `stored` lets a daemon take down the banners of one that was killed. */
  constructor(processes: ProcessTable, stored: Memo<ProcessId[]>) {
    this.#processes = processes;
    this.#stored = stored;
    this.#interrupt(stored.get());
  }

  show(banner: Banner, onPress: OnPress, clickable = true): void {
    const notification = {
      "app-name": "Beckon",
      title: banner.title,
      message: escapeBody(banner.body),
      timeout: banner.blocking && clickable ? 0 : PASSING_SECONDS,
      hint: soundHint(banner.sound),
      actions: clickable ? this.#actions(banner) : undefined,
    };
    this.problem = null;
    const sender = spawnedBy(this.#processes, () =>
      this.#notifier.notify(notification, (error, response, metadata) => {
        if (!this.#waiting.delete(banner.id)) return;
        if (response === "activate") onPress(buttonCalled(metadata?.activationValue));
        // libnotify before 0.7.10 has no actions.
        else if (clickable && /Unknown option --action/.test(String(error))) this.show(banner, onPress, false);
        else if (error instanceof Error) this.#fail(error);
      }),
    );
    this.#waiting.set(banner.id, sender);
    this.#stored.set(
      [...this.#waiting.values()].flatMap((found) => (found ? { pid: found.pid, start: found.start } : [])),
    );
  }

  withdraw(id: string): void {
    const sender = this.#waiting.get(id);
    this.#waiting.delete(id);
    if (sender) this.#interrupt([sender]);
  }

  #actions(banner: Banner): string[] {
    const actions = actionsOf(banner);
    const buttonless = actions.length > 1 && this.#processes.all().some(({ program }) => BUTTONLESS.includes(program));
    return buttonless ? actions.slice(0, 1) : actions;
  }

  #interrupt(senders: ProcessId[]): void {
    for (const { pid } of this.#processes.survivors(senders, true)) {
      void attempt("withdraw a banner", () => process.kill(pid, "SIGINT"));
    }
  }

  #fail(error: Error): void {
    // The first line of the message is the command, with the banner's text in it.
    const cause = error.message.trim().split("\n").slice(1).at(-1) ?? "notify-send failed";
    this.problem =
      codeOf(error) === "ENOENT"
        ? "Desktop alerts need notify-send: install libnotify (libnotify-bin on Debian)."
        : `The last desktop alert was not shown: ${cause}`;
    log(this.problem);
  }
}

/** `notify-send` expands backslashes in the body, and the server then reads it as markup. */
function escapeBody(text: string): string {
  return text.replaceAll("\\", "\\\\").replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function soundHint(sound: Banner["sound"]): string {
  if (sound === false) return "boolean:suppress-sound:true";
  return `string:sound-name:${sound === true ? "message-new-instant" : sound}`;
}
