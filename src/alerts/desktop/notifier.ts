import type { Banner } from "../../core/display/banner";
import type { NotifierName } from "../../core/model/desktop";
import type { OnPress } from "./banners";

export interface BannerEvents {
  onPress: OnPress;
  /** The banner is on screen, as far as can be told. A failure may still follow. */
  onShown(): void;
  /** `reason` is a sentence, with the system's own error where it gave one. */
  onFailure(reason: string): void;
}

/**
 * One way to show a banner, such as `notify-send`. A notifier may be unavailable or may fail, and `NotifierChain` then
 * tries the next. Code that only wants a banner shown uses `BannerDisplay` instead.
 */
export interface Notifier {
  readonly name: NotifierName;
  /** Returns why this notifier is not worth trying just now, or null if it is. */
  obstacle(): Promise<string | null>;
  /** If this throws or rejects, that counts as a call of `onFailure`. */
  show(banner: Banner, events: BannerEvents): void | Promise<void>;
  /** Does nothing for a banner that is not showing. */
  withdraw(id: string): void;
}

/** A program that shows a banner stays until it is clicked, so silence for this long is the only sign of success. */
export const NO_COMPLAINT_MS = 1_000;

/**
 * Returns the error lines of a program that node-notifier ran. The message's first line is left out, since it is the
 * command, with the banner's text.
 */
export function complaintOf(error: Error): string[] {
  return error.message.trim().split("\n").slice(1);
}
