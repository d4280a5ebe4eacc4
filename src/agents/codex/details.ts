// Adds subjects, outcomes and pictures to the entries of a rollout's row.
import type { Subject } from "../../core/model/answer";
import type { Image } from "../../core/model/conversation";
import { shellWord } from "../../core/text";
import { jsonOrNull } from "../../system/json";
import { commandSubject, patchSubject, planSubject, questionsSubject } from "../shared/call-subjects";
import {
  answerText,
  type DetailedEntry,
  type DetailedRecord,
  type DetailReader,
  type Outcome,
  refusal,
  withPromptPictures,
} from "../shared/details";
import { parseRecord } from "../shared/facts";
import { itemsOf, type Loose, loose, word } from "../shared/fields";
import { type Picture, pictureInUrl } from "../shared/pictures";
import { fieldsOf } from "../shared/schemas";
import { Asking, QUESTION_TOOL, questionsOf } from "./calls";
import { Changes, editOfChanges } from "./requests";
import { entriesOf, planOf } from "./rollout";

const SHELL_TOOLS = ["exec_command", "shell_command", "shell"];
/** Codex applies such a command itself, and asks about it as an edit. */
const PATCH_COMMAND =
  /^apply_patch <<['"]?(\w+)['"]?\n\*\*\* Begin Patch\n(?:(?!\*\*\* End Patch).*\n)*\*\*\* End Patch\n\1\s*$/;
/** Without Codex's daemon, these words may be the only sign of a refusal. */
const REJECTED = /^(?:(?:patch|exec command) rejected by user$|exec_command failed.*Rejected\(\\?"rejected by user)/;

export function detailReader(session: string): DetailReader {
  return (record) => {
    const row = loose(record);
    const payload = loose(row.payload);
    const entries = entriesOf(record, session).map((entry) => detailed(entry, record));
    return {
      entries: withPromptPictures(entries, promptPictures(payload), row.timestamp),
      amendments: amendmentsIn(payload),
    };
  };
}

function detailed(entry: DetailedEntry, record: unknown): DetailedEntry {
  const payload = loose(loose(record).payload);
  if (entry.role === "call") return { ...entry, subject: subjectOf(word(payload.name) ?? "", inputOf(payload)) };
  if (entry.role === "assistant") return { ...entry, subject: planSubject(planOf(record)?.text) };
  if (entry.role !== "result") return entry;
  return { ...entry, denied: REJECTED.test(entry.text) ? refusal() : undefined, pictures: picturesIn(payload.output) };
}

function inputOf({ input, arguments: json }: Loose): Loose {
  return loose(input ?? (typeof json === "string" ? jsonOrNull(json) : null));
}

function subjectOf(tool: string, input: Loose): Subject | undefined {
  if (tool === QUESTION_TOOL) return questionsSubject(questionsOf(input));
  if (tool === "apply_patch") return patchSubject(input.input ?? input);
  if (!SHELL_TOOLS.includes(tool)) return undefined;
  const command = scriptOf(input.cmd ?? input.command);
  return (PATCH_COMMAND.test(command ?? "") ? patchSubject(command) : undefined) ?? commandSubject(command);
}

/** The older `shell` tool takes a list of arguments. */
function scriptOf(command: unknown): string | undefined {
  if (typeof command === "string") return command;
  if (!Array.isArray(command) || !command.every((part) => typeof part === "string")) return undefined;
  return command.length === 3 && /^-l?c$/.test(command[1] ?? "") ? command[2] : command.map(shellWord).join(" ");
}

/** A result is only text. The call before it has the order of its questions, and an item has how the call ended. */
function amendmentsIn(payload: Loose): DetailedRecord["amendments"] {
  const { item, name } = payload;
  const call = word(item?.id ?? payload.call_id);
  if (!call) return [];
  if (word(name) === QUESTION_TOOL) return [{ call, amend: ({ text }) => answersIn(text, inputOf(payload)) }];
  return item ? [{ call, amend: () => outcomeOf(item) }] : [];
}

function answersIn(output: string, input: Loose): Outcome {
  const { answers } = loose(jsonOrNull(output));
  if (!answers) return {};
  if (Object.keys(answers).length === 0) return { denied: refusal() };
  return { answers: parseRecord(Asking, input)?.questions.map(({ id }) => answerText(answers[id]?.answers)) };
}

function outcomeOf(item: Loose): Outcome {
  const changes = Object.entries(fieldsOf(item.changes)).map(([path, change]) => {
    const { type, move_path, unified_diff, content } = loose(change);
    return { path, kind: { type, move_path }, diff: unified_diff ?? content };
  });
  // Codex stores the files in no fixed order.
  const files = parseRecord(Changes, changes)?.sort((a, b) => a.path.localeCompare(b.path)) ?? [];
  return {
    ...(files.length > 0 && { subject: editOfChanges(files) }),
    ...(word(item.status) === "declined" && { denied: refusal() }),
  };
}

/** A prompt's row names its pictures only by path. Their bytes are in the message to the model, just before it. */
function promptPictures({ type, item, images, local_images }: Loose): Picture[] {
  const parts = word(item?.type) === "UserMessage" ? itemsOf(item?.content) : [];
  const older = word(type) === "user_message" ? [images, local_images].flatMap((list) => list ?? []) : [];
  const pictured = [...parts.filter((part) => /^(local_)?image$/.test(word(part.type) ?? "")), ...older];
  return pictured.map((_, index) => ({
    findIn(record) {
      const { role, content } = loose(loose(record).payload);
      return word(role) === "user" ? (picturesIn(content)[index] ?? null) : undefined;
    },
  }));
}

function picturesIn(parts: unknown): Image[] {
  return itemsOf(parts).flatMap(({ image_url }) => pictureInUrl(image_url));
}
