import { LONGEST_LINE } from "./jsonl-file";

/** Yields a stream's whole lines. An unfinished last line is dropped. */
export async function* linesOf(stream: ReadableStream<Uint8Array>): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let unfinished = "";
  for await (const bytes of stream) {
    const [first = "", ...rest] = decoder.decode(bytes, { stream: true }).split("\n");
    const lines = [unfinished + first, ...rest];
    unfinished = lines.pop() ?? "";
    if (unfinished.length > LONGEST_LINE) throw new Error("A line is longer than the limit of 64 MB.");
    yield* lines;
  }
}
