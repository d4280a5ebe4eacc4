// The one parser of terminal escape sequences, by the grammar of ECMA-48.

// biome-ignore-start lint/suspicious/noControlCharactersInRegex: these patterns exist to find them
const CONTROL_STRING = /(?:\x1b[\]PX^_]|[\x90\x98\x9d-\x9f])[^\x07\x1b\x9c]*(?:\x07|\x1b\\|\x9c)/;
const CONTROL_SEQUENCE = /(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]/;
const SHORT_SEQUENCE = /\x1b[ -/]*[0-~]|[\x0e\x0f]/;
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: see above

const ESCAPE = new RegExp(`(${CONTROL_STRING.source}|${CONTROL_SEQUENCE.source}|${SHORT_SEQUENCE.source})`, "g");

export type Token = { text: string } | { escape: string };

/** Splits a terminal's output into runs of text and whole escape sequences. */
export function tokenize(output: string): Token[] {
  const tokens: Token[] = [];
  for (const [index, part] of output.split(ESCAPE).entries()) {
    if (index % 2 === 1) tokens.push({ escape: part });
    else if (part !== "") tokens.push({ text: part });
  }
  return tokens;
}

export function withoutEscapes(text: string): string {
  return text.replace(ESCAPE, "");
}
