import * as v from "valibot";
import type { EntryDraft } from "../../core/model/conversation";
import { callEntry } from "../shared/conversation";
import { parseRecord } from "../shared/facts";
import { Flag, Label, maybe, Text } from "../shared/schemas";
import { wordsIn } from "./words";

const Block = v.object({ type: v.string(), text: Text, id: Label, name: Label, arguments: v.optional(v.unknown()) });
const RowSchema = v.object({
  timestamp: Label,
  message: v.object({
    role: v.string(),
    content: maybe(v.union([v.string(), v.array(Block)])),
    command: Text,
    toolCallId: Label,
    isError: Flag,
    stopReason: Label,
    errorMessage: Text,
  }),
});

/** The file is a tree. Every branch is shown, in the order in which it was written. */
export function entriesOf(record: unknown): EntryDraft[] {
  const row = parseRecord(RowSchema, record);
  if (!row) return [];
  const { role, content = [], command, toolCallId, isError, stopReason, errorMessage } = row.message;
  const time = row.timestamp ?? null;
  const blocks = typeof content === "string" ? [] : content;
  const text = typeof content === "string" ? content : blocks.flatMap((block) => block.text ?? []).join("\n");
  if (role === "toolResult") return [{ time, role: "result", call: toolCallId, text, failed: isError }];
  if (role === "bashExecution" && command) return [{ time, role: "note", text: `!${command}` }];
  const words = role === "user" && wordsIn(text);
  if (words) return [{ time, ...words }];
  if (role !== "assistant") return [];
  const entries: EntryDraft[] = text ? [{ time, role, text }] : [];
  for (const { type, id, name, arguments: input } of blocks) {
    if (type === "toolCall") entries.push({ id, time, ...callEntry(name, input) });
  }
  if (errorMessage) entries.push({ time, role: "note", text: errorMessage, failed: stopReason === "error" });
  return entries;
}
