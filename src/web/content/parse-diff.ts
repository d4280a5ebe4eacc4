// Reads an edit's diff, or git's, into files, hunks and numbered lines. No line of an edit is ever left out.
import type { HunkStart, Subject } from "../../core/model/answer";

export interface DiffLine {
  kind: "added" | "removed" | "same" | "note";
  text: string;
  /** A removed line has its number in the old file, and any other in the new. */
  number: number | null;
}

export interface FileDiff {
  path: string;
  /** What happens to the file as a whole, such as "new file". */
  change: string | null;
  hunks: DiffLine[][];
  added: number;
  removed: number;
}

type Edit = Omit<Extract<Subject, { kind: "edit" }>, "kind">;

const KINDS: Record<string, DiffLine["kind"]> = { "+": "added", "-": "removed", " ": "same", "": "same" };
const CHANGES = new Map([
  ["add", "new file"],
  ["delete", "deleted"],
  ["update", null],
]);
const HUNK_HEADER = /^@@ -(\d+)\S* \+(\d+).*$/gm;

export function filesOfEdit({ path, diff, starts = [] }: Edit): FileDiff[] {
  const unused = [...starts];
  const parts = diff.startsWith("@ ") ? diff.split(/\n(?=@ )/) : [diff];
  return parts.map((part) => {
    const [header = "", type = "", named = path] = /^@ (\w+) ([^\n]*)\n?/.exec(part) ?? [];
    const [file = named, movedTo] = header ? named.split(/, moved to (.*)/s) : [];
    const bodies = part.slice(header.length).split("\n@@\n").filter(Boolean);
    const hunks = bodies.map((body) => linesOf(body, unused.shift() ?? null));
    const countOf = (wanted: string): number => hunks.flat().filter(({ kind }) => kind === wanted).length;
    const change = movedTo ? `moved to ${movedTo}` : CHANGES.has(type) ? CHANGES.get(type) : type;
    return { path: file, change: change || null, hunks, added: countOf("added"), removed: countOf("removed") };
  });
}

function linesOf(body: string, start: HunkStart | null): DiffLine[] {
  const lines = body.split("\n");
  // In a file with Windows line ends, a code at the end of every line would only be noise.
  const isWindows = lines.length > 1 && lines.every((line) => line.endsWith("\r") || line.startsWith("\\"));
  const next = start && { ...start };
  return lines.map((line) => {
    const kind = KINDS[line[0] ?? ""];
    if (!kind) return { kind: "note", text: line.replace(/^\\ /, ""), number: null };
    const number = next && (kind === "removed" ? next.old : next.new);
    if (next && kind !== "added") next.old += 1;
    if (next && kind !== "removed") next.new += 1;
    return { kind, text: line.slice(1, isWindows ? -1 : undefined), number };
  });
}

/** Reads what `git diff` prints for one file. */
export function fileOfPatch({ path, diff: patch }: { path: string; diff: string }): FileDiff {
  const bodyAt = patch.includes("\n@@ ") ? patch.indexOf("\n@@ ") + 1 : patch.length;
  const body = patch.slice(bodyAt).replace(/\n$/, "");
  const starts = Array.from(body.matchAll(HUNK_HEADER), ([, before, after]) => ({
    old: Number(before),
    new: Number(after),
  }));
  const diff = body.replace(/(^|\n)@@ [^\n]*/g, "$1@@").replace(/^@@\n?/, "");
  const [file = { hunks: [], added: 0, removed: 0 }] = filesOfEdit({ path, diff, starts });
  return { ...file, path, change: changeIn(patch.slice(0, bodyAt)) };
}

function changeIn(header: string): string | null {
  const changes = [
    /^new file/m.test(header) && "new file",
    /^deleted file/m.test(header) && "deleted",
    /^rename from (.*)/m.exec(header)?.[1]?.replace(/^/, "moved from "),
    /^new mode/m.test(header) && "mode changed",
    /^Binary files/m.test(header) && "binary",
  ];
  return changes.filter(Boolean).join(", ") || null;
}
