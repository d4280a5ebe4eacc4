import { count } from "../../core/text";

const END_LINES = 2;
const END_LENGTH = 72;

export interface Ends {
  start: string;
  /** Words for what is left out, such as "36 more lines". If nothing is, all of the command is in `start`. */
  gap: string | null;
  end: string;
}

/** A long command's two ends, which get the same room, because the worst of a command is often its last part. */
export function endsOf(command: string): Ends {
  const text = command.trim();
  const lines = text.split("\n");
  const start = [
    ...lines
      .slice(0, END_LINES)
      .join("\n")
      .slice(0, 2 * END_LENGTH),
  ]
    .slice(0, END_LENGTH)
    .join("");
  const end = lastPartOf(text);
  const between = text.slice(start.length, -end.length);
  if (between.trim() === "")
    return { start: text.replace(/\n\s*\n/g, "\n").replace(/\s{40,}/g, " … "), gap: null, end: "" };
  const wholeLines = between.split("\n").length - 2;
  return { start, gap: wholeLines > 0 ? count(wholeLines, "more line") : count(between.length, "more character"), end };
}

/** The last lines that fit, or else the end of the very last. Blank lines cannot push it out of sight. */
export function lastPartOf(command: string): string {
  const lines = command.trimEnd().split("\n");
  const both = lines.slice(-END_LINES).join("\n");
  if (both.length <= END_LENGTH) return both.replace(/^\s*\n/, "");
  return [...(lines.at(-1) ?? "").slice(-2 * END_LENGTH)].slice(-END_LENGTH).join("");
}
