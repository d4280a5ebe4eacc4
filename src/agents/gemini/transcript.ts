import * as v from "valibot";
import type { EntryDraft } from "../../core/model/conversation";
import type { AdapterSignal } from "../agent";
import { callEntry } from "../shared/conversation";
import { type AdapterFact, parseRecord, said, stamped, timeOf, typedAs } from "../shared/facts";
import { Label, maybe, Text } from "../shared/schemas";
import { promptIn, type Words } from "../shared/words";
import { toolCall } from "./calls";
import { wordsIn } from "./words";

const Result = v.object({ functionResponse: maybe(v.object({ response: v.object({ output: Text, error: Text }) })) });
const Call = v.object({
  id: v.string(),
  name: v.string(),
  args: v.optional(v.unknown()),
  status: Label,
  result: maybe(v.array(Result)),
});

const Content = maybe(v.union([v.string(), v.array(v.object({ text: Text }))]));

/** A message is written again, under its first time, whenever it changes. */
const MessageSchema = v.object({
  id: v.string(),
  type: v.string(),
  timestamp: Label,
  model: Label,
  content: Content,
  /** What was typed, where the model got something else, as for a command of the user's own. */
  displayContent: Content,
  toolCalls: maybe(v.array(Call)),
});
type Message = v.InferOutput<typeof MessageSchema>;

const CANCELLED = "Request cancelled.";

function textOf({ content = "" }: Pick<Message, "content">): string {
  return typeof content === "string" ? content : content.flatMap(({ text }) => text ?? []).join("\n");
}

/** Denials, interrupts and errors fire no hook of their own. */
export function readTranscript(record: unknown, now: number): AdapterSignal[] {
  const message = parseRecord(MessageSchema, record);
  return message ? stamped(factsOf(message), { source: "transcript", at: timeOf(message.timestamp, now) }) : [];
}

function factsOf(message: Message): AdapterFact[] {
  const text = textOf(message);
  if (message.type === "info" && text === CANCELLED) return [{ kind: "turn-ended", outcome: "interrupted" }];
  if (message.type === "error" && text.includes("API Error"))
    return [{ kind: "turn-ended", outcome: "error", text: said(text) }];
  // For a custom slash command, the hook has only the text that it expands to.
  const command = message.type === "user" ? promptIn(typedIn(message)) : "";
  if (command.startsWith("/")) return [typedAs(command, promptIn(wordsIn(text)))];
  return message.type === "gemini" ? [{ kind: "described", details: { model: message.model } }] : [];
}

function typedIn({ content, displayContent }: Message): Words {
  const sent = textOf({ content });
  const shown = textOf({ content: displayContent });
  // When Gemini CLI prompts itself to go on, it repeats what was last typed.
  if (!wordsIn(sent) || (shown && sent === "Please continue.")) return null;
  return wordsIn(shown || sent);
}

export function entriesOf(record: unknown): EntryDraft[] {
  const message = parseRecord(MessageSchema, record);
  if (!message) return [];
  const { id, type, timestamp: time = null, toolCalls = [] } = message;
  const text = textOf(message);
  if (type === "user") {
    const words = typedIn(message);
    return words ? [{ id, time, ...words }] : [];
  }
  if (type === "error" || text === CANCELLED) return [{ id, time, role: "note", text, failed: type === "error" }];
  if (type !== "gemini") return [];
  const calls = toolCalls.flatMap(({ id: call, name, args, status, result }): EntryDraft[] => {
    const { tool, summary } = toolCall(name, args);
    const response = result?.[0]?.functionResponse?.response;
    const output = (response?.output ?? response?.error)?.replace(/<\/?untrusted_context>/g, "").trim();
    return [
      { id: call, time, ...callEntry(tool, args, summary) },
      ...(output
        ? [{ id: `${call}.result`, time, role: "result", call, text: output, failed: status === "error" } as const]
        : []),
    ];
  });
  return text ? [{ id, time, role: "assistant", text }, ...calls] : calls;
}
