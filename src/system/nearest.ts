import { distance } from "fastest-levenshtein";
import type { ProjectLocation } from "../core/folders";
import { folded, oneLine } from "../core/text";

const MOST_NAMED = 3;
const LONGEST_NAME = 200;

/** A sentence that offers the known names which are nearest to a typed one, with a space in front. Empty if none is known. */
export function nearestNames(typed: string, known: Iterable<string>): string {
  const wanted = folded(typed).slice(-LONGEST_NAME);
  // A name of which the typed one is a part is nearer than any misspelling.
  const away = (name: string): number => (name.includes(wanted) ? 0 : distance(wanted, name.slice(-LONGEST_NAME)));
  const names = [...new Set(known)]
    .filter(Boolean)
    .map((name) => ({ name, away: away(folded(name)) }))
    .sort((a, b) => a.away - b.away)
    .slice(0, MOST_NAMED)
    .map(({ name }) => oneLine(name, LONGEST_NAME));
  return names.length > 0 ? ` The nearest: ${names.join(", ")}.` : "";
}

export function isMisspelling(typed: string, name: string): boolean {
  return typed.length < LONGEST_NAME && distance(folded(typed), folded(name)) <= 2;
}

/** What to say of a name or folder that none of these places is in. */
export function noSuchProject(wanted: string, places: ProjectLocation[]): string {
  const known = places.map(({ project, cwd }) => (wanted.includes("/") ? cwd : project) ?? "");
  return `No project matches "${oneLine(wanted, 200)}".${nearestNames(wanted, known)}`;
}
