// Reads Codex's transcript, both as signals and as the entries of a conversation.
import * as v from "valibot";
import type { EntryDraft } from "../../core/model/conversation";
import { jsonOrNull } from "../../system/json";
import type { AdapterSignal } from "../agent";
import { callEntry } from "../shared/conversation";
import { type AdapterFact, callOf, parseRecord, prompted, said, stamped, timeOf, typedAs } from "../shared/facts";
import { Label, maybe, Text } from "../shared/schemas";
import { promptIn } from "../shared/words";
import { toolCall } from "./calls";
import { wordsIn } from "./words";

const Parts = v.array(v.object({ text: Text }));
const Item = v.object({
  type: Label,
  id: Label,
  text: Text,
  content: maybe(Parts),
  tool: Label,
  receiver_thread_ids: maybe(v.array(v.string())),
  agent_thread_id: Label,
  agent_path: Label,
  kind: Label,
  user_facing_hint: Text,
});
const RowSchema = v.object({
  type: v.string(),
  timestamp: Label,
  payload: v.object({
    type: Label,
    turn_id: Label,
    thread_id: Label,
    role: Label,
    content: maybe(Parts),
    model: Label,
    originator: Label,
    item: maybe(Item),
    agent_thread_id: Label,
    agent_path: Label,
    kind: Label,
    message: Text,
    last_agent_message: Text,
    error: maybe(v.object({ message: Text })),
    name: Label,
    call_id: Label,
    arguments: Text,
    input: Text,
    output: maybe(v.union([v.string(), Parts])),
  }),
});
type Payload = v.InferOutput<typeof RowSchema>["payload"];

function joined(parts: string | { text?: string }[] = []): string {
  return typeof parts === "string" ? parts : parts.map(({ text = "" }) => text).join("\n");
}

/** Older versions write `user_message` and `agent_message` in place of items. */
function speechOf({ type, item, message }: Payload): { role: "user" | "assistant"; text: string } | null {
  const kind = type === "item_completed" ? item?.type : type;
  if (kind === "UserMessage" || kind === "user_message")
    return { role: "user", text: message ?? joined(item?.content) };
  if (kind === "AgentMessage" || kind === "agent_message")
    return { role: "assistant", text: message ?? joined(item?.content) };
  return null;
}

function reviewIn({ item }: Payload): string | null {
  return item?.type === "EnteredReviewMode" ? `/review ${item.user_facing_hint ?? ""}`.trim() : null;
}

interface Plan {
  id: string;
  text: string;
}

function planIn({ type, item }: Payload): Plan | null {
  const text = item?.text?.trim();
  return type === "item_completed" && item?.type === "Plan" && item.id && text ? { id: item.id, text } : null;
}

export function planOf(record: unknown): Plan | null {
  const row = parseRecord(RowSchema, record);
  return row && planIn(row.payload);
}

/** The subagents that a row sets to work. Each version of the tools has its own row, and older files a third. */
function subagentsIn(payload: Payload): AdapterFact[] {
  const { agent_thread_id: id, agent_path: label, kind } = payload.item ?? payload;
  const { tool, receiver_thread_ids: receivers = [] } = payload.item ?? {};
  if (id && (kind === "started" || kind === "interacted"))
    return [{ kind: "subagent-started", id, label, background: true }];
  if (tool !== "spawn_agent" && tool !== "send_input") return [];
  return receivers.map((receiver) => ({ kind: "subagent-started", id: receiver, background: true }));
}

function inputOf({ arguments: text, input }: Payload): unknown {
  return input ?? jsonOrNull(text ?? "{}") ?? text;
}

const isCall = ({ type }: Payload): boolean => type === "function_call" || type === "custom_tool_call";
const isResult = ({ type }: Payload): boolean => type === "function_call_output" || type === "custom_tool_call_output";

export function readTranscript(record: unknown, now: number): AdapterSignal[] {
  const row = parseRecord(RowSchema, record);
  if (!row) return [];
  return stamped(factsOf(row.type, row.payload), {
    source: "transcript",
    at: timeOf(row.timestamp, now),
    turn: row.payload.turn_id,
  });
}

function factsOf(type: string, payload: Payload): AdapterFact[] {
  const { call_id: id, error } = payload;
  if (type === "session_meta")
    return [{ kind: "described", details: { headless: /exec/.test(payload.originator ?? "") } }];
  if (type === "turn_context") return [{ kind: "described", details: { model: payload.model } }];
  if (isCall(payload)) return [{ kind: "call-announced", call: toolCall(id, payload.name ?? "", inputOf(payload)) }];
  if (isResult(payload) && id) return [{ kind: "call-finished", id }];
  if (payload.type === "task_started") return [prompted()];
  if (payload.type === "turn_aborted") return [{ kind: "turn-ended", outcome: "interrupted" }];
  if (payload.type === "task_complete") {
    return [
      {
        kind: "turn-ended",
        outcome: error ? "error" : "done",
        text: said(error?.message ?? payload.last_agent_message),
      },
    ];
  }
  const plan = planIn(payload);
  if (plan) return [{ kind: "asked", call: { ...callOf(plan.id, "Plan", plan.text), proposal: true } }];
  const review = reviewIn(payload);
  if (review) return [typedAs(review, null)];
  const speech = speechOf(payload);
  if (!speech) return subagentsIn(payload);
  if (speech.role === "assistant") return [{ kind: "replied", text: said(speech.text) ?? "" }];
  // An older file's prompt names no turn. Only `task_started` promises an end.
  return [{ ...prompted(promptIn(wordsIn(speech.text))), endIsReported: payload.turn_id !== undefined }];
}

export function entriesOf(record: unknown, session?: string): EntryDraft[] {
  const row = parseRecord(RowSchema, record);
  if (!row) return [];
  const { payload } = row;
  const time = row.timestamp ?? null;
  if (isCall(payload)) {
    const input = inputOf(payload);
    const { tool, summary } = toolCall(payload.call_id, payload.name ?? "", input);
    return [
      { id: payload.call_id, time, ...callEntry(tool, input, summary), ...(payload.input && { input: payload.input }) },
    ];
  }
  if (isResult(payload)) return [{ time, role: "result", call: payload.call_id, text: joined(payload.output) }];
  if (payload.type === "turn_aborted") return [{ time, role: "note", text: "Interrupted" }];
  if (payload.type === "task_complete" && payload.error)
    return [{ time, role: "note", text: payload.error.message ?? "Failed", failed: true }];
  const plan = planIn(payload);
  if (plan) return [{ time, role: "assistant", text: plan.text }];
  const review = reviewIn(payload);
  if (review) return [{ time, role: "user", text: review }];
  // Of what is sent to the model in the user's place, only a `!` command has no item of its own.
  const sent = payload.role === "user" ? wordsIn(joined(payload.content)) : null;
  if (sent?.role === "note") return [{ time, ...sent }];
  const speech = speechOf(payload);
  // A reviewer's task is copied here under its thread's id. Ids grow with time, so a fork's replay has earlier ones.
  if (speech?.role === "user" && session && (payload.thread_id ?? "") > session) return [];
  const words = speech?.role === "user" ? wordsIn(speech.text) : speech;
  return words?.text ? [{ time, ...words }] : [];
}
