// What every reader of agents' JSONL files has in common.
import { constants, openSync } from "node:fs";

export const [LINE_FEED, CARRIAGE_RETURN, CLOSING_BRACE] = [0x0a, 0x0d, 0x7d];

/** A longer line is skipped, or refused. */
export const LONGEST_LINE = 64_000_000;

/** Small enough to stay in the processor's cache, and to give the event loop its turns. */
export const CHUNK_BYTES = 256 * 1024;

const SEAL_BYTES = 256;

/** An agent names the path. Were it a pipe, a plain open would wait for ever. */
export function openToRead(path: string): number {
  return openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
}

/** A hash of the bytes before `offset`, which shows a file that has shrunk or been rewritten. */
export function sealOf(read: (into: Buffer, position: number) => number, offset: number): string {
  const last = Buffer.alloc(Math.min(SEAL_BYTES, offset));
  return Bun.hash(last.subarray(0, read(last, offset - last.length))).toString(36);
}
