// Builds what the user is shown of a request: the diff of an edit, and notes on the rest of a call's input.
import { readFile, realpath, stat } from "node:fs/promises";
import { codeOf } from "../../system/errors";
import { BRIEF_MS, inProjectFolder } from "../../system/project-folders";
import { mayShow, scopeOf } from "../../system/scope";
import { type Hunk, hunksBetween, placed } from "./diffs";

const MAX_COMPARED_BYTES = 1_000_000;

/** What a file holds before it is changed. */
export type FileContent = { text: string; isInProject: boolean } | "missing" | "unknown";

export function contentOfFile(path: string, cwd: string | undefined): Promise<FileContent> {
  async function read(): Promise<FileContent> {
    const real = await realpath(path);
    const scope = cwd ? await scopeOf(cwd).catch(() => null) : null;
    const stats = await stat(real);
    if (!stats.isFile() || stats.size > MAX_COMPARED_BYTES) return "unknown";
    return { text: await readFile(real, "utf8"), isInProject: scope !== null && mayShow(scope, real) };
  }
  return inProjectFolder(path, read, BRIEF_MS).catch((error) => (codeOf(error) === "ENOENT" ? "missing" : "unknown"));
}

function textToShow(present: FileContent, forOwner: boolean): string | null {
  return typeof present === "object" && (present.isInProject || forOwner) ? present.text : null;
}

/** What writing `content` to a file would change, with a note if its present content cannot be shown. */
export function overwrite(
  present: FileContent,
  content: string,
  forOwner: boolean,
): { hunks: Hunk[]; notes: string[] } {
  const text = textToShow(present, forOwner);
  if (text !== null) return { hunks: hunksBetween(text, content), notes: [] };
  const note = present === "missing" ? "Creates the file." : "Replaces all that the file holds.";
  return { hunks: hunksBetween("", content), notes: [note] };
}

/** What replacing a passage would change. The hunks have line numbers only if the file holds the passage just once. */
export function replacement(present: FileContent, before: string, after: string, forOwner: boolean): Hunk[] {
  const text = textToShow(present, forOwner)?.replaceAll("\r\n", "\n") ?? "";
  const at = text.indexOf(before);
  const isUnique = before !== "" && at >= 0 && !text.includes(before, at + 1);
  return placed(hunksBetween(before, after), isUnique ? text.slice(0, at).split("\n").length - 1 : null);
}

/** A call's input as a line for each field, but for those that are `shown` already. */
export function notesOn(input: Record<string, unknown>, shown: string[] = []): string[] {
  return Object.entries(input)
    .filter(([name, value]) => !shown.includes(name) && value !== false && value !== null && value !== undefined)
    .map(([name, value]) => `${name}: ${typeof value === "string" ? value : JSON.stringify(value)}`);
}
