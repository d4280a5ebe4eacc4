import * as v from "valibot";
import type { Fact, ToolCall } from "../../core/state/signal";
import { callOf, summaryOf } from "../shared/facts";
import { fieldsOf, Label, maybe, Text } from "../shared/schemas";

const Questions = v.array(v.object({ question: v.string() }));

/** A command with any other field, such as one that lifts the sandbox, is not fully shown by its summary. */
const PLAIN_FIELDS = ["command", "description", "timeout"];

export function toolCall(id: string | undefined, tool: string, input: unknown): ToolCall {
  const fields = fieldsOf(input);
  return callOf(id, tool, summarise(tool, fields), {
    complete: isPlain(tool, fields),
    kind: tool === "AskUserQuestion" ? "question" : "approval",
    alwaysAsks: tool === "AskUserQuestion" || tool === "ExitPlanMode",
    shell: tool === "Bash",
  });
}

function isPlain(tool: string, input: Record<string, unknown>): boolean {
  if (tool === "AskUserQuestion") return v.is(Questions, input.questions) && input.questions.length === 1;
  return tool === "Bash" && Object.keys(input).every((name) => PLAIN_FIELDS.includes(name));
}

function summarise(tool: string, input: Record<string, unknown>): string {
  if (tool === "AskUserQuestion") {
    return v.is(Questions, input.questions) ? input.questions.map(({ question }) => question).join(" ") : "A question";
  }
  if (tool === "ExitPlanMode") return typeof input.plan === "string" && input.plan ? input.plan.trim() : "A plan";
  return summaryOf(input);
}

/** The part of a tool's result that tells of a subagent or teammate sent into the background. */
export const ToolResult = maybe(v.object({ status: Text, agentId: Label, description: Label, name: Label }));

export function launchedSubagent(result: v.InferOutput<typeof ToolResult>): Fact[] {
  if (!result?.agentId || !["async_launched", "teammate_spawned"].includes(result.status ?? "")) return [];
  return [{ kind: "subagent-started", id: result.agentId, background: true, label: result.description ?? result.name }];
}
