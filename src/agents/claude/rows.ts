// The shape of a row in Claude Code's transcript.
import * as v from "valibot";
import { Flag, Label, maybe, Text } from "../shared/schemas";
import { ToolResult } from "./tools";

const BlockSchema = v.object({
  type: Label,
  text: Text,
  id: Label,
  name: Label,
  input: v.optional(v.unknown()),
  tool_use_id: Label,
  content: maybe(v.union([v.string(), v.array(v.object({ text: Text }))])),
  is_error: Flag,
});
export type Block = Partial<v.InferOutput<typeof BlockSchema>>;

export const RowSchema = v.object({
  type: v.string(),
  subtype: Label,
  timestamp: Label,
  promptId: Label,
  isSidechain: Flag,
  isMeta: Flag,
  isCompactSummary: Flag,
  isApiErrorMessage: Flag,
  origin: maybe(v.object({ kind: Label })),
  entrypoint: Label,
  scheduledTaskId: Label,
  gitBranch: Label,
  message: maybe(
    v.object({ model: Label, stop_reason: Label, content: maybe(v.union([v.string(), v.array(BlockSchema)])) }),
  ),
  toolUseResult: ToolResult,
  toolUseId: Label,
  permissionDecision: maybe(v.object({ source: Label })),
  attachment: maybe(v.object({ type: Label, prompt: Text })),
  call: maybe(v.object({ id: v.string(), at: Label })),
  querySource: Label,
  content: Text,
  aiTitle: Label,
  customTitle: Label,
});
export type Row = v.InferOutput<typeof RowSchema>;

export function blocksOf(row: Row): Block[] {
  const content = row.message?.content ?? [];
  return typeof content === "string" ? [{ type: "text", text: content }] : content;
}

export function textOf(blocks: Block[]): string {
  return blocks.flatMap((block) => (block.type === "text" && block.text ? block.text : [])).join("\n");
}

/** Matches a row that records a slash command which the model never sees, or the output of a `!` command. */
export const LOCAL_ROW = /^\s*<(command-name|local-command-|bash-stdout|bash-stderr)/;
