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

function optionsOf(type: string | undefined, listed: v.InferOutput<typeof Option>[]): Question["options"] {
  if (type === "text") return [];
  if (type === "yesno") return ["Yes", "No"].map((label) => ({ label, description: "" }));
  return listed.map(({ label, description = "" }) => ({ label, description }));
}

export function questionsOf(input: unknown): Question[] {
  return (parseRecord(Asking, input)?.questions ?? []).map(({ question, header, type, multiSelect, options = [] }) => ({
    text: question,
    header: header ?? null,
    multiple: multiSelect ?? false,
    options: optionsOf(type, options),
  }));
}

/**
 * Gemini CLI's calls have no id, and a dialog's hook does not name its tool. A command is known by its text. All other
 * calls share one key, since a dialog is about the latest of them.
 */
export function toolCall(tool: string, input: unknown): ToolCall {
  if (tool === QUESTION_TOOL) return questionCall(undefined, questionsOf(input));
  if (tool !== SHELL_TOOL) return { ...callOf(undefined, tool, summaryOf(input)), key: "other" };
  const complete = Object.keys(fieldsOf(input)).every((name) => name === "command" || name === "description");
  return callOf(undefined, "Shell", summaryOf(input), { shell: true, complete });
}
