import { type Banner, plainBanner } from "../../core/display/banner";
import type { NotifierChoice } from "../../core/model/desktop";
import { messageOf } from "../../system/errors";
import { attempt, log } from "../../system/log";
import { type BannerDisplay, newBannerId, type OnPress } from "./banners";
import type { Notifier } from "./notifier";

const TEST_MS = 30_000;

interface Delivery {
  banner: Banner;
  onPress: OnPress;
  onSettled(choice: NotifierChoice): void;
  passedOver: NotifierChoice["passedOver"];
  /** The one notifier that has the banner. */
  holder: Notifier | null;
}

/** Gives each banner to the first notifier that can show it, and on a failure to the next. Never to two at once. */
export class NotifierChain implements BannerDisplay {
  problem: string | null = null;
  readonly #notifiers: Notifier[];
  readonly #deliveries = new Map<string, Delivery>();
  /** Why each notifier failed with the last banner that it was given. */
  readonly #failures = new Map<Notifier, string>();

  constructor(notifiers: Notifier[]) {
    this.#notifiers = notifiers;
  }

  show(banner: Banner, onPress: OnPress, onLost?: (reason: string) => void): void {
    this.#deliver(banner, onPress, ({ notifier, passedOver }) => notifier ?? onLost?.(passedOver.at(-1)?.reason ?? ""));
  }

  #deliver(banner: Banner, onPress: OnPress, onSettled: Delivery["onSettled"]): void {
    const delivery: Delivery = { banner, onPress, onSettled, passedOver: [], holder: null };
    this.problem = null;
    this.#deliveries.set(banner.id, delivery);
    this.#passOn(delivery);
  }

  withdraw(id: string): void {
    this.#deliveries.get(id)?.holder?.withdraw(id);
    this.#deliveries.delete(id);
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
    return new Promise((resolve) => this.#deliver({ ...banner, sound: true }, () => {}, resolve));
  }

  /** A permission or the app has changed, so earlier failures say nothing, and what nothing could show is tried again. */
  startAfresh(): void {
    this.#failures.clear();
    this.problem = null;
    for (const delivery of this.#deliveries.values()) {
      if (delivery.passedOver.length < this.#notifiers.length) continue;
      delivery.passedOver = [];
      this.#passOn(delivery);
    }
  }

  #passOn(delivery: Delivery): void {
    void attempt("show a banner", () => this.#tryNext(delivery));
  }

  async #tryNext(delivery: Delivery): Promise<void> {
    const { banner, onPress, onSettled, passedOver } = delivery;
    const notifier = this.#notifiers[passedOver.length];
    if (!notifier) {
      this.problem = `The last desktop alert was not shown: ${passedOver.at(-1)?.reason}`;
      log(this.problem);
      return onSettled({ notifier: null, passedOver });
    }
    const passOver = (reason: string): void => {
      passedOver.push({ notifier: notifier.name, reason });
      this.#passOn(delivery);
    };
    const obstacle = await notifier.obstacle().catch(messageOf);
    if (!this.#deliveries.has(banner.id)) return;
    if (obstacle) return passOver(obstacle);

    const onFailure = (reason: string): void => {
      if (delivery.holder !== notifier || !this.#deliveries.has(banner.id)) return;
      delivery.holder = null;
      notifier.withdraw(banner.id);
      this.#failures.set(notifier, reason);
      passOver(reason);
    };
    const onShown = (): void => {
      if (delivery.holder === notifier) onSettled({ notifier: notifier.name, passedOver });
    };
    delivery.holder = notifier;
    this.#failures.delete(notifier);
    await Promise.try(() => notifier.show(banner, { onPress, onShown, onFailure })).catch((error) =>
      onFailure(messageOf(error)),
    );
  }
}
