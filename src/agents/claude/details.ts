// Adds subjects, outcomes and pictures to the entries of a transcript row.
import * as v from "valibot";
import type { Subject } from "../../core/model/answer";
import type { Entry, Image } from "../../core/model/conversation";
import { commandSubject, planSubject, questionsSubject, replaceSubject, writeSubject } from "../shared/call-subjects";
import { answerText, type DetailedRecord, type Outcome, refusal, withPromptPictures } from "../shared/details";
import { type Compare, editOf, structuredHunks } from "../shared/diffs";
import { itemsOf, type Loose, loose, word } from "../shared/fields";
import { pictureOf } from "../shared/pictures";
import { entriesOf } from "./conversation";
import { DECLINED } from "./permissions";
import { questionsOf } from "./questions";

const REJECTED = "The user doesn't want to proceed with this tool use.";
const FEEDBACK = /the user said:\n(.*)/s;
/** Older versions write this in the user's place when they choose to chat about the questions. */
const CHAT_INSTEAD = "The user wants to clarify these questions.";

const LineNumber = v.pipe(v.number(), v.safeInteger());
const Patched = v.object({
  filePath: v.string(),
  structuredPatch: v.pipe(
    v.array(v.object({ oldStart: LineNumber, newStart: LineNumber, lines: v.array(v.string()) })),
    v.nonEmpty(),
  ),
});

export function readDetails(record: unknown, compare: Compare): DetailedRecord {
  const row = loose(record);
  const blocks = itemsOf(row.message?.content);
  const entries = entriesOf(record).map((entry) => {
    if (entry.role === "call") {
      const input = blocks.find(({ id }) => word(id) === entry.id)?.input;
      return { ...entry, subject: subjectOf(entry.tool, loose(input), compare) };
    }
    if (entry.role !== "result") return entry;
    const content = blocks.find(({ tool_use_id: call }) => word(call) === entry.call)?.content;
    const outcome = entry.failed ? { denied: denialIn(row, entry.text) } : outcomeOf(loose(row.toolUseResult));
    return { ...entry, ...outcome, pictures: picturesIn(content) };
  });
  const isPrompt = word(row.type) === "user" && !row.isMeta && !row.isSidechain;
  return { entries: isPrompt ? withPromptPictures(entries, picturesIn(blocks), row.timestamp) : entries };
}

function subjectOf(tool: string | undefined, input: Loose, compare: Compare): Subject | undefined {
  switch (tool) {
    case "Bash":
    case "PowerShell":
      return commandSubject(input.command);
    case "Edit":
    case "MultiEdit": {
      const edits = tool === "Edit" ? [input] : itemsOf(input.edits);
      return replaceSubject(
        input.file_path,
        edits.map((edit) => [edit.old_string, edit.new_string]),
        compare,
      );
    }
    case "Write":
      return writeSubject(input.file_path, input.content);
    case "NotebookEdit":
      // The call names a cell, and does not say what the cell held.
      return replaceSubject(input.notebook_path, [["", input.new_source]], compare);
    case "ExitPlanMode":
      return planSubject(input.plan);
    case "AskUserQuestion":
      return questionsSubject(questionsOf(input));
    default:
      return undefined;
  }
}

function outcomeOf(result: Loose): Outcome {
  if (v.is(Patched, result)) return { subject: editOf(result.filePath, structuredHunks(result.structuredPatch)) };
  const { answers, plan } = result;
  if (answers && result.questions) return { answers: questionsOf(result).map(({ text }) => answerText(answers[text])) };
  return { subject: planSubject(plan) };
}

function denialIn({ permissionDecision, toolCallEnded, userFeedback }: Loose, text: string): Entry["denied"] {
  if (text === DECLINED) return refusal();
  // Beckon denies through this hook, and the result is then the user's reason alone.
  const isByHook = word(permissionDecision?.reasonCode) === "hook:PermissionRequest";
  if (isByHook && word(permissionDecision?.decision) === "reject") return refusal(text);
  // A call that Esc stops while it runs gets the same words as one that was refused.
  if (!text.startsWith(REJECTED) || toolCallEnded) return undefined;
  const feedback = word(userFeedback) ?? FEEDBACK.exec(text)?.[1];
  return refusal(feedback?.startsWith(CHAT_INSTEAD) ? null : feedback);
}

function picturesIn(blocks: unknown): Image[] {
  return itemsOf(blocks).flatMap(({ source }) => pictureOf(source?.media_type, source?.data));
}
