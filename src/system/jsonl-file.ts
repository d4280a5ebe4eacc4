// What every reader of agents' JSONL files has in common.

export const LINE_FEED = 0x0a;
export const CARRIAGE_RETURN = 0x0d;
export const CLOSING_BRACE = 0x7d;

/** A longer line is skipped, or refused. */
export const LONGEST_LINE = 64_000_000;

/** A chunk is small enough to stay in the processor's cache, and to give the event loop its turns. */
export const CHUNK_BYTES = 256 * 1024;

const SEAL_BYTES = 256;

/** Opens a file without blocking. An agent chose the path, and if it were a pipe a plain open would wait for ever. */
export function openToRead(path: string): number {
  // `node:fs` loads only now, because `beckon status` imports this file for LONGEST_LINE and would take 2 ms longer.
  const { constants, openSync } = process.getBuiltinModule("node:fs");
  return openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
}

/** Hashes the last bytes before `offset`. This seal changes if the file has shrunk or been rewritten. */
export function sealOf(read: (into: Buffer, position: number) => number, offset: number): string {
  const last = Buffer.alloc(Math.min(SEAL_BYTES, offset));
  return Bun.hash(last.subarray(0, read(last, offset - last.length))).toString(36);
}
