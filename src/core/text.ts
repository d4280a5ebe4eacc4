// Core is the pure part of Beckon: it does no I/O, reads no clock and imports nothing else, so even the page can use
// it. model/ has the shapes that all layers share, state/ the state machine, and display/ the words that surfaces show.
// The files at the top are helpers for text (this one), escape sequences, screens, keys, durations and folder paths.
import { withoutEscapes } from "./escapes";

const UNPRINTABLE = /[\p{Cc}\p{Bidi_Control}]/gu;

/** Makes text safe for a terminal or a banner: one line, with no escapes and no direction overrides. */
export function oneLine(text: string, maxLength = Infinity): string {
  // Most text needs no cleaning, and a short command feels the cost of compiling these patterns.
  if (!/[^ -~]| {2}/.test(text)) return clip(text.trim(), maxLength);
  const plain = withoutEscapes(text).replace(/\s/g, " ").replace(UNPRINTABLE, "").replace(/ {2,}/g, " ");
  return clip(plain.trim(), maxLength);
}

/** Matches controls, direction marks, invisible characters and false spaces, but not line breaks or tabs. */
export const HIDDEN = /((?![\n\t ])[\p{Cc}\p{Cf}\p{Cs}\p{Z}\p{Default_Ignorable_Code_Point}\u2800])/gu;

export function codePointOf(character: string): string {
  return `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;
}

/** Spells out whatever would be unseen, or would change how the rest is seen, in text that a person has to approve. */
export function reveal(text: string): string {
  return text.replace(HIDDEN, (character) => `<${codePointOf(character)}>`);
}

export function clip(text: string, maxLength: number): string {
  if (text.length <= maxLength) return text;
  const kept = text.slice(0, maxLength - 1).replace(/[\ud800-\udbff]$/, "");
  return `${kept}…`;
}

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}

/** A span of time in its largest unit: `45s`, `12m`, `3h`, `2d`. */
export function shortDuration(ms: number): string {
  const seconds = Math.max(0, Math.floor(ms / 1000));
  if (seconds < 60) return `${seconds}s`;
  if (seconds < 3600) return `${Math.floor(seconds / 60)}m`;
  return seconds < 86_400 ? `${Math.floor(seconds / 3600)}h` : `${Math.floor(seconds / 86_400)}d`;
}

/** Quotes one word for a POSIX shell. */
export function shellWord(word: string): string {
  return /^(--[\w-]+=)?[\w@%+:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Makes text safe for a terminal, and keeps its line breaks and tabs. */
export function withoutControls(text: string): string {
  return withoutEscapes(text).replace(UNPRINTABLE, (found) => (found === "\n" || found === "\t" ? found : ""));
}

/** Orders ids, keys and ISO times. `localeCompare` would load megabytes of tables to do it. */
export function byCode(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}

/** Prepares a name for comparison. Case does not count, and a keyboard and a Mac's disk spell accents differently. */
export function folded(name: string): string {
  return name.toLowerCase().normalize();
}

/** Escapes the three entities that Slack and notification servers decode. They need not know any other. */
export function escapeMarkup(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}
