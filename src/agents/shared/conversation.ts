import type { Subject } from "../../core/model/answer";
import type { ConversationPage, Entry } from "../../core/model/conversation";
import { clip } from "../../core/text";
import { recordsBackwards } from "../../system/jsonl-backwards";
import type { DetailedEntry, DetailReader } from "./details";
import { comparingWithin, shortened } from "./diffs";
import { summaryOf } from "./facts";
import { idOfPicture } from "./pictures";
import { fieldsOf } from "./schemas";
import { notesOn } from "./subjects";

export const PAGE_ENTRIES = 60;
/** A page ends early after this many bytes of transcript, so that reading one never blocks the daemon. */
const PAGE_BYTES = 16_000_000;
/** It also ends early once its diffs are this long, which keeps it quick to build and to load on a phone. */
const PAGE_DIFF_LENGTH = 1_000_000;
/** All the diffs of a page share this time. After it, an edit shows as its old text and then its new. */
export const PAGE_DIFF_MS = 50;
const SUBJECT_LENGTH = 100_000;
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

/** Names an entry's pictures by its place, and leaves their bytes behind. An entry with no id is named so too. */
export function entryAt(place: number, index: number, { pictures = [], ...draft }: DetailedEntry): Entry {
  const images = pictures.map((_, picture) => idOfPicture(place, index, picture));
  return { ...draft, id: draft.id ?? `${place}.${index}`, images: images.length > 0 ? images : undefined };
}

/** Tool traffic is cut to what a person would read. */
export function trimmed(entry: Entry): Entry {
  const { role, text, input, subject, denied, answers } = entry;
  return {
    ...entry,
    text: clip(text, role === "call" || role === "result" ? TOOL_LENGTH : SPEECH_LENGTH),
    input: input && clip(input, TOOL_LENGTH),
    subject: subject && trimmedSubject(subject),
    denied: denied && { reason: denied.reason && clip(denied.reason, SPEECH_LENGTH) },
    answers: answers?.map((answer) => clip(answer, SPEECH_LENGTH)),
  };
}

function trimmedSubject(subject: Subject): Subject | undefined {
  switch (subject.kind) {
    case "edit":
      return shortened(subject, SUBJECT_LENGTH);
    case "command":
      return { ...subject, command: clip(subject.command, SUBJECT_LENGTH) };
    case "plan":
      return { ...subject, markdown: clipAtLine(subject.markdown, SUBJECT_LENGTH) };
    default:
      return JSON.stringify(subject).length > SUBJECT_LENGTH ? undefined : subject;
  }
}

function clipAtLine(text: string, maxLength: number): string {
  const end = text.length > maxLength ? text.lastIndexOf("\n", maxLength) : -1;
  return end > 0 ? `${text.slice(0, end)}\n\n…` : clip(text, maxLength);
}

/** A page of a JSONL transcript, read from its end. */
export function jsonlConversation(
  path: string | undefined,
  before: number | undefined,
  read: DetailReader,
): ConversationPage {
  const compare = comparingWithin(PAGE_DIFF_MS);
  const newestFirst = new Map<string, Entry>();
  /** The results whose calls have not been reached yet, by the call's id. */
  const unpaired = new Map<string, Entry>();
  let diffLength = 0;
  let end: number | undefined;
  let next: number | null = null;
  for (const { record, offset } of path ? recordsBackwards(path, before) : []) {
    end ??= offset;
    const { entries, amendments = [] } = read(record, compare);
    for (const { call, amend } of amendments) {
      const result = unpaired.get(call);
      if (result) Object.assign(result, amend(result));
    }
    for (const entry of entries.map((draft, index) => entryAt(offset, index, draft)).reverse()) {
      if (entry.aside) continue;
      if (entry.subject?.kind === "edit") diffLength += entry.subject.diff.length;
      // An entry that was written several times keeps its first position and takes its latest content.
      const latest = newestFirst.get(entry.id) ?? entry;
      newestFirst.delete(entry.id);
      newestFirst.set(entry.id, latest);
      if (entry.call) unpaired.set(entry.call, latest);
      else unpaired.delete(entry.id);
    }
    // A page runs on to the calls of its results, because the records between them may amend those results.
    const isFull = newestFirst.size >= (unpaired.size > 0 ? 2 * PAGE_ENTRIES : PAGE_ENTRIES);
    if (isFull || diffLength > PAGE_DIFF_LENGTH || end - offset > PAGE_BYTES) {
      next = offset || null;
      break;
    }
  }
  return { entries: [...newestFirst.values()].reverse().map(trimmed), before: next };
}
