/** Joins a command's words into one text. A lone `-` reads standard input. */
export async function textOf(words: string[]): Promise<string> {
  const given = words.join(" ");
  return given === "-" ? Bun.stdin.text() : given;
}
