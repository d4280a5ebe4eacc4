import { showsWhole } from "../model/answer";
import type { Session } from "../model/session";

export const BUTTON_IDS = ["approve", "deny", "review", "answer", "reply", "seen", "mute"] as const;
export type ButtonId = (typeof BUTTON_IDS)[number];

export interface Button {
  title: string;
  /** A button that has a placeholder takes a line of text. */
  replyPlaceholder?: string;
  /** The button acts on the agent or shows its work, so it must not work from a lock screen. */
  needsUnlock?: boolean;
}

export const BUTTONS: Record<ButtonId, Button> = {
  approve: { title: "Approve", needsUnlock: true },
  deny: { title: "Deny", needsUnlock: true },
  review: { title: "Review", needsUnlock: true },
  answer: { title: "Answer", replyPlaceholder: "Your answer", needsUnlock: true },
  reply: { title: "Reply", replyPlaceholder: "Your reply", needsUnlock: true },
  seen: { title: "Mark as Seen" },
  mute: { title: "Mute Session" },
};

/** Every combination that a banner can have: macOS needs them in advance. */
export const BUTTON_SETS = {
  approvable: ["approve", "deny", "mute"],
  deniable: ["review", "deny", "mute"],
  answerable: ["answer", "review", "mute"],
  reviewable: ["review", "mute"],
  repliable: ["reply", "seen", "mute"],
  done: ["seen", "mute"],
  waiting: ["mute"],
} satisfies Record<string, ButtonId[]>;

/** What a collapsed banner or a menu's row shows of a command without cutting it. */
export const GLANCE_WIDTH = 70;

export function buttonsFor({ state, request, can }: Session): ButtonId[] {
  if (state === "done") return can.includes("send") ? BUTTON_SETS.repliable : BUTTON_SETS.done;
  if (!request) return BUTTON_SETS.waiting;
  if (!can.includes("answer")) return BUTTON_SETS.reviewable;
  if (request.kind === "question") return request.complete ? BUTTON_SETS.answerable : BUTTON_SETS.reviewable;
  return showsWhole(request, GLANCE_WIDTH) ? BUTTON_SETS.approvable : BUTTON_SETS.deniable;
}
