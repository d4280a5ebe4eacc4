// Adds subjects, outcomes and pictures to the entries of a message.
import type { Subject } from "../../core/model/answer";
import type { Image } from "../../core/model/conversation";
import { jsonOrNull } from "../../system/json";
import {
  commandSubject,
  questionsSubject,
  replaceSubject,
  unifiedSubject,
  writeSubject,
} from "../shared/call-subjects";
import { answerText, type DetailedRecord, type Outcome, refusal, withPromptPictures } from "../shared/details";
import type { Compare } from "../shared/diffs";
import { itemsOf, type Loose, loose, word } from "../shared/fields";
import { pictureOf } from "../shared/pictures";
import { QUESTION_TOOL, questionsOf, SHELL_TOOL } from "./calls";
import { entriesOf } from "./transcript";

/** A call that is interrupted is cancelled too, but for another reason. */
const DENIED = /^\[Operation Cancelled\] Reason: User (denied execution|did not allow tool call)/;
const DISMISSED = /^User (dismissed ask_user dialog|cancelled the plan approval dialog)/;
const PLAN_REJECTED = /^Plan rejected\. (?:User feedback: (.*)\n\nThe plan is stored at: |No feedback)/s;

export function readDetails(record: unknown, compare: Compare): DetailedRecord {
  const { id, type, content, toolCalls, timestamp } = loose(record);
  const callWith = (wanted: string | undefined): Loose =>
    loose(itemsOf(toolCalls).find((call) => word(call.id) === wanted));
  const entries = entriesOf(record).map((entry) => {
    if (entry.role === "call") return { ...entry, subject: subjectOf(callWith(entry.id), compare) };
    if (entry.role !== "result") return entry;
    const call = callWith(entry.call);
    return { ...entry, ...outcomeOf(call, entry.text), pictures: picturesIn(call.result) };
  });
  // The results of calls are repeated in a message in the user's place.
  const isPrompt = word(type) === "user" && !itemsOf(content).some((part) => part.functionResponse);
  if (!isPrompt) return { entries };
  return {
    entries: withPromptPictures(entries, picturesIn(content), timestamp).map((entry) => ({ id: word(id), ...entry })),
  };
}

function subjectOf({ name, args }: Loose, compare: Compare): Subject | undefined {
  const input = loose(args);
  switch (word(name)) {
    case SHELL_TOOL:
      return commandSubject(input.command);
    case "replace":
      return replaceSubject(input.file_path, [[input.old_string, input.new_string]], compare);
    case "write_file":
      return writeSubject(input.file_path, input.content);
    case QUESTION_TOOL:
      return questionsSubject(questionsOf(input));
    default:
      return undefined;
  }
}

function outcomeOf({ name, args, status, resultDisplay }: Loose, text: string): Outcome {
  const subject = unifiedSubject(resultDisplay?.filePath ?? args?.file_path, resultDisplay?.fileDiff);
  if (word(status) === "cancelled" && DENIED.test(text)) return { subject, denied: refusal() };
  if (word(name) !== QUESTION_TOOL && word(name) !== "exit_plan_mode") return { subject };
  const rejection = PLAN_REJECTED.exec(text);
  if (rejection || DISMISSED.test(text)) return { denied: refusal(rejection?.[1]) };
  const { answers } = loose(jsonOrNull(text));
  return answers ? { answers: questionsOf(args).map((_, index) => answerText(answers[index])) } : {};
}

/** Newer models take a tool's pictures inside its response, and older ones beside it. */
function picturesIn(parts: unknown): Image[] {
  return itemsOf(parts)
    .flatMap((part) => [part, ...itemsOf(part.functionResponse?.parts)])
    .flatMap(({ inlineData }) => pictureOf(inlineData?.mimeType, inlineData?.data));
}
