import type { Banner } from "../../core/display/banner";
import type { ButtonId } from "../../core/display/buttons";

/** Null is a click on the banner itself. */
export type OnPress = (button: ButtonId | null, text?: string) => void;

/** One way of reaching the user. */
export interface BannerDisplay {
  /** `onLost` is told why, if the banner could not be shown. */
  show(banner: Banner, onPress: OnPress, onLost?: (reason: string) => void): void;
  /** Does nothing for a banner that is not showing. */
  withdraw(id: string): void;
  /** Why its last banner did not get through, if it did not. */
  readonly problem: string | null;
}

export function newBannerId(): string {
  return `beckon-${crypto.randomUUID()}`;
}
