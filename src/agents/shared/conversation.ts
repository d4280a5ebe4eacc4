import type { ConversationPage, Entry, EntryDraft } from "../../core/model/conversation";
import { clip } from "../../core/text";
import { recordsBackwards } from "../../system/jsonl-backwards";
import { summaryOf } from "./facts";
import { fieldsOf } from "./schemas";
import { notesOn } from "./subjects";

export const PAGE_ENTRIES = 60;
/** A page ends early after this many bytes of transcript, so that reading one never blocks the daemon. */
const PAGE_BYTES = 16_000_000;
const SPEECH_LENGTH = 50_000;
const TOOL_LENGTH = 6_000;

/** `text` is the call's summary, where its agent has a better one than the usual. */
export function callEntry(
  tool: string | undefined,
  input: unknown,
  text = summaryOf(input),
): Pick<Entry, "role" | "tool" | "text" | "input"> {
  return { role: "call", tool, text, input: notesOn(fieldsOf(input)).join("\n") };
}

/** Tool traffic is cut to what a person would read. */
export function trimmed(entry: Entry): Entry {
  const isTool = entry.role === "call" || entry.role === "result";
  const text = clip(entry.text, isTool ? TOOL_LENGTH : SPEECH_LENGTH);
  return { ...entry, text, input: entry.input && clip(entry.input, TOOL_LENGTH) };
}

/** A page of a JSONL transcript, read from its end. An entry with no id of its own is named by its place. */
export function jsonlConversation(
  path: string | undefined,
  before: number | undefined,
  entriesOf: (record: unknown) => EntryDraft[],
): ConversationPage {
  const newestFirst = new Map<string, Entry>();
  let end: number | undefined;
  let next: number | null = null;
  for (const { record, offset } of path ? recordsBackwards(path, before) : []) {
    end ??= offset;
    const entries = entriesOf(record)
      .filter(({ aside }) => !aside)
      .map((draft, index) => trimmed({ ...draft, id: draft.id ?? `${offset}.${index}` }));
    for (const entry of entries.reverse()) {
      // An entry that was written several times keeps its first position and takes its latest content.
      const latest = newestFirst.get(entry.id) ?? entry;
      newestFirst.delete(entry.id);
      newestFirst.set(entry.id, latest);
    }
    if (newestFirst.size >= PAGE_ENTRIES || end - offset > PAGE_BYTES) {
      next = offset || null;
      break;
    }
  }
  return { entries: [...newestFirst.values()].reverse(), before: next };
}
