import type { Banner } from "../../core/display/banner";
import type { ButtonId } from "../../core/display/buttons";
import type { PresenceReport } from "../../core/model/desktop";
import type { Presence } from "../../monitors/presence";
import type { BannerEvents, Notifier } from "./notifier";

/** An app that has not confirmed a banner by now has hung or died. */
const CONFIRM_MS = 5_000;

const OBSTACLES: Record<PresenceReport["notifications"], string | null> = {
  allowed: null,
  denied: "macOS does not allow its notifications.",
  undetermined: "macOS has not been given permission for its notifications yet.",
  unavailable: "macOS offers it no notifications.",
};

interface Showing extends BannerEvents {
  banner: Banner;
  /** This timer runs until the app has confirmed the banner. */
  deadline: Timer | null;
}

/**
 * Shows banners through the menu bar app, which finds them in its view. A new copy of the app adopts those on screen.
 */
export class AppNotifier implements Notifier {
  readonly name = "app";
  readonly #presence: Presence;
  readonly #showing = new Map<string, Showing>();
  #onChange = (): void => {};

  constructor(presence: Presence) {
    this.#presence = presence;
    presence.onReport((_before, after) => {
      for (const id of after.delivered ?? []) this.#confirm(id);
    });
  }

  async obstacle(): Promise<string | null> {
    const app = this.#presence.current();
    if (!app) return "It is not running.";
    if (app.notifications === "allowed")
      return app.alertStyle === "none" ? "Its alert style is None, so nothing would show." : null;
    return [OBSTACLES[app.notifications], app.notificationError].filter(Boolean).join(" ");
  }

  /** The banners that the app should be showing. */
  banners(): Banner[] {
    return [...this.#showing.values()].map(({ banner }) => banner);
  }

  onChange(listener: () => void): void {
    this.#onChange = listener;
  }

  show(banner: Banner, events: BannerEvents): void {
    const deadline = setTimeout(events.onFailure, CONFIRM_MS, "It did not confirm the last notification in time.");
    this.#showing.set(banner.id, { ...events, banner, deadline });
    // The app of release 0.1.0 confirms nothing.
    if (!this.#presence.current()?.delivered) this.#confirm(banner.id);
    this.#onChange();
  }

  withdraw(id: string): void {
    clearTimeout(this.#showing.get(id)?.deadline ?? undefined);
    this.#showing.delete(id);
    this.#onChange();
  }

  /** Takes a click from the app. It returns false if the banner has been withdrawn. */
  press(id: string, button: ButtonId | null, text?: string): boolean {
    const showing = this.#showing.get(id);
    this.withdraw(id);
    showing?.onShown();
    showing?.onPress(button, text);
    return showing !== undefined;
  }

  /** The app says that macOS would not show this banner. */
  refused(id: string, error = ""): void {
    this.#showing.get(id)?.onFailure(`macOS refused its last notification. ${error}`.trim());
  }

  #confirm(id: string): void {
    const showing = this.#showing.get(id);
    if (!showing?.deadline) return;
    clearTimeout(showing.deadline);
    showing.deadline = null;
    showing.onShown();
  }
}
