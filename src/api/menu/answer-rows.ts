import { GLANCE_WIDTH } from "../../core/display/buttons";
import { type RequestDetail, showsWhole } from "../../core/model/answer";
import type { AgentRequest, Session } from "../../core/model/session";
import { oneLine, reveal } from "../../core/text";
import type { Row } from "./view";

/** Builds the rows that answer or interrupt a session. Each answer names its request, so a stale menu does nothing. */
export function answerRows(session: Session, detail: RequestDetail | null): Row[] {
  const { id, request, state, can, project } = session;
  const rows: Row[] = [];
  if (request && detail)
    rows.push(...requestRows(request, detail), { title: "Review…", action: `review:${request.id}` });
  if (!request && can.includes("send")) {
    rows.push({
      title: "Reply…",
      action: `send:${id}`,
      prompt: { title: `Reply to ${oneLine(project, 40)}`, button: "Send" },
    });
  }
  if ((request || state === "working") && can.includes("interrupt"))
    rows.push({ title: "Interrupt", action: `interrupt:${id}` });
  return rows.map((row) => ({ ...row, session: id }));
}

function requestRows(request: AgentRequest, { subject, always }: RequestDetail): Row[] {
  const { id } = request;
  const deny: Row[] = [
    { title: "Deny", action: `deny:${id}` },
    {
      title: "Deny with a Reason…",
      action: `deny:${id}`,
      prompt: { title: "What should it do instead?", button: "Deny" },
    },
  ];
  if (subject.kind === "questions") {
    const [question] = subject.questions;
    if (!question || subject.questions.length > 1) return deny;
    const title = oneLine(question.text, 200);
    const options = question.options.map(({ label }, index) => ({
      title: oneLine(label, 60),
      action: `choose:${index}:${id}`,
    }));
    return [...options, { title: "Other…", action: `answer:${id}`, prompt: { title, button: "Answer" } }];
  }
  if (!showsWhole(request, GLANCE_WIDTH)) return deny;
  const rule = reveal(always.join(", "));
  return [
    { title: `Approve: ${request.summary}`, action: `approve:${id}` },
    ...(rule && rule.length <= 2 * GLANCE_WIDTH ? [{ title: `Always Allow: ${rule}`, action: `always:${id}` }] : []),
    ...deny,
  ];
}
