// Suggests known names for a name that was mistyped.
import { distance } from "fastest-levenshtein";
import type { ProjectLocation } from "../core/folders";
import { folded, oneLine } from "../core/text";

const MOST_NAMED = 3;
const LONGEST_NAME = 200;

/** Returns a sentence, with a space in front, that offers the nearest known names. It is empty if none is known. */
export function nearestNames(typed: string, known: Iterable<string>): string {
  const wanted = folded(typed).slice(-LONGEST_NAME);
  // A name of which the typed one is a part is nearer than any misspelling.
  const distanceTo = (name: string): number =>
    name.includes(wanted) ? 0 : distance(wanted, name.slice(-LONGEST_NAME));
  const names = [...new Set(known)]
    .filter(Boolean)
    .map((name) => ({ name, edits: distanceTo(folded(name)) }))
    .sort((a, b) => a.edits - b.edits)
    .slice(0, MOST_NAMED)
    .map(({ name }) => oneLine(name, LONGEST_NAME));
  return names.length > 0 ? ` The nearest: ${names.join(", ")}.` : "";
}

export function isMisspelling(typed: string, name: string): boolean {
  return typed.length < LONGEST_NAME && distance(folded(typed), folded(name)) <= 2;
}

/** Returns the message for a name or folder that none of these places is in. */
export function noSuchProject(wanted: string, places: ProjectLocation[]): string {
  const known = places.map(({ project, cwd }) => (wanted.includes("/") ? cwd : project) ?? "");
  return `No project matches "${oneLine(wanted, 200)}".${nearestNames(wanted, known)}`;
}
