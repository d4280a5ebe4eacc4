import { closeSync, fstatSync, readSync } from "node:fs";
import { unlessMissing } from "./errors";
import { CHUNK_BYTES, LINE_FEED, openToRead } from "./jsonl-file";

/** Yields a file's JSON lines that end before offset `before`, last first, each with the offset at which it starts. */
export function* recordsBackwards(path: string, before = Infinity): Generator<{ record: unknown; offset: number }> {
  const file = unlessMissing(() => openToRead(path));
  if (file === null) return;
  try {
    let position = Math.min(before, fstatSync(file).size);
    let tail: Buffer[] = [];
    while (position > 0) {
      let chunk = Buffer.alloc(Math.min(CHUNK_BYTES, position));
      position -= chunk.length;
      readSync(file, chunk, 0, chunk.length, position);
      for (let feed = chunk.lastIndexOf(LINE_FEED); feed >= 0; feed = chunk.lastIndexOf(LINE_FEED)) {
        yield* parsed([chunk.subarray(feed + 1), ...tail], position + feed + 1);
        chunk = chunk.subarray(0, feed);
        tail = [];
      }
      tail.unshift(chunk);
    }
    yield* parsed(tail, 0);
  } finally {
    closeSync(file);
  }
}

function parsed(parts: Buffer[], offset: number): { record: unknown; offset: number }[] {
  try {
    return [{ record: JSON.parse(Buffer.concat(parts).toString().trim()), offset }];
  } catch {
    return [];
  }
}
