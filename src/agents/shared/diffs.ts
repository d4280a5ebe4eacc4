// Builds the diff of an edit, from its two texts or from an agent's own patch.
import { structuredPatch } from "diff";
import type { HunkStart, Subject } from "../../core/model/answer";

const DIFF_MS = 200;
const LONGEST_COMPARED = 2_000_000;

export type EditSubject = Extract<Subject, { kind: "edit" }>;

export interface Hunk {
  /** Each line begins with a space, `+` or `-`. */
  text: string;
  start: HunkStart | null;
}

export interface FileChange {
  action: string;
  path: string;
  movedTo?: string | null;
  hunks: Hunk[];
}

export type Compare = (before: string, after: string) => Hunk[];

function marked(text: string, mark: string): string[] {
  const lines = text ? text.replace(/\n$/, "").split("\n") : [];
  return lines.map((line) => mark + line);
}

/** Reads the hunks that the `diff` package makes, without their remarks on a missing last newline. */
export function structuredHunks(hunks: { oldStart: number; newStart: number; lines: string[] }[]): Hunk[] {
  return hunks.map(({ oldStart, newStart, lines }) => ({
    text: lines.filter((line) => !line.startsWith("\\")).join("\n"),
    start: startAt(oldStart, newStart),
  }));
}

/** A patch gives an empty file the line number 0. */
function startAt(before: number, after: number): HunkStart {
  return { old: Math.max(1, before), new: Math.max(1, after) };
}

/** Compares two whole files. Texts that cannot be compared within `timeout` are shown whole. */
export function hunksBetween(before: string, after: string, timeout = DIFF_MS): Hunk[] {
  const isComparable = before && after && timeout > 0 && before.length + after.length <= LONGEST_COMPARED;
  const patch = isComparable && structuredPatch("", "", before, after, "", "", { context: 3, timeout });
  if (patch) return structuredHunks(patch.hunks);
  const text = [...marked(before, "-"), ...marked(after, "+")].join("\n");
  return text ? [{ text, start: startAt(1, 1) }] : [];
}

/** Returns a `Compare` whose calls share `totalMs` between them. */
export function comparingWithin(totalMs: number): Compare {
  let leftMs = totalMs;
  return (before, after) => {
    const began = performance.now();
    const hunks = hunksBetween(before, after, leftMs);
    leftMs -= performance.now() - began;
    return hunks;
  };
}

/** Renumbers the hunks of a passage that has `linesAbove` it in its file, which is null if that is unknown. */
export function placed(hunks: Hunk[], linesAbove: number | null): Hunk[] {
  return hunks.map(({ text, start }) => ({
    text,
    start: start && linesAbove !== null ? { old: start.old + linesAbove, new: start.new + linesAbove } : null,
  }));
}

/** Reads an agent's own unified diff. A text with no hunk header is kept as it is, so that nothing goes unseen. */
export function unifiedHunks(patch: string): Hunk[] {
  const [header = "", ...parts] = patch.split(/^(@@ .*)\n/m);
  if (parts.length === 0) return header ? [{ text: header, start: null }] : [];
  return Array.from({ length: parts.length / 2 }, (_, index) => {
    const numbers = /^@@ -(\d{1,9})(?:,\d+)? \+(\d{1,9})\b/.exec(parts[2 * index] ?? "");
    return {
      text: (parts[2 * index + 1] ?? "").replace(/\n$/, ""),
      start: numbers && startAt(Number(numbers[1]), Number(numbers[2])),
    };
  });
}

function diffOf(hunks: Hunk[]): string {
  return hunks.map(({ text }) => text).join("\n@@\n");
}

export function editOf(path: string, hunks: Hunk[]): EditSubject {
  return { kind: "edit", path, diff: diffOf(hunks), starts: hunks.map(({ start }) => start) };
}

export function editOfFiles(files: FileChange[]): EditSubject {
  const sections = files.map(({ action, path, movedTo, hunks }) => {
    const heading = `@ ${action} ${path}${movedTo ? `, moved to ${movedTo}` : ""}`;
    return hunks.length > 0 ? `${heading}\n${diffOf(hunks)}` : heading;
  });
  return {
    kind: "edit",
    path: files.map(({ path }) => path).join(", "),
    diff: sections.join("\n"),
    starts: files.flatMap(({ hunks }) => hunks.map(({ start }) => start)),
  };
}

/** Reads a unified diff that may cover several files, each under a line `Index: PATH`. */
export function editOfUnified(path: string, patch: string): EditSubject {
  const [preamble, ...parts] = patch.split(/^Index: (.*)\n/m);
  if (preamble || parts.length <= 2) return editOf(path, unifiedHunks(patch));
  const files = Array.from({ length: parts.length / 2 }, (_, index) => {
    const section = (parts[2 * index + 1] ?? "").replace(/\n+$/, "\n");
    const hunks = unifiedHunks(section).filter(({ start }) => start);
    return { action: actionIn(section), path: parts[2 * index] ?? "", hunks };
  });
  return { ...editOfFiles(files), path };
}

function actionIn(patch: string): string {
  if (/^@@ -0,0 /m.test(patch)) return "add";
  return /^@@ \S+ \+0,0 /m.test(patch) ? "delete" : "update";
}

/** Cuts a diff at the end of a line, and says how many lines are left out. */
export function shortened(edit: EditSubject, maxLength: number): EditSubject {
  if (edit.diff.length <= maxLength) return edit;
  const end = edit.diff.lastIndexOf("\n", maxLength);
  const kept = end < 0 ? [] : edit.diff.slice(0, end).split("\n");
  while (kept.at(-1) === "@@") kept.pop();
  const leftOut = edit.diff.split("\n").length - kept.length;
  const hunks = kept.filter((line, index) => !line.startsWith("@") && (kept[index - 1] ?? "@").startsWith("@"));
  return {
    ...edit,
    diff: [...kept, `\\ ${leftOut} more lines`].join("\n"),
    starts: edit.starts?.slice(0, hunks.length),
  };
}
