// A page of a conversation says more of each entry than history stores: its subject, its outcome and its pictures.
// Each agent's details.ts adds those to its plain entries, so the indexer never pays for them.
import type { Entry, EntryDraft } from "../../core/model/conversation";
import type { Compare } from "./diffs";
import type { Picture } from "./pictures";

export type Outcome = Pick<Entry, "subject" | "denied" | "answers">;

export type DetailedEntry = EntryDraft & { pictures?: Picture[] };

export interface DetailedRecord {
  entries: DetailedEntry[];
  /** What this record adds to the results of calls, which come in later records. */
  amendments?: { call: string; amend(result: Entry): Outcome }[];
}

export type DetailReader = (record: unknown, compare: Compare) => DetailedRecord;

export function refusal(reason?: unknown): Entry["denied"] {
  return { reason: (typeof reason === "string" && reason.trim()) || null };
}

/** Returns a question's answer as one text, whether it is stored as a text or as a list of choices. */
export function answerText(answer: unknown): string {
  return [answer]
    .flat()
    .filter((choice) => typeof choice === "string")
    .join(", ");
}

/** Gives pictures to a record's prompt. If the prompt has no words, they make an entry by themselves. */
export function withPromptPictures(entries: DetailedEntry[], pictures: Picture[], time: unknown): DetailedEntry[] {
  if (pictures.length === 0) return entries;
  if (entries.length === 0) return [{ role: "user", text: "", time: typeof time === "string" ? time : null, pictures }];
  return entries.map((entry) => (entry.role === "user" ? { ...entry, pictures } : entry));
}
