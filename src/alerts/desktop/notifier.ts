import type { Banner } from "../../core/display/banner";
import type { NotifierName } from "../../core/model/desktop";
import type { OnPress } from "./banners";

export interface BannerEvents {
  onPress: OnPress;
  /** It is on screen, as far as can be told. A failure may still follow. */
  onShown(): void;
  /** `reason` is a sentence, with the system's own error where it gave one. */
  onFailure(reason: string): void;
}

/** One way of showing a banner on this desktop. */
export interface Notifier {
  readonly name: NotifierName;
  /** Why it is not worth trying just now. Null if it is. */
  obstacle(): Promise<string | null>;
  /** An error that it throws, now or later, counts as its failure. */
  show(banner: Banner, events: BannerEvents): void | Promise<void>;
  /** Does nothing for a banner that is not showing. */
  withdraw(id: string): void;
}

/** A program that shows a banner stays until it is clicked, so silence for this long is the only sign of success. */
export const NO_COMPLAINT_MS = 1_000;

/** What a program that node-notifier ran wrote as its error. The message's first line is the command, with the banner's text. */
export function complaintOf(error: Error): string[] {
  return error.message.trim().split("\n").slice(1);
}
