import { recordsBackwards } from "../../system/jsonl-backwards";
import type { Proposals } from "../agent";
import { approvalResponder } from "../shared/approval";
import { digitOf } from "../shared/dialogs";
import { planOf } from "./rollout";

/** Only a few rows follow a plan in its turn. */
const ROWS_SEARCHED = 500;

/** The dialog is the last thing on the screen. An input box below the same words makes them part of a reply. */
function yesOn(lines: string[]): ReturnType<typeof digitOf> {
  const top = lines.findLastIndex((line) => line.trim() === "Implement this plan?");
  const dialog = top < 0 ? [] : lines.slice(top);
  return dialog.some((line) => /^›(?! \d\. )/.test(line)) ? null : digitOf(dialog, /^Yes, implement/);
}

/**
 * Codex's terminal asks this by itself. Even in the daemon only keys can answer, and only the screen shows a refusal.
 */
export const proposals: Proposals = {
  isOn: (lines) => yesOn(lines) !== null,
  responderFor(id, { transcript }) {
    const records = transcript ? recordsBackwards(transcript).take(ROWS_SEARCHED) : [];
    for (const { record } of records) {
      const plan = planOf(record);
      if (plan?.id !== id) continue;
      const detail = { subject: { kind: "plan", markdown: plan.text } as const, notes: [], always: [] };
      return approvalResponder(detail, (lines) => ({ sight: "whole", yes: yesOn(lines) }));
    }
    return null;
  },
};
