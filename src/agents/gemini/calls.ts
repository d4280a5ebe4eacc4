import * as v from "valibot";
import type { Question } from "../../core/model/answer";
import type { ToolCall } from "../../core/state/signal";
import { callOf, parseRecord, questionCall, summaryOf } from "../shared/facts";
import { Flag, fieldsOf, Label, maybe, Text } from "../shared/schemas";

export const SHELL_TOOL = "run_shell_command";
export const QUESTION_TOOL = "ask_user";

const Option = v.object({ label: v.string(), description: Text });
const Asking = v.object({
  questions: v.array(
    v.object({ question: v.string(), header: Text, type: Label, multiSelect: Flag, options: maybe(v.array(Option)) }),
  ),
});

export function questionsOf(input: unknown): Question[] {
  return (parseRecord(Asking, input)?.questions ?? []).map(({ question, header, type, multiSelect, options = [] }) => ({
    text: question,
    header: header ?? null,
    multiple: multiSelect ?? false,
    options: (type === "yesno" ? [{ label: "Yes" }, { label: "No" }] : type === "text" ? [] : options).map(
      ({ label, description = "" }: { label: string; description?: string }) => ({ label, description }),
    ),
  }));
}

/**
 * Calls have no id, and a dialog's hook does not name its tool. A command is known by its text; of
 * other calls, a dialog is about the latest, so they share one key.
 */
export function toolCall(tool: string, input: unknown): ToolCall {
  if (tool === QUESTION_TOOL) return questionCall(undefined, questionsOf(input));
  if (tool !== SHELL_TOOL) return { ...callOf(undefined, tool, summaryOf(input)), key: "other" };
  const complete = Object.keys(fieldsOf(input)).every((name) => name === "command" || name === "description");
  return callOf(undefined, "Shell", summaryOf(input), { shell: true, complete });
}
