// Adds subjects, outcomes and pictures to the entries of an event.
import type { Subject } from "../../core/model/answer";
import type { Entry, Image } from "../../core/model/conversation";
import {
  commandSubject,
  patchSubject,
  planSubject,
  questionsSubject,
  replaceSubject,
  unifiedSubject,
  writeSubject,
} from "../shared/call-subjects";
import { type DetailedEntry, type DetailedRecord, type Outcome, refusal, withPromptPictures } from "../shared/details";
import type { Compare } from "../shared/diffs";
import { itemsOf, type Loose, loose, word } from "../shared/fields";
import { isShownType, type Picture, pictureOf } from "../shared/pictures";
import { fieldsOf } from "../shared/schemas";
import { questionIn } from "./requests";
import { entriesOf } from "./transcript";

const REJECTED = /^The user rejected this tool call\.(?: User feedback: (.*))?/s;
const PLAN_REJECTED = /^Plan not approved\. User feedback:\n\n(.*)\n\nPlease update the plan/s;
const NO_FEEDBACK = "User requested changes but did not provide specific feedback.";

export function readDetails(record: unknown, compare: Compare): DetailedRecord {
  const row = loose(record);
  const data = loose(row.data);
  const call = word(data.toolCallId);
  if (row.agentId) return { entries: [] };
  const entries = entriesOf(record).map((entry) => detailed(entry, data, compare));
  if (word(row.type) === "user.message")
    return { entries: withPromptPictures(entries, picturesIn(data.attachments), row.timestamp) };
  // Esc at a dialog ends the turn, and its call never gets a result of Copilot CLI's own.
  if (word(row.type) === "permission.completed" && word(data.result?.kind) === "cancelled" && call)
    return { entries: [{ role: "result", call, text: "", time: word(row.timestamp) ?? null, denied: refusal() }] };
  if (word(data.toolName) !== "ask_user" || !call) return { entries };
  return { entries, amendments: [{ call, amend: ({ text }) => answerIn(text, loose(data.arguments)) }] };
}

function detailed(entry: DetailedEntry, data: Loose, compare: Compare): DetailedEntry {
  if (entry.role === "call") return { ...entry, subject: subjectOf(entry.tool, loose(data.arguments), compare) };
  if (entry.role !== "result") return entry;
  if (entry.failed) return { ...entry, denied: denialIn(entry.text) };
  const [file, ...others] = itemsOf(data.fileEdits);
  const isOneFile = others.length === 0 && /^(edit|create)$/.test(word(file?.kind) ?? "");
  return {
    ...entry,
    subject: isOneFile ? unifiedSubject(file?.path, data.result?.detailedContent) : undefined,
    pictures: picturesIn(data.result?.binaryResultsForLlm),
  };
}

function subjectOf(tool: string | undefined, input: Loose, compare: Compare): Subject | undefined {
  switch (tool) {
    case "bash":
      return commandSubject(input.command);
    case "edit":
      return replaceSubject(input.path, [[input.old_str, input.new_str ?? ""]], compare);
    case "create":
      return writeSubject(input.path, input.file_text);
    case "apply_patch":
      return patchSubject(input.input ?? input);
    case "exit_plan_mode":
      return planSubject(input.summary);
    case "ask_user": {
      const form = questionIn(input);
      return questionsSubject(form ? [form.question] : []);
    }
    default:
      return undefined;
  }
}

function denialIn(error: string): Entry["denied"] {
  const rejection = REJECTED.exec(error) ?? PLAN_REJECTED.exec(error);
  if (!rejection) return undefined;
  return refusal(rejection[1] === NO_FEEDBACK ? null : rejection[1]);
}

function answerIn(text: string, { requestedSchema }: Loose): Outcome {
  if (/^User (cancelled|declined)/.test(text)) return { denied: refusal() };
  const value = /^User responded:\s*(.*)/s.exec(text)?.[1];
  if (value === undefined) return {};
  // The result has a choice's value, where the user saw its title.
  const field = loose(Object.values(fieldsOf(requestedSchema?.properties))[0]);
  const titled = itemsOf(field.oneOf).find((choice) => word(choice.const) === value)?.title;
  const named = Array.isArray(field.enum) ? field.enumNames?.[field.enum.indexOf(value)] : undefined;
  return { answers: [word(titled ?? named) ?? value] };
}

/** A picture's bytes are stored once, in an event of their own before the first that uses them. */
function picturesIn(attachments: unknown): Picture[] {
  return itemsOf(attachments).flatMap(({ mimeType, data, assetId }): Picture[] => {
    if (data || !word(assetId) || !isShownType(mimeType)) return pictureOf(mimeType, data);
    const findIn = (record: unknown): Image | undefined => {
      const asset = loose(loose(record).data);
      return asset.assetId === assetId ? pictureOf(asset.mimeType, asset.data)[0] : undefined;
    };
    return [{ findIn }];
  });
}
