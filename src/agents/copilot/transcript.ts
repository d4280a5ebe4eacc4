import * as v from "valibot";
import type { EntryDraft } from "../../core/model/conversation";
import type { AdapterSignal } from "../agent";
import { callEntry } from "../shared/conversation";
import { type AdapterFact, callOf, parseRecord, prompted, said, stamped, summaryOf, timeOf } from "../shared/facts";
import { Flag, Label, maybe, Text } from "../shared/schemas";
import { promptIn, type Words } from "../shared/words";
import { Permission, permissionAsked, questionAsked } from "./requests";
import { wordsIn } from "./words";

const RowSchema = v.object({
  type: v.string(),
  timestamp: Label,
  /** Only a subagent's rows have this. */
  agentId: Label,
  data: v.object({
    content: Text,
    source: Label,
    isAutopilotContinuation: Flag,
    message: Text,
    model: Label,
    title: Label,
    toolCallId: Label,
    toolName: Label,
    arguments: v.optional(v.unknown()),
    permissionRequest: maybe(Permission),
    success: Flag,
    result: maybe(v.object({ kind: Label, content: Text })),
    error: maybe(v.object({ message: Text })),
  }),
});
type Row = v.InferOutput<typeof RowSchema>;

export function readTranscript(record: unknown, now: number): AdapterSignal[] {
  const row = parseRecord(RowSchema, record);
  // A subagent's dialog is the session's, so only its words and its ends are left out.
  if (!row || (row.agentId && !/^(permission|tool)\./.test(row.type))) return [];
  return stamped(factsOf(row), { source: "transcript", at: timeOf(row.timestamp, now) });
}

/** Returns what the user typed. Skills, other agents and autopilot also write messages in the user's place. */
function typedIn({ content = "", source = "", isAutopilotContinuation }: Row["data"]): Words {
  return isAutopilotContinuation || /^(skill|agent|system)\b/.test(source) ? null : wordsIn(content);
}

function factsOf({ type, data }: Row): AdapterFact[] {
  const { toolCallId: id, toolName: tool = "" } = data;
  switch (type) {
    case "user.message":
      return [prompted(promptIn(typedIn(data)))];
    case "assistant.message":
      return [
        { kind: "described", details: { model: data.model } },
        { kind: "replied", text: said(data.content) ?? "" },
      ];
    case "tool.execution_start":
      return tool === "ask_user"
        ? questionAsked(id, data.arguments)
        : [{ kind: "call-announced", call: callOf(id, tool, summaryOf(data.arguments)) }];
    case "permission.requested":
      return data.permissionRequest ? [permissionAsked(data.permissionRequest)] : [];
    case "permission.completed":
      // One call can ask twice, as for a folder and then for its command.
      return [id ? { kind: "answered", id } : { kind: "moved-on" }];
    case "tool.execution_complete":
      return id ? [{ kind: "call-finished", id, failed: data.success === false }] : [];
    case "abort":
      return [{ kind: "turn-ended", outcome: "interrupted" }];
    case "session.error":
      return [{ kind: "turn-ended", outcome: "error", text: said(data.message) }];
    default:
      return [];
  }
}

export function entriesOf(record: unknown): EntryDraft[] {
  const row = parseRecord(RowSchema, record);
  if (!row || row.agentId) return [];
  const { type, data, timestamp: time = null } = row;
  const { content: text, toolCallId: id, arguments: input } = data;
  const words = type === "user.message" && typedIn(data);
  if (words) return [{ time, ...words }];
  if (type === "tool.user_requested") return [{ time, role: "note", text: `!${summaryOf(input)}` }];
  if (type === "assistant.message" && text) return [{ time, role: "assistant", text }];
  if (type === "tool.execution_start") {
    return [{ id, time, ...callEntry(data.toolName, input) }];
  }
  if (type === "tool.execution_complete") {
    return [
      {
        time,
        role: "result",
        call: id,
        text: data.result?.content ?? data.error?.message ?? "",
        failed: data.success === false,
      },
    ];
  }
  if (type === "session.error") return [{ time, role: "note", text: data.message ?? "Failed", failed: true }];
  return type === "abort" ? [{ time, role: "note", text: "Interrupted" }] : [];
}
