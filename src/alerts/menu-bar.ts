import type { Banner } from "../core/banner";
import type { ButtonId } from "../core/buttons";
import type { Channel, OnPress } from "./channel";
import type { Presence } from "./presence";

/** Each banner goes through the menu bar app where that can show it, and otherwise through `fallback`. Never both. */
export class MenuBarChannel implements Channel {
  readonly #presence: Presence;
  readonly #fallback: Channel;
  readonly #inApp = new Map<string, { banner: Banner; onPress: OnPress }>();
  #onChange = (): void => {};

  constructor(presence: Presence, fallback: Channel) {
    this.#presence = presence;
    this.#fallback = fallback;
    presence.onReport((before, after) => {
      // A new app starts by clearing its old banners, and must not announce them again.
      if (before && before.pid !== after.pid) this.#inApp.clear();
    });
  }

  get problem(): string | null {
    return this.#appCanShow() ? null : this.#fallback.problem;
  }

  /** The banners that the app should be showing. */
  banners(): Banner[] {
    return [...this.#inApp.values()].map(({ banner }) => banner);
  }

  onChange(listener: () => void): void {
    this.#onChange = listener;
  }

  show(banner: Banner, onPress: OnPress): void {
    if (this.#appCanShow()) this.#inApp.set(banner.id, { banner, onPress });
    else this.#fallback.show(banner, onPress);
    this.#onChange();
  }

  withdraw(id: string): void {
    if (!this.#inApp.delete(id)) this.#fallback.withdraw(id);
    this.#onChange();
  }

  /** False if the banner has been withdrawn. */
  press(id: string, button: ButtonId | null, text?: string): boolean {
    const shown = this.#take(id);
    shown?.onPress(button, text);
    return shown !== undefined;
  }

  /** macOS would not show this one. */
  refused(id: string): void {
    const shown = this.#take(id);
    if (shown) this.#fallback.show(shown.banner, shown.onPress);
  }

  #take(id: string): { banner: Banner; onPress: OnPress } | undefined {
    const shown = this.#inApp.get(id);
    this.#inApp.delete(id);
    this.#onChange();
    return shown;
  }

  #appCanShow(): boolean {
    return this.#presence.current()?.notifications === "allowed";
  }
}
