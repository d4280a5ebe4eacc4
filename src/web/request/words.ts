import { plainText } from "../../core/display/plain-text";
import { count } from "../../core/text";
import type { Asked } from "./asked";

const CALL = { yes: "Approve", no: "Deny", always: "Always allow", allowed: "Approved", denied: "Denied" };
const PLAN = { yes: "Accept plan", no: "Reject", always: "Accept and grant", allowed: "Accepted", denied: "Rejected" };
const QUESTIONS = { yes: "Send answer", no: "Decline", always: "", allowed: "Answered", denied: "Declined" };

/** The labels of a request's buttons, and the words for what they did. */
export function wordsFor({ detail }: Asked): typeof CALL {
  const kind = detail?.subject.kind;
  return kind === "plan" ? PLAN : kind === "questions" ? QUESTIONS : CALL;
}

/** `mcp__github__create_issue` reads as "github: create_issue". */
export function toolName(tool: string): string {
  return tool === "AskUserQuestion" ? "Question" : tool.replace(/^mcp__(.+?)__/, "$1: ");
}

/** What a request asks for, in a few words. */
export function headingOf({ request: { kind, tool }, detail }: Asked): string {
  const subject = detail?.subject;
  if (subject?.kind === "command") return "Run a command";
  if (subject?.kind === "edit") return /\n@ /.test(subject.diff) ? "Edit files" : "Edit a file";
  if (subject?.kind === "plan") return "Review a plan";
  if (subject?.kind === "questions" && subject.questions.length > 1)
    return `Answer ${count(subject.questions.length, "question")}`;
  if (kind === "question") return "Answer a question";
  return tool ? `Use ${toolName(tool)}` : "Answer a dialog";
}

/** A plan's title, or else its first line. */
export function planTitle(markdown: string): string {
  return plainText(markdown.trim().split("\n", 1)[0] ?? "");
}
