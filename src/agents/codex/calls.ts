import * as v from "valibot";
import type { Question } from "../../core/model/answer";
import type { ToolCall } from "../../core/state/signal";
import { callOf, parseRecord, questionCall, summaryOf } from "../shared/facts";
import { Text } from "../shared/schemas";

export const QUESTION_TOOL = "request_user_input";

const Option = v.object({ label: v.string(), description: Text });
export const Asking = v.object({
  questions: v.array(
    v.object({ id: v.string(), header: Text, question: v.string(), options: v.nullish(v.array(Option), []) }),
  ),
});

export function questionsOf(input: unknown): Question[] {
  return (parseRecord(Asking, input)?.questions ?? []).map(({ question, header, options }) => ({
    text: question,
    header: header ?? null,
    multiple: false,
    options: options.map(({ label, description = "" }) => ({ label, description })),
  }));
}

/** Hooks, the rollout and the socket each have their own names for one call. */
export function toolCall(id: string | undefined, tool: string, input: unknown, complete = false): ToolCall {
  if (tool === QUESTION_TOOL) return questionCall(id, questionsOf(input));
  const summary = summaryOf(input);
  if (tool === "apply_patch") {
    const paths = Array.from(summary.matchAll(/^\*\*\* \w+ File: (.*)$/gm), ([, path]) => path);
    return callOf(id, "Edit", paths.join("\n") || summary);
  }
  const shell = tool === "Bash" || tool === "exec_command";
  return callOf(id, shell ? "Bash" : tool, summary, { shell, complete: shell && complete });
}
