// Finds a search's terms in a text, so that the command line and the page mark the same words.

/** These scripts put no spaces between words, so each of their characters counts as one. */
export const UNSPACED = "[\\u0e00-\\u0e7f\\u2e80-\\u9fff\\uac00-\\ud7af\\uf900-\\ufaff\\u{20000}-\\u{2ffff}]";
const ACCENTS = /[\u0300-\u036f]/g;
const LETTER = `(?!${UNSPACED})[\\p{L}\\p{N}]`;
const WORD_EDGE = `(?!(?<=${LETTER}\\p{M}?)${LETTER})`;
/** An accent or a skin tone may be a character of its own, and must stay with the one before it. */
const MARKS = "[\\p{M}\\p{Emoji_Modifier}]*";

/** Splits a query into words, and phrases in double quotes. Nothing else has a meaning, so no query is a syntax error. */
export function termsOf(query: string): string[] {
  return Array.from(query.replaceAll("\0", " ").matchAll(/"([^"]+)"|\S+/g), ([whole, phrase]) => phrase ?? whole);
}

/** Whether a term also finds the longer words that begin with it. A very short one would find too many. */
export function isPrefix(term: string): boolean {
  return /[\p{L}\p{N}]{3}$/u.test(term);
}

/** Like the index, this ignores case and accents. The result has the text's length, so that places carry over. */
function plain(text: string): string {
  return text.replace(/[^\0-@[-\x7f]/gu, (character) => {
    const base = character.toLowerCase().normalize("NFD").replace(ACCENTS, "");
    return base.length === character.length ? base : character;
  });
}

/** Like the index, this matches from the start of a word, and takes any punctuation between words for any other. */
function patternOf(term: string): string {
  const words = term.match(/[\p{L}\p{N}][\p{L}\p{N}\p{M}]*/gu);
  if (!words) return term.replace(/[$(-+.?[-^{-}]/g, "\\$&") + MARKS;
  const phrase = words.map((word) => [...word].join(MARKS) + MARKS).join("[^\\p{L}\\p{N}]{1,9}");
  return WORD_EDGE + phrase + (isPrefix(term) ? "" : WORD_EDGE);
}

/** Splits `text` around the query's terms. The parts with odd indexes are the matches. */
export function splitAtMatches(text: string, query: string): string[] {
  const patterns = termsOf(plain(query).replace(ACCENTS, ""))
    .filter((term) => term.trim() !== "")
    .sort((a, b) => b.length - a.length)
    .map(patternOf);
  if (patterns.length === 0) return [text];
  const parts: string[] = [];
  let end = 0;
  for (const { 0: found, index } of plain(text).matchAll(new RegExp(patterns.join("|"), "gu"))) {
    parts.push(text.slice(end, index), text.slice(index, index + found.length));
    end = index + found.length;
  }
  return [...parts, text.slice(end)];
}
