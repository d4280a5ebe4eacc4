import type NotificationCenter from "node-notifier/notifiers/notificationcenter";
import type { Banner } from "../../core/display/banner";
import { oneLine } from "../../core/text";
import { run } from "../../system/run";
import { type BannerEvents, complaintOf, NO_COMPLAINT_MS, type Notifier } from "./notifier";
import { actionsOf, buttonCalled } from "./plain-actions";

/** The helper reports a click only while it waits, and every wait is a process. */
const WAIT_SECONDS = 12 * 3600;
const DIAGNOSE_MS = 4_000;
/** The helper would wait for ever at macOS's permission prompt, and the alert with it. */
const PROMPT_MS = 8_000;

const NOT_ASKED = "not requested yet";

/** Shows banners on macOS through node-notifier and its helper, terminal-notifier 3. */
export class HelperNotifier implements Notifier {
  readonly name = "helper";
  readonly #helper: () => Promise<string>;
  readonly #promptMs: number;
  /** Each banner has its own `NotificationCenter`, because one can only end all of its waiting helpers at once. */
  readonly #showing = new Map<string, { center: InstanceType<typeof NotificationCenter>; check: Timer }>();
  /** `obstacle` sets these two, and is always called before `show`. */
  #NotificationCenter!: typeof NotificationCenter;
  #path = "";
  #authorization: string | undefined;

  /** `helper` gives the path of the helper's executable, unpacking it if need be. */
  constructor(helper: () => Promise<string>, promptMs = PROMPT_MS) {
    this.#helper = helper;
    this.#promptMs = promptMs;
  }

  /** A report that cannot be understood is no obstacle: the banner itself then shows whether the helper works. */
  async obstacle(): Promise<string | null> {
    // node-notifier loads only now, because it imports `node:net`, which would cost the idle daemon memory.
    this.#NotificationCenter = (await import("node-notifier/notifiers/notificationcenter")).default;
    this.#path = await this.#helper();
    const { outcome, stdout, stderr } = await run([this.#path, "-diagnose"], { limitMs: DIAGNOSE_MS });
    if (outcome === "timeout") return "It gets no answer from macOS's notification service.";
    const setting = (name: string): string | undefined => new RegExp(`^ +${name} {2,}(.+)$`, "m").exec(stdout)?.[1];
    this.#authorization = setting("authorization");
    const hidden = this.#authorization === "authorized" && setting("alert style") === "none";
    if (this.#authorization !== "denied" && !hidden) return null;
    return (
      oneLine(/Problems found:(.*)/s.exec(stdout)?.[1] ?? stderr, 300) || "macOS does not allow its notifications."
    );
  }

  show(banner: Banner, { onPress, onShown, onFailure }: BannerEvents): void {
    const { id, title, body, sound } = banner;
    // node-notifier turns a line break into a visible backslash and n.
    const [message = "", ...rest] = body.split("\n");
    const lines = rest.length === 1 ? { subtitle: rest[0], message } : { message: body.replaceAll("\n", " · ") };

    const afterPrompt = async (): Promise<void> => {
      const obstacle = await this.obstacle().catch(() => null);
      if (this.#authorization === NOT_ASKED) onFailure("macOS's prompt to allow its notifications was not answered.");
      else if (obstacle) onFailure(obstacle);
      else onShown();
    };
    const prompts = this.#authorization === NOT_ASKED;
    const check = prompts ? setTimeout(afterPrompt, this.#promptMs) : setTimeout(onShown, NO_COMPLAINT_MS);
    const center = new this.#NotificationCenter({ customPath: this.#path });
    this.#showing.set(id, { center, check });
    center.notify(
      { title, ...lines, sound, group: id, actions: actionsOf(banner), timeout: WAIT_SECONDS },
      (error, response, metadata) => {
        if (response === "activate") onPress(buttonCalled(metadata?.activationValue));
        else if (error instanceof Error) onFailure(oneLine(complaintOf(error).join(" "), 300) || "It failed to run.");
      },
    );
  }

  withdraw(id: string): void {
    const showing = this.#showing.get(id);
    if (!showing) return;
    this.#showing.delete(id);
    clearTimeout(showing.check);
    showing.center.clearAll();
    showing.center.notify({ remove: id });
  }
}
