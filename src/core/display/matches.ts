// Finds a search's terms in a text, so that the command line and the page mark the same words.

/** Splits a query into words, and phrases in double quotes. Nothing else has a meaning, so no query is a syntax error. */
export function termsOf(query: string): string[] {
  return Array.from(query.replaceAll("\0", " ").matchAll(/"([^"]+)"|\S+/g), ([whole, phrase]) => phrase ?? whole);
}

/** Like the index, this ignores case and accents. The result has the text's length, so that places carry over. */
function plain(text: string): string {
  return text.replace(/[^\0-@[-\x7f]/gu, (character) => {
    const base = character.toLowerCase().normalize("NFD").replace(/\p{M}/gu, "");
    return base.length === character.length ? base : character;
  });
}

/** Splits `text` around the query's terms. The parts with odd indexes are the matches. */
export function splitAtMatches(text: string, query: string): string[] {
  const patterns = termsOf(plain(query))
    .sort((a, b) => b.length - a.length)
    .map(
      (term) => term.match(/[\p{L}\p{N}]+/gu)?.join("[^\\p{L}\\p{N}]{1,9}") ?? term.replace(/[$(-+.?[-^{-}]/g, "\\$&"),
    );
  if (patterns.length === 0) return [text];
  const parts: string[] = [];
  let end = 0;
  for (const { 0: found, index } of plain(text).matchAll(new RegExp(patterns.join("|"), "gu"))) {
    parts.push(text.slice(end, index), text.slice(index, index + found.length));
    end = index + found.length;
  }
  return [...parts, text.slice(end)];
}
