import { diffWordsWithSpace } from "diff";
import type { DiffLine } from "./parse-diff";
import type { Span } from "./spans";

/** Two lines that share less than this are different lines, and marking their words would only be noise. */
const LEAST_SHARED = 0.5;
/** These bound the time that one line can take. */
const CANDIDATES = 3;
const MOST_EDITS = 40;
const LONGEST_LINE = 2_000;

/** Pairs each added line with the removed line that it replaces, if any, and cuts both into same and changed words. */
export function changedWords(hunk: DiffLine[]): Map<DiffLine, Span[]> {
  const wordsByLine = new Map<DiffLine, Span[]>();
  let unpaired: DiffLine[] = [];
  for (const [index, line] of hunk.entries()) {
    if (line.kind === "same" || (line.kind === "removed" && hunk[index - 1]?.kind === "added")) unpaired = [];
    if (line.kind === "removed") unpaired.push(line);
    if (line.kind !== "added") continue;
    for (const [place, removed] of unpaired.slice(0, CANDIDATES).entries()) {
      const words = compare(removed.text, line.text);
      if (!words) continue;
      wordsByLine.set(removed, words.before).set(line, words.after);
      unpaired = unpaired.slice(place + 1);
      break;
    }
  }
  return wordsByLine;
}

function compare(before: string, after: string): { before: Span[]; after: Span[] } | null {
  if (before.length > LONGEST_LINE || after.length > LONGEST_LINE) return null;
  const words = diffWordsWithSpace(before, after, { maxEditLength: MOST_EDITS }) ?? [];
  const shared = words.reduce(
    (sum, { added, removed, value }) => sum + (added || removed ? 0 : value.trim().length),
    0,
  );
  if (shared === 0 || shared < LEAST_SHARED * Math.min(before.trim().length, after.trim().length)) return null;
  return {
    before: words.filter(({ added }) => !added).map(({ value, removed }) => ({ text: value, changed: removed })),
    after: words.filter(({ removed }) => !removed).map(({ value, added }) => ({ text: value, changed: added })),
  };
}
