// Turns transcript rows into the entries of a conversation, and reads a session's to-do list.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import * as v from "valibot";
import type { EntryDraft, Task } from "../../core/model/conversation";
import { unlessMissing } from "../../system/errors";
import { readTextFile } from "../../system/text-file";
import { callEntry } from "../shared/conversation";
import { type Block, blocksOf, type Row, RowSchema, textOf } from "./rows";
import { toolCall } from "./tools";
import { wordsIn } from "./words";

export function entriesOf(record: unknown): EntryDraft[] {
  const parsed = v.safeParse(RowSchema, record);
  if (!parsed.success) return [];
  const row = parsed.output;
  return contentOf(row).map((entry) => ({
    ...entry,
    time: row.timestamp ?? null,
    aside: row.isSidechain || undefined,
  }));
}

type Content = Omit<EntryDraft, "time">;

function contentOf(row: Row): Content[] {
  const blocks = blocksOf(row);
  if (row.type === "assistant") {
    if (row.isApiErrorMessage) return [{ role: "note", text: textOf(blocks), failed: true }];
    return blocks.flatMap(replyEntries);
  }
  // A prompt that was taken into a running turn has no row of its own.
  if (row.attachment?.type === "queued_command") return promptEntries(row.attachment.prompt ?? "");
  if (row.subtype === "compact_boundary") return [{ role: "note", text: "The conversation was compacted." }];
  if (row.subtype === "local_command") return promptEntries(row.content ?? "").filter(({ role }) => role === "note");
  if (row.type === "user" && row.scheduledTaskId) return [{ role: "note", text: "A scheduled prompt ran." }];
  if (row.type !== "user" || row.isCompactSummary || (row.isMeta && !row.origin)) return [];
  return [...blocks.flatMap(resultEntries), ...promptEntries(textOf(blocks))];
}

function replyEntries({ type, text, id, name, input }: Block): Content[] {
  if (type === "text" && text) return [{ role: "assistant", text }];
  if (type !== "tool_use" || !name) return [];
  const { summary } = toolCall(id, name, input);
  return [{ id, ...callEntry(name, input, summary) }];
}

function resultEntries({ tool_use_id: call, content = "", is_error: failed }: Block): Content[] {
  const text = typeof content === "string" ? content : content.map((part) => part.text ?? "").join("\n");
  return call ? [{ role: "result", call, text, failed }] : [];
}

function promptEntries(message: string): Content[] {
  const words = wordsIn(message);
  return words ? [words] : [];
}

const TaskFile = v.object({ subject: v.string(), status: v.picklist(["pending", "in_progress", "completed"]) });

/** Each task is a numbered file in a folder named after the session. */
export function tasksOf(configFolder: string, session: string): Task[] {
  const folder = join(configFolder, "tasks", session);
  const names = (unlessMissing(() => readdirSync(folder)) ?? []).filter((name) => /^\d+\.json$/.test(name));
  return names
    .sort((a, b) => Number.parseInt(a, 10) - Number.parseInt(b, 10))
    .flatMap((name) => {
      try {
        const { subject, status } = v.parse(TaskFile, JSON.parse(readTextFile(join(folder, name))?.text ?? ""));
        return { text: subject, status };
      } catch {
        return [];
      }
    });
}
