// Scans a JSONL file for the lines that matter. This is history's hottest path, so it searches bytes before it splits
// lines.
import { closeSync, readFileSync, readSync } from "node:fs";
import { jsonOrNull } from "../system/json";
import {
  CARRIAGE_RETURN,
  CHUNK_BYTES,
  CLOSING_BRACE,
  LINE_FEED,
  LONGEST_LINE,
  openToRead,
  sealOf,
} from "../system/jsonl-file";

const LARGEST_UNPACKED = 1_000_000_000;

const shared = Buffer.allocUnsafeSlow(CHUNK_BYTES);

/** A file's bytes, whether or not it is compressed. */
export interface Bytes extends Disposable {
  read(into: Buffer, at: number, position: number): number;
}

export function openBytes(path: string): Bytes {
  if (path.endsWith(".zst")) {
    // `node:zlib` loads only now, because it takes over 10 ms and few files are compressed.
    const { zstdDecompressSync } = process.getBuiltinModule("node:zlib");
    const whole = zstdDecompressSync(readFileSync(path), { maxOutputLength: LARGEST_UNPACKED });
    return {
      read: (into, at, position) => (position < whole.length ? whole.copy(into, at, position) : 0),
      [Symbol.dispose]() {},
    };
  }
  const file = openToRead(path);
  return {
    read: (into, at, position) => readSync(file, into, at, into.length - at, position),
    [Symbol.dispose]: () => closeSync(file),
  };
}

/** Returns the seal: a hash of the bytes before `offset`, which shows whether the file has been rewritten. */
export function sealIn(bytes: Bytes, offset: number): string {
  return sealOf((into, position) => bytes.read(into, 0, position), offset);
}

export function stillStartsWith(path: string, { offset, seal }: { offset: number; seal: string }): boolean {
  try {
    using bytes = openBytes(path);
    return sealIn(bytes, offset) === seal;
  } catch {
    return false;
  }
}

export interface Scan {
  from: number;
  /** The scan stops at the first line's end past this offset, so that a huge file is stored piece by piece. */
  until: number;
  /**
   * Returns the strings that a line must contain to be given to `onLine`, or null if the line at `offset` is wanted
   * anyway.
   */
  needles(offset: number): Buffer[] | null;
  /** `line` is valid only during the call. */
  onLine(line: Buffer, start: number, end: number): void;
  onOverlong(): void;
}

/** Returns the offset after the last whole line, and whether the file's end was reached. */
export function scanLines(bytes: Bytes, scan: Scan): { offset: number; finished: boolean } {
  let buffer = shared;
  let offset = scan.from;
  let filled = 0;
  // This is true inside a line that is too long to read.
  let skipping = false;
  while (offset < scan.until || skipping) {
    const count = bytes.read(buffer, filled, offset + filled);
    filled += count;
    const chunk = buffer.subarray(0, filled);
    const atEnd = count === 0;
    const whole = atEnd && isWholeRecord(chunk) ? filled : endOfLastLine(chunk);
    const start = skipping ? chunk.indexOf(LINE_FEED) + 1 : 0;
    if (whole > 0) {
      scanChunk(chunk.subarray(0, whole), start, offset, scan);
      skipping = false;
    }
    buffer.copyWithin(0, whole, filled);
    offset += whole;
    filled -= whole;
    if (atEnd) return { offset, finished: true };
    if (filled < buffer.length) continue;
    if (filled < LONGEST_LINE) buffer = Buffer.concat([buffer], 2 * filled);
    else {
      if (!skipping) scan.onOverlong();
      offset += filled;
      filled = 0;
      skipping = true;
    }
  }
  return { offset, finished: false };
}

/** Returns 0 if no line ends in the chunk. */
function endOfLastLine(chunk: Buffer): number {
  return chunk.lastIndexOf(LINE_FEED) + 1 || chunk.lastIndexOf(CARRIAGE_RETURN) + 1;
}

/** No part of a JSON object is one itself, so a last line that parses needs no newline to be complete. */
function isWholeRecord(rest: Buffer): boolean {
  return rest.at(-1) === CLOSING_BRACE && Boolean(jsonOrNull(rest.toString().trim()));
}

function scanChunk(chunk: Buffer, from: number, offset: number, { needles, onLine }: Scan): void {
  const newline = chunk.includes(LINE_FEED) ? LINE_FEED : CARRIAGE_RETURN;
  const give = (start: number, searchFrom: number): number => {
    const end = chunk.indexOf(newline, searchFrom) + 1 || chunk.length;
    onLine(chunk.subarray(start, end), offset + start, offset + end);
    return end;
  };
  // Each needle's next hit is remembered, so that no part of the chunk is searched twice for it.
  const hits: number[] = [];
  for (let position = from; position < chunk.length; ) {
    const sought = needles(offset + position);
    if (sought === null) {
      position = give(position, position);
      continue;
    }
    let next = Infinity;
    for (let index = 0; index < sought.length; index += 1) {
      let hit = hits[index] ?? -1;
      if (hit < position) hit = chunk.indexOf(sought[index] as Buffer, position);
      hits[index] = hit < 0 ? Infinity : hit;
      if (hit >= 0 && hit < next) next = hit;
    }
    if (next === Infinity) return;
    position = give(chunk.lastIndexOf(newline, next) + 1, next);
  }
}
