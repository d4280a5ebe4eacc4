import type { Banner } from "../../core/display/banner";
import { BUTTONS } from "../../core/display/buttons";
import type { ProcessId } from "../../core/state/signal";
import { escapeMarkup } from "../../core/text";
import type { StoredValue } from "../../store/stored-value";
import { attempt } from "../../system/log";
import { childrenOf, survivorsOf } from "../../system/processes-proc";
import { findProgram } from "../../system/run";
import { serverCapabilities, serverConnection } from "./notification-server";
import { type BannerEvents, complaintOf, NO_COMPLAINT_MS, type Notifier } from "./notifier";
import { plainButtonsOf } from "./plain-actions";

/** A click on a notification's body runs the action with this key, wherever it stands in the list. */
const CLICK = "default";
const OPEN = "open";
/** A banner that Beckon cannot take down goes by itself after this long. */
const PASSING_SECONDS = 20;
const FAILED = "notify-send failed";

/**
 * Shows banners on Linux. node-notifier numbers its actions and a click needs the key `default`, so a banner that can
 * be clicked goes straight to `notify-send`.
 */
export class NotifySendNotifier implements Notifier {
  readonly name = "notify-send";
  /**
   * Each banner's `notify-send` process, or null until that has started. It waits for the click, and takes the banner
   * down on SIGINT.
   */
  readonly #waiting = new Map<string, ProcessId | null>();
  readonly #stored: StoredValue<ProcessId[]>;
  /** The server that the latest banner went to. */
  #connection: string | undefined;

  /** `stored` lets a daemon take down the banners of one that was killed. */
  constructor(stored: StoredValue<ProcessId[]>) {
    this.#stored = stored;
    signalAll(stored.get(), "SIGINT");
  }

  async obstacle(): Promise<null> {
    return null;
  }

  async show(banner: Banner, events: BannerEvents): Promise<void> {
    const program = findProgram("notify-send");
    if (!program) throw new Error("Desktop alerts need notify-send: install libnotify (libnotify-bin on Debian).");
    this.#waiting.set(banner.id, null);
    // The first call starts a server that is not yet running, so the order matters.
    const capabilities = await serverCapabilities();
    const connection = capabilities ? await serverConnection() : undefined;
    if (!this.#waiting.has(banner.id)) return;
    if (connection) this.#noteServer(connection);

    const body = escapeBody(banner.body, capabilities?.includes("body-markup") ?? true);
    const options = optionsFor(banner, capabilities?.includes("actions") ?? true);
    const sender = Bun.spawn([program, ...options, "--", banner.title, body], { stdout: "pipe", stderr: "pipe" });
    this.#remember(banner.id, sender.pid);
    setTimeout(events.onShown, NO_COMPLAINT_MS);
    const [code, stdout, stderr] = await Promise.all([sender.exited, sender.stdout.text(), sender.stderr.text()]);
    // A restarted server has lost this banner and counts its ids from 1 again, so a press was meant for another.
    const lost = this.#waiting.has(banner.id) && connection && connection !== (await serverConnection());
    if (!this.#waiting.delete(banner.id)) return;

    const [key] = stdout.split("\n");
    const button = plainButtonsOf(banner).find((id) => id === key);
    if (lost) await this.show(banner, events);
    else if (button || key === CLICK || key === OPEN) events.onPress(button ?? null);
    // libnotify before 0.7.10 knows neither option, and says so in the user's language.
    else if (code !== 0 && /--(action|wait)\b/.test(stderr)) await showPlain(banner, body, events);
    else if (code !== 0) events.onFailure(stderr.trim().split("\n").at(-1) || FAILED);
  }

  withdraw(id: string): void {
    const sender = this.#waiting.get(id);
    this.#waiting.delete(id);
    if (sender) signalAll([sender], "SIGINT");
  }

  /** Ends the senders of an earlier server outright, since on SIGINT each would close whatever has its id now. */
  #noteServer(connection: string): void {
    if (this.#connection && this.#connection !== connection) signalAll(this.#senders(), "SIGKILL");
    this.#connection = connection;
  }

  #senders(): ProcessId[] {
    return [...this.#waiting.values()].filter((sender) => sender !== null);
  }

  #remember(id: string, pid: number): void {
    const sender = childrenOf(process.pid).find((child) => child.pid === pid);
    this.#waiting.set(id, sender ? { pid, start: sender.start } : null);
    void attempt("note a banner's process", () => this.#stored.set(this.#senders()));
  }
}

/**
 * Given a time to expire, `notify-send` leaves after it even if the server keeps the banner, as GNOME and a paused
 * dunst do. The banner could then be neither clicked nor withdrawn, so the server's own time applies. The urgency stays
 * normal, since a critical banner breaks through Do Not Disturb.
 */
function optionsFor(banner: Banner, clickable: boolean): string[] {
  const buttons = plainButtonsOf(banner).map((id) => `--action=${id}=${BUTTONS[id].title}`);
  // GNOME gives the keyboard to the first button when the pointer rests on a banner, so that one must not answer.
  if (buttons.length > 0) buttons.unshift(`--action=${OPEN}=Open`);
  return [
    "--app-name=Beckon",
    `--hint=${soundHint(banner.sound)}`,
    ...(banner.blocking ? ["--expire-time=0"] : []),
    ...(clickable ? [`--action=${CLICK}=Open`, ...buttons] : ["--wait"]),
  ];
}

async function showPlain({ title, sound }: Banner, message: string, { onFailure }: BannerEvents): Promise<void> {
  // node-notifier loads only now, because it imports `node:net`, which would cost the idle daemon memory.
  const { default: NotifySend } = await import("node-notifier/notifiers/notifysend");
  const notification = { "app-name": "Beckon", title, message, timeout: PASSING_SECONDS, hint: soundHint(sound) };
  new NotifySend({ suppressOsdCheck: true }).notify(notification, (error) => {
    if (error instanceof Error) onFailure(complaintOf(error).at(-1) ?? FAILED);
  });
}

function signalAll(senders: ProcessId[], name: NodeJS.Signals): void {
  for (const { pid } of survivorsOf(senders, true)) void attempt("withdraw a banner", () => process.kill(pid, name));
}

/** `notify-send` expands backslashes in the body. A server that reads no markup would show the entities as they are. */
function escapeBody(text: string, asMarkup: boolean): string {
  const kept = text.replaceAll("\\", "\\\\");
  return asMarkup ? escapeMarkup(kept) : kept;
}

function soundHint(sound: Banner["sound"]): string {
  if (sound === false) return "boolean:suppress-sound:true";
  return `string:sound-name:${sound === true ? "message-new-instant" : sound}`;
}
