// Finds the picture that an entry of a JSONL transcript names.
import { closeSync, readSync } from "node:fs";
import type { Image } from "../../core/model/conversation";
import { unlessMissing } from "../../system/errors";
import { jsonOrNull } from "../../system/json";
import { recordsBackwards } from "../../system/jsonl-backwards";
import { CHUNK_BYTES, LINE_FEED, LONGEST_LINE, openToRead } from "../../system/jsonl-file";
import type { DetailReader } from "./details";
import { addressOfPicture, type EarlierPicture } from "./pictures";

/** The search for a picture's bytes goes no further back than this, so that it never blocks the daemon. */
const SEARCHED_BYTES = 32_000_000;

export function jsonlImage(path: string | undefined, id: string, read: DetailReader): Image | undefined {
  const [offset, entry, index] = addressOfPicture(id);
  if (!path) return undefined;
  const picture = read(recordAt(path, offset), () => []).entries[entry]?.pictures?.[index];
  return picture && "findIn" in picture ? findBefore(path, offset, picture) : picture;
}

/** Returns null unless `offset` is where a record begins, since the rest of a line is never valid JSON. */
function recordAt(path: string, offset: number): unknown {
  const file = unlessMissing(() => openToRead(path));
  if (file === null) return null;
  using cleanup = new DisposableStack();
  cleanup.adopt(file, closeSync);
  const parts: Buffer[] = [];
  for (let position = offset; position < offset + LONGEST_LINE; position += CHUNK_BYTES) {
    const buffer = Buffer.alloc(CHUNK_BYTES);
    const chunk = buffer.subarray(0, readSync(file, buffer, 0, CHUNK_BYTES, position));
    const feed = chunk.indexOf(LINE_FEED);
    parts.push(feed < 0 ? chunk : chunk.subarray(0, feed));
    if (feed >= 0 || chunk.length < CHUNK_BYTES) return jsonOrNull(Buffer.concat(parts).toString().trim());
  }
  return null;
}

function findBefore(path: string, end: number, picture: EarlierPicture): Image | undefined {
  for (const { record, offset } of recordsBackwards(path, end)) {
    const image = picture.findIn(record);
    if (image !== undefined || end - offset > SEARCHED_BYTES) return image ?? undefined;
  }
  return undefined;
}
