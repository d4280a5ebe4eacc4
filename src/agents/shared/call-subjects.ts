// Builds the subject of a call from the fields of its input. A field of an unexpected type leaves the call without one.
import type { Question, Subject } from "../../core/model/answer";
import { type Compare, editOf, editOfFiles, type FileChange, hunksBetween, placed, unifiedHunks } from "./diffs";

export function commandSubject(command: unknown): Subject | undefined {
  return typeof command === "string" ? { kind: "command", command } : undefined;
}

export function planSubject(markdown: unknown): Subject | undefined {
  return typeof markdown === "string" && markdown ? { kind: "plan", markdown } : undefined;
}

export function questionsSubject(questions: Question[]): Subject | undefined {
  return questions.length > 0 ? { kind: "questions", questions } : undefined;
}

/** A call that writes a whole file does not say what the file held. */
export function writeSubject(path: unknown, content: unknown): Subject | undefined {
  return typeof path === "string" && typeof content === "string" ? editOf(path, hunksBetween("", content)) : undefined;
}

/** A call that replaces passages does not say where in the file they are. */
export function replaceSubject(
  path: unknown,
  passages: [before: unknown, after: unknown][],
  compare: Compare,
): Subject | undefined {
  const texts = passages.filter((pair): pair is [string, string] => pair.every((text) => typeof text === "string"));
  if (typeof path !== "string" || texts.length === 0 || texts.length < passages.length) return undefined;
  const hunks = texts.flatMap(([before, after]) => compare(before, after));
  return editOf(path, placed(hunks, null));
}

/** `patch` is a unified diff of one file. */
export function unifiedSubject(path: unknown, patch: unknown): Subject | undefined {
  const isDiff = typeof patch === "string" && /^@@ -\d/m.test(patch);
  return typeof path === "string" && isDiff ? editOf(path, unifiedHunks(patch)) : undefined;
}

/** Reads the format of `apply_patch`, which several agents take. Only a new file's lines have known numbers in it. */
export function patchSubject(patch: unknown): Subject | undefined {
  if (typeof patch !== "string") return undefined;
  const [body = ""] = patch.split(/^\*\*\* End Patch/m, 1);
  const files = body.split(/^(?=\*\*\* (?:Add|Update|Delete) File: )/m).flatMap(fileIn);
  return files.length > 0 ? editOfFiles(files) : undefined;
}

function fileIn(section: string): FileChange[] {
  const [, action, path] = /^\*\*\* (Add|Update|Delete) File: (.+)/.exec(section) ?? [];
  if (!action || !path) return [];
  const hunks = section
    .replace(/^\*\*\* .*\n?/gm, "")
    .split(/^@@.*\n?/m)
    .filter(Boolean)
    // An empty line of context may come without its space.
    .map((lines) => lines.replace(/\n$/, "").replace(/(?<=^|\n)(?=\n|$)/g, " "))
    .map((text) => ({ text, start: action === "Add" ? { old: 1, new: 1 } : null }));
  return [{ action: action.toLowerCase(), path, movedTo: /^\*\*\* Move to: (.+)/m.exec(section)?.[1], hunks }];
}
