// Adds subjects, outcomes and pictures to the entries of a part.
import * as v from "valibot";
import type { Question, Subject } from "../../core/model/answer";
import type { Entry, Image } from "../../core/model/conversation";
import { jsonOrNull } from "../../system/json";
import {
  commandSubject,
  patchSubject,
  questionsSubject,
  replaceSubject,
  unifiedSubject,
  writeSubject,
} from "../shared/call-subjects";
import { answerText, type DetailedEntry, type Outcome, refusal } from "../shared/details";
import { type Compare, editOfFiles, unifiedHunks } from "../shared/diffs";
import { parseRecord } from "../shared/facts";
import { itemsOf, type Loose, loose, word } from "../shared/fields";
import { pictureInUrl } from "../shared/pictures";
import { Flag, Label, Text } from "../shared/schemas";
import { entriesOf, type PartRow } from "./database";

const REJECTED =
  /^The user (?:dismissed this question|rejected permission to use this specific tool call(?: with the following feedback: (.*))?)/s;

const Option = v.object({ label: v.string(), description: Text });
const Questions = v.array(v.object({ question: v.string(), header: Text, multiple: Flag, options: v.array(Option) }));
const PatchedFiles = v.pipe(
  v.array(v.object({ filePath: v.string(), type: v.string(), patch: v.string(), movePath: Label })),
  v.nonEmpty(),
);

/** A picture in a prompt is a part of its own, and gives an entry with no words. */
export function detailedEntriesOf(row: PartRow, compare: Compare): DetailedEntry[] {
  const part = loose(jsonOrNull(row.data));
  if (word(part.type) === "file") {
    const pictures = row.role === "user" ? picturesIn([part]) : [];
    return pictures.length > 0
      ? [{ id: row.id, time: new Date(row.time).toJSON(), role: "user", text: "", pictures }]
      : [];
  }
  const state = loose(part.state);
  return entriesOf(row).map((entry) => {
    if (entry.role === "call") return { ...entry, subject: subjectOf(entry.tool, loose(state.input), compare) };
    if (entry.role !== "result") return entry;
    if (entry.failed) return { ...entry, denied: denialIn(entry.text) };
    return { ...entry, ...outcomeOf(word(part.tool), state), pictures: picturesIn(state.attachments) };
  });
}

function subjectOf(tool: string | undefined, input: Loose, compare: Compare): Subject | undefined {
  switch (tool) {
    case "bash":
      return commandSubject(input.command);
    case "edit":
    case "multiedit": {
      const edits = tool === "edit" ? [input] : itemsOf(input.edits);
      return replaceSubject(
        input.filePath,
        edits.map((edit) => [edit.oldString, edit.newString]),
        compare,
      );
    }
    case "write":
      return writeSubject(input.filePath, input.content);
    case "apply_patch":
      return patchSubject(input.patchText);
    case "question":
      return questionsSubject(questionsOf(input));
    default:
      return undefined;
  }
}

function questionsOf({ questions }: Loose): Question[] {
  return (parseRecord(Questions, questions) ?? []).map(({ question, header, multiple, options }) => ({
    text: question,
    header: header ?? null,
    multiple: multiple ?? false,
    options: options.map(({ label, description = "" }) => ({ label, description })),
  }));
}

function outcomeOf(tool: string | undefined, { input, metadata }: Loose): Outcome {
  if (tool === "question")
    return { answers: questionsOf(loose(input)).map((_, index) => answerText(metadata?.answers?.[index])) };
  if (tool === "edit") return { subject: unifiedSubject(input?.filePath, metadata?.diff) };
  const files = parseRecord(PatchedFiles, metadata?.files)?.map(({ filePath, type, patch, movePath }) => ({
    action: type === "move" ? "update" : type,
    path: filePath,
    movedTo: movePath,
    hunks: unifiedHunks(patch).filter(({ start }) => start),
  }));
  return { subject: files && editOfFiles(files) };
}

function denialIn(error: string): Entry["denied"] {
  const rejection = REJECTED.exec(error);
  return rejection ? refusal(rejection[1]) : undefined;
}

function picturesIn(files: unknown): Image[] {
  return itemsOf(files).flatMap(({ url }) => pictureInUrl(url));
}
