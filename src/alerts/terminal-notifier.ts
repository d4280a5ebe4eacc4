import NotificationCenter from "node-notifier/notifiers/notificationcenter";
import type { Banner } from "../core/banner";
import { messageOf } from "../system/errors";
import { log } from "../system/log";
import type { Channel, OnPress } from "./channel";
import { actionsOf, buttonCalled } from "./plain-actions";

/** The helper reports a click only while it waits, and every wait is a process. */
const WAIT_SECONDS = 12 * 3600;

/** Desktop banners on macOS, through node-notifier and its terminal-notifier helper. */
export class TerminalNotifierChannel implements Channel {
  problem: string | null = null;
  readonly #helper: () => string;
  /** One notifier for each banner, because a notifier can only end all of its waits at once. */
  readonly #showing = new Map<string, InstanceType<typeof NotificationCenter>>();

  /** `helper` gives the path of the helper's executable, unpacking it if need be. */
  constructor(helper: () => string) {
    this.#helper = helper;
  }

  show(banner: Banner, onPress: OnPress): void {
    const { id, title, body, sound } = banner;
    // node-notifier turns a line break into a visible backslash and n.
    const [message = "", ...rest] = body.split("\n");
    const lines = rest.length === 1 ? { subtitle: rest[0], message } : { message: body.replaceAll("\n", " · ") };
    this.problem = null;
    try {
      const notifier = new NotificationCenter({ customPath: this.#helper() });
      this.#showing.set(id, notifier);
      notifier.notify(
        { title, ...lines, sound, group: id, actions: actionsOf(banner), timeout: WAIT_SECONDS },
        (error, response, metadata) => {
          if (response === "activate") onPress(buttonCalled(metadata?.activationValue));
          else if (error instanceof Error)
            this.#fail(error.message.trim().split("\n").slice(1).at(-1) ?? "its helper failed");
        },
      );
    } catch (error) {
      this.#fail(messageOf(error));
    }
  }

  withdraw(id: string): void {
    const notifier = this.#showing.get(id);
    this.#showing.delete(id);
    notifier?.clearAll();
    notifier?.notify({ remove: id });
  }

  #fail(cause: string): void {
    this.problem = `The last desktop alert was not shown: ${cause}`;
    log(this.problem);
  }
}
