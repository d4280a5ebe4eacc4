// Helpers with which adapters build facts, and make signals of them.
import * as v from "valibot";
import type { Fact, Origin, ToolCall } from "../../core/state/signal";
import { clip } from "../../core/text";
import type { AdapterSignal, Responder } from "../agent";
import { fieldsOf } from "./schemas";

/** This much text is enough to recognise a command or a reply by. The transcript keeps the whole. */
export const TEXT_LENGTH = 2_000;
export const PROMPT_LENGTH = 200;

/** The input fields that say most about a call, best first. */
const TELLING_FIELDS = [
  "command",
  "cmd",
  "file_path",
  "filePath",
  "notebook_path",
  "url",
  "query",
  "pattern",
  "path",
  "patchText",
  "skill",
  "description",
  "name",
];

export type AdapterFact = Fact & { responder?: Responder };

export function summaryOf(input: unknown): string {
  if (typeof input === "string") return input;
  const fields = fieldsOf(input);
  const telling = TELLING_FIELDS.map((field) => fields[field]).find((value) => typeof value === "string");
  return telling ?? (Object.keys(fields).length > 0 ? JSON.stringify(fields) : "");
}

type Traits = Partial<Pick<ToolCall, "kind" | "alwaysAsks" | "shell" | "complete">>;

export function callOf(id: string | undefined, tool: string, summary: string, traits: Traits = {}): ToolCall {
  const { kind = "approval", alwaysAsks = false, shell = false, complete = false } = traits;
  const key = Bun.hash(`${tool}\0${summary}`).toString(36);
  return {
    id: id ?? null,
    key,
    tool,
    summary: clip(summary, TEXT_LENGTH),
    complete: complete && summary.length <= TEXT_LENGTH,
    kind,
    alwaysAsks,
    shell,
  };
}

export function questionCall(id: string | undefined, questions: { text: string }[]): ToolCall {
  const summary = questions.map(({ text }) => text).join(" ") || "A question";
  return callOf(id, "Question", summary, { kind: "question", complete: questions.length === 1 });
}

/** Starts a turn for an agent that reports every way in which a turn can end, so that its silence means nothing. */
export function prompted(prompt = ""): Extract<Fact, { kind: "turn-started" }> {
  return { kind: "turn-started", prompt: clip(prompt.trim(), PROMPT_LENGTH) || null, endIsReported: true };
}

/** Says that the user typed `text`, such as a slash command, where the model was given `sent`. */
export function typedAs(text: string, sent: string | null): Fact {
  return { kind: "typed", text: clip(text, PROMPT_LENGTH), sent: sent && clip(sent, PROMPT_LENGTH) };
}

/** Cuts a reply or an error to the length that is stored. */
export function said(text: string | undefined): string | undefined {
  return text && clip(text, TEXT_LENGTH);
}

/** Makes signals of facts, by adding their source and time. */
export function stamped(facts: AdapterFact[], origin: Origin): AdapterSignal[] {
  return facts.map((fact) => ({ ...fact, ...origin }));
}

/** A record's own time, which is never later than now. */
export function timeOf(timestamp: string | undefined, now: number): number {
  return Math.min(Date.parse(timestamp ?? "") || now, now);
}

export function parsePayload<Output>(schema: v.GenericSchema<unknown, Output>, payload: unknown): Output {
  const parsed = v.safeParse(schema, payload);
  if (!parsed.success) throw new Error("its payload lacks a session id or an event name");
  return parsed.output;
}

/** Returns null for a record of another shape. */
export function parseRecord<Output>(schema: v.GenericSchema<unknown, Output>, record: unknown): Output | null {
  const parsed = v.safeParse(schema, record);
  return parsed.success ? parsed.output : null;
}
