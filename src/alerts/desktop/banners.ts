import type { Banner } from "../../core/display/banner";
import type { ButtonId } from "../../core/display/buttons";

/** A null `button` means a click on the banner itself. */
export type OnPress = (button: ButtonId | null, text?: string) => void;

/**
 * The desktop as a whole, for code that has a banner to show and does not care how. `NotifierChain` implements it by
 * trying one `Notifier` after another. A new way to show banners is a `Notifier`, not another display.
 */
export interface BannerDisplay {
  /** `onLost` is told why, if no notifier could show the banner. */
  show(banner: Banner, onPress: OnPress, onLost?: (reason: string) => void): void;
  /** Does nothing for a banner that is not showing. */
  withdraw(id: string): void;
  /** Why the last banner did not get through, or null if it did. */
  readonly problem: string | null;
}

export function newBannerId(): string {
  return `beckon-${crypto.randomUUID()}`;
}
