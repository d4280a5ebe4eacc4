import { reveal } from "../text";
import type { AgentRequest } from "./session";

export interface Question {
  text: string;
  header: string | null;
  multiple: boolean;
  options: { label: string; description: string }[];
}

/** The number of a hunk's first line, in the file before and after the change. */
export interface HunkStart {
  old: number;
  new: number;
}

/**
 * What a request is about, in full. An edit's `diff` has a line `@@` between hunks. If it covers several files, each
 * begins with a line such as `@ update PATH`. `starts` has an item for each hunk, which is null if its place is unknown.
 */
export type Subject =
  | { kind: "command"; command: string }
  | { kind: "edit"; path: string; diff: string; starts?: (HunkStart | null)[] }
  | { kind: "plan"; markdown: string }
  | { kind: "questions"; questions: Question[] }
  | { kind: "tool"; input: string };

export interface RequestDetail {
  subject: Subject;
  /** The rest of the call's input, so that nothing is approved unseen. */
  notes: string[];
  /** What "always allow" would grant, with a line for each rule. The list is empty if there is no such choice. */
  always: string[];
}

export interface Answer {
  decision: "allow" | "deny";
  always?: boolean;
  reason?: string;
  /** For each question, the chosen labels or the user's own words. */
  answers?: string[][];
}

/** Returns why an answer does not fit its request, or null if it fits. */
export function answerProblem({ decision, always, answers }: Answer, detail: RequestDetail): string | null {
  const { subject } = detail;
  if (decision === "deny") return always || answers ? "A denial takes only a reason." : null;
  if (always && detail.always.length === 0) return "This request has no rule that could always allow it.";
  if (subject.kind !== "questions") return answers ? "This request is not a question: approve or deny it." : null;

  const { questions } = subject;
  if (answers?.length !== questions.length) {
    return `This request needs ${questions.length === 1 ? "an answer" : `${questions.length} answers, one for each question`}.`;
  }
  for (const [index, { text, multiple }] of questions.entries()) {
    const chosen = answers[index] ?? [];
    if (chosen.length === 0 || chosen.some((choice) => choice.trim() === "")) return `"${text}" has no answer.`;
    if (chosen.length > 1 && !multiple) return `"${text}" takes one answer.`;
  }
  return null;
}

/** Whether a line of `width` shows all that is being approved. Only then may a banner or a menu show Approve. */
export function showsWhole({ complete, summary }: AgentRequest, width: number): boolean {
  return complete && summary.length <= width && !/[\n\t]| {2}/.test(summary) && reveal(summary) === summary;
}
