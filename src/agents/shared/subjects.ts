// Builds what the user is shown of a request: the diff of an edit, and notes on the rest of a call's input.
import { readFile, realpath, stat } from "node:fs/promises";
import { structuredPatch } from "diff";
import { codeOf } from "../../system/errors";
import { BRIEF_MS, inProjectFolder } from "../../system/project-folders";
import { mayShow, scopeOf } from "../../system/scope";

const MAX_COMPARED_BYTES = 1_000_000;
const DIFF_MS = 200;

/** A unified diff without its file header. Texts too different to compare quickly are shown whole. */
export function diffOf(before: string, after: string): string {
  const patch = structuredPatch("", "", before, after, "", "", { context: 3, timeout: DIFF_MS });
  const marked = (text: string, mark: string): string[] => text.split("\n").map((line) => mark + line);
  const hunks = patch?.hunks.map(({ lines }) => lines) ?? [[...marked(before, "-"), ...marked(after, "+")]];
  return hunks.map((lines) => lines.filter((line) => !line.startsWith("\\")).join("\n")).join("\n@@\n");
}

/** What a file holds before it is written. */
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

/** What writing `content` to a file would change, with a note if its present content cannot be shown. */
export function overwrite(present: FileContent, content: string, forOwner: boolean): { diff: string; notes: string[] } {
  if (typeof present === "object" && (present.isInProject || forOwner))
    return { diff: diffOf(present.text, content), notes: [] };
  const note = present === "missing" ? "Creates the file." : "Replaces all that the file holds.";
  return { diff: diffOf("", content), notes: [note] };
}

/** A call's input as a line for each field, but for those that are `shown` already. */
export function notesOn(input: Record<string, unknown>, shown: string[] = []): string[] {
  return Object.entries(input)
    .filter(([name, value]) => !shown.includes(name) && value !== false && value !== null && value !== undefined)
    .map(([name, value]) => `${name}: ${typeof value === "string" ? value : JSON.stringify(value)}`);
}

/** An agent's own unified diff, in the form that `diffOf` gives. */
export function withoutHeader(patch: string): string {
  const [header = "", ...hunks] = patch.split(/^@@ .*\n/m);
  return hunks.length > 0 ? hunks.map((hunk) => hunk.replace(/\n$/, "")).join("\n@@\n") : header;
}
