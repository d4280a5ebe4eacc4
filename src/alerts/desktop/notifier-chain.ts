import { type Banner, plainBanner } from "../../core/display/banner";
import type { NotifierChoice } from "../../core/model/desktop";
import { messageOf } from "../../system/errors";
import { attempt, log } from "../../system/log";
import { type BannerDisplay, newBannerId, type OnPress } from "./banners";
import type { Notifier } from "./notifier";

const TEST_MS = 30_000;

/** A banner that has not been withdrawn, and how far down the chain it has gone. */
interface ActiveBanner {
  banner: Banner;
  onPress: OnPress;
  onSettled(choice: NotifierChoice): void;
  passedOver: NotifierChoice["passedOver"];
  /** The one notifier that has the banner. */
  holder: Notifier | null;
}

/** Gives each banner to the first notifier that can show it, and to the next on a failure, but never to two at once. */
export class NotifierChain implements BannerDisplay {
  problem: string | null = null;
  readonly #notifiers: Notifier[];
  readonly #banners = new Map<string, ActiveBanner>();
  /** Why each notifier failed with the last banner that it was given. */
  readonly #failures = new Map<Notifier, string>();

  constructor(notifiers: Notifier[]) {
    this.#notifiers = notifiers;
  }

  show(banner: Banner, onPress: OnPress, onLost?: (reason: string) => void, onShown?: () => void): void {
    this.#start(banner, onPress, ({ notifier, passedOver }) => {
      if (notifier === null) onLost?.(passedOver.at(-1)?.reason ?? "");
      else onShown?.();
    });
  }

  #start(banner: Banner, onPress: OnPress, onSettled: ActiveBanner["onSettled"]): void {
    const active: ActiveBanner = { banner, onPress, onSettled, passedOver: [], holder: null };
    this.problem = null;
    this.#banners.set(banner.id, active);
    this.#passOn(active);
  }

  withdraw(id: string): void {
    this.#banners.get(id)?.holder?.withdraw(id);
    this.#banners.delete(id);
  }

  /** Where the next banner is likely to go. */
  async choice(): Promise<NotifierChoice> {
    const passedOver: NotifierChoice["passedOver"] = [];
    for (const notifier of this.#notifiers) {
      const reason = (await notifier.obstacle().catch(messageOf)) ?? this.#failures.get(notifier);
      if (!reason) return { notifier: notifier.name, passedOver };
      passedOver.push({ notifier: notifier.name, reason });
    }
    return { notifier: null, passedOver };
  }

  /** Shows a real banner, and tells where it went. */
  test(): Promise<NotifierChoice> {
    const banner = plainBanner(newBannerId(), "This is a test from Beckon", "An alert for a session looks like this.");
    setTimeout(() => this.withdraw(banner.id), TEST_MS).unref();
    return new Promise((resolve) => this.#start({ ...banner, sound: true }, () => {}, resolve));
  }

  /**
   * Forgets earlier failures, after a permission or the app has changed, and retries the banners that nothing could
   * show.
   */
  startAfresh(): void {
    this.#failures.clear();
    this.problem = null;
    for (const active of this.#banners.values()) {
      if (active.passedOver.length < this.#notifiers.length) continue;
      active.passedOver = [];
      this.#passOn(active);
    }
  }

  #passOn(active: ActiveBanner): void {
    void attempt("show a banner", () => this.#tryNext(active));
  }

  async #tryNext(active: ActiveBanner): Promise<void> {
    const { banner, onPress, onSettled, passedOver } = active;
    const notifier = this.#notifiers[passedOver.length];
    if (!notifier) {
      this.problem = `The last desktop alert was not shown: ${passedOver.at(-1)?.reason}`;
      log(this.problem);
      return onSettled({ notifier: null, passedOver });
    }
    const passOver = (reason: string): void => {
      passedOver.push({ notifier: notifier.name, reason });
      this.#passOn(active);
    };
    const obstacle = await notifier.obstacle().catch(messageOf);
    if (!this.#banners.has(banner.id)) return;
    if (obstacle) return passOver(obstacle);

    const onFailure = (reason: string): void => {
      if (active.holder !== notifier || !this.#banners.has(banner.id)) return;
      active.holder = null;
      notifier.withdraw(banner.id);
      this.#failures.set(notifier, reason);
      passOver(reason);
    };
    const onShown = (): void => {
      if (active.holder === notifier) onSettled({ notifier: notifier.name, passedOver });
    };
    active.holder = notifier;
    this.#failures.delete(notifier);
    await Promise.try(() => notifier.show(banner, { onPress, onShown, onFailure })).catch((error) =>
      onFailure(messageOf(error)),
    );
  }
}
