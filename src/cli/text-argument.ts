/** A command's words as one text. `-` reads standard input. */
export async function textOf(words: string[]): Promise<string> {
  const given = words.join(" ");
  return given === "-" ? Bun.stdin.text() : given;
}
