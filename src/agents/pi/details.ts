// Adds subjects and pictures to the entries of a row. pi asks nothing by itself, and a call that an extension blocks is
// stored as any other failure, so no result is marked as denied.
import type { Subject } from "../../core/model/answer";
import { commandSubject, replaceSubject, unifiedSubject, writeSubject } from "../shared/call-subjects";
import { type DetailedRecord, withPromptPictures } from "../shared/details";
import type { Compare } from "../shared/diffs";
import { itemsOf, type Loose, loose, word } from "../shared/fields";
import { pictureOf } from "../shared/pictures";
import { entriesOf } from "./transcript";

export function readDetails(record: unknown, compare: Compare): DetailedRecord {
  const { message, timestamp } = loose(record);
  const blocks = itemsOf(message?.content);
  const pictures = blocks.flatMap(({ mimeType, data }) => pictureOf(mimeType, data));
  const entries = entriesOf(record).map((entry) => {
    if (entry.role === "result") return { ...entry, subject: editIn(message?.details?.patch), pictures };
    if (entry.role !== "call") return entry;
    const input = blocks.find(({ id }) => word(id) === entry.id)?.arguments;
    return { ...entry, subject: subjectOf(entry.tool, loose(input), compare) };
  });
  return { entries: word(message?.role) === "user" ? withPromptPictures(entries, pictures, timestamp) : entries };
}

function subjectOf(tool: string | undefined, input: Loose, compare: Compare): Subject | undefined {
  if (tool === "bash") return commandSubject(input.command);
  if (tool === "write") return writeSubject(input.path, input.content);
  if (tool !== "edit") return undefined;
  // Older versions take one replacement, with no list.
  const edits = input.edits ? itemsOf(input.edits) : [input];
  return replaceSubject(
    input.path,
    edits.map(({ oldText, newText }) => [oldText, newText]),
    compare,
  );
}

function editIn(patch: unknown): Subject | undefined {
  return typeof patch === "string" ? unifiedSubject(/^\+\+\+ (.+)/m.exec(patch)?.[1], patch) : undefined;
}
