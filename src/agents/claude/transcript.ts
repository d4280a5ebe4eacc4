import * as v from "valibot";
import type { Fact, Signal } from "../../core/state/signal";
import { clip } from "../../core/text";
import { TEXT_LENGTH, timeOf } from "../shared/facts";
import { finishedTask, isHeadless, runBy, turnStarted } from "./prompts";
import { blocksOf, LOCAL_ROW, type Row, RowSchema, textOf } from "./rows";
import { launchedSubagent, toolCall } from "./tools";

const READERS = new Map<string, (row: Row) => Fact[]>([
  ["user", readUser],
  ["assistant", readAssistant],
  ["system", (row) => (row.subtype === "turn_duration" ? [{ kind: "turn-ended", outcome: "done" }] : [])],
  ["call-started", (row) => (row.toolUseId ? [{ kind: "call-started", id: row.toolUseId }] : [])],
  [
    "declined-call",
    (row) => (row.call ? [{ kind: "call-finished", id: row.call.id, inTerminal: true, failed: true }] : []),
  ],
  ["api-request", (row) => (row.querySource?.startsWith("repl_main_thread") ? [{ kind: "model-called" }] : [])],
  ["queue-operation", (row) => finishedTask(row.content ?? "")],
  ["ai-title", (row) => [{ kind: "described", details: { title: row.aiTitle } }]],
  ["custom-title", (row) => [{ kind: "described", details: { name: row.customTitle } }]],
]);

const Typed = v.object({ type: v.string() });

export function readTranscript(record: unknown, now: number): Signal[] {
  const read = v.is(Typed, record) ? READERS.get(record.type) : undefined;
  if (!read) return [];
  const row = v.parse(RowSchema, record);
  if (row.isSidechain) return [];
  const at = timeOf(row.timestamp ?? row.call?.at, now);
  const origin = {
    source: "transcript",
    at,
    turn: row.promptId,
    ...(isHeadless(row.entrypoint) && { byScript: true }),
  } as const;
  return read(row).map((fact) => ({ ...fact, ...origin }));
}

function readUser(row: Row): Fact[] {
  const blocks = blocksOf(row);
  const text = textOf(blocks);
  const inTerminal = row.permissionDecision?.source?.startsWith("user") ?? false;
  const results = blocks.flatMap((block): Fact[] =>
    block.tool_use_id ? [{ kind: "call-finished", id: block.tool_use_id, inTerminal, failed: block.is_error }] : [],
  );
  if (!row.origin && text.startsWith("[Request interrupted by user")) {
    return [...results, { kind: "turn-ended", outcome: "interrupted" }];
  }
  if (results.length > 0) return [...results, ...launchedSubagent(row.toolUseResult)];
  if (row.scheduledTaskId) return [{ kind: "turn-started", prompt: null, wakeUp: true }];
  if (blocks.length === 0 || row.isCompactSummary || LOCAL_ROW.test(text) || (row.isMeta && !row.origin)) return [];
  const branch = row.gitBranch === "HEAD" ? undefined : row.gitBranch;
  const details = { branch, ...runBy(row.entrypoint) };
  return [{ kind: "described", details }, ...finishedTask(text), turnStarted(text)];
}

function readAssistant(row: Row): Fact[] {
  const blocks = blocksOf(row);
  const text = clip(textOf(blocks), TEXT_LENGTH);
  if (row.isApiErrorMessage) return [{ kind: "turn-ended", outcome: "error", text }];
  // Claude Code writes such rows itself, to keep the conversation well formed after a resume.
  if (row.message?.model === "<synthetic>") return [];

  const facts: Fact[] = [{ kind: "described", details: { model: row.message?.model } }];
  if (blocks.some((block) => block.type !== "tool_use")) facts.push({ kind: "replied", text });
  for (const { type, id, name, input } of blocks) {
    if (type === "tool_use" && name) facts.push({ kind: "call-announced", call: toolCall(id, name, input) });
  }
  // Each block of a reply is a row of its own, so a thinking row may carry the final stop reason too.
  if (text && row.message?.stop_reason === "end_turn") facts.push({ kind: "turn-ended", outcome: "done", text });
  return facts;
}
