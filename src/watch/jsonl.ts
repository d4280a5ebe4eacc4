import { isUtf8 } from "node:buffer";
import { closeSync, fstatSync, readSync } from "node:fs";
import type { FileCursor } from "../store/transcript-cursors";
import { unlessMissing } from "../system/errors";
import { isTooDeep, TOO_DEEP } from "../system/json";
import {
  CARRIAGE_RETURN,
  CHUNK_BYTES,
  CLOSING_BRACE,
  LINE_FEED,
  LONGEST_LINE,
  openToRead,
  sealOf,
} from "../system/jsonl-file";

export interface JsonlLimits {
  /** This many bytes are read before the event loop gets a turn. */
  chunk: number;
  /** A longer line is skipped. */
  line: number;
  /** Of a file that is new to the reader, only this much of the end is read. */
  backlog: number;
}

const LIMITS: JsonlLimits = { chunk: CHUNK_BYTES, line: LONGEST_LINE, backlog: 32_000_000 };

export interface JsonlHandlers {
  record(record: unknown): void;
  fault(reason: string): void;
}

/** Reads the records that are appended to one file, each byte once. */
export class JsonlReader {
  readonly #limits: JsonlLimits;
  #cursor: FileCursor;
  /** How far the file has been read. This is past the cursor by the length of an unfinished line. */
  #position: number;
  /**
   * The unfinished line, kept as bytes so that half a character is never decoded. It is null while a line is skipped.
   */
  #partial: Buffer[] | null = [];

  constructor(path: string, stored: FileCursor | null, limits: Partial<JsonlLimits> = {}) {
    this.#limits = { ...LIMITS, ...limits };
    this.#cursor = stored?.path === path ? stored : { path, inode: -1, offset: 0, seal: "" };
    this.#position = this.#cursor.offset;
  }

  get cursor(): FileCursor {
    return this.#cursor;
  }

  /** Reads to the end of the file. Calls must not overlap. */
  async read(handlers: JsonlHandlers): Promise<void> {
    const file = unlessMissing(() => openToRead(this.#cursor.path));
    if (file === null) return;
    try {
      const stats = fstatSync(file);
      if (!stats.isFile()) return;
      const { ino, size } = stats;
      const { inode, offset, seal } = this.#cursor;
      if (ino === inode && size === this.#position && size > offset) return;
      if (ino !== inode || size < this.#position || sealIn(file, offset) !== seal) this.#restart(file, ino, size);

      while (this.#position < size) {
        const chunk = Buffer.allocUnsafe(Math.min(this.#limits.chunk, size - this.#position));
        const length = readSync(file, chunk, 0, chunk.length, this.#position);
        if (length === 0) break;
        this.#split(chunk.subarray(0, length), handlers);
        if (this.#position < size) await new Promise(setImmediate);
      }
      this.#takeWholeRecord(handlers);
      if (this.#cursor.offset !== offset || this.#cursor.seal !== seal) {
        this.#cursor = { ...this.#cursor, seal: sealIn(file, this.#cursor.offset) };
      }
    } finally {
      closeSync(file);
    }
  }

  #restart(file: number, inode: number, size: number): void {
    // Reading starts one byte early, so that skipping the cut line never skips a whole one.
    const offset = Math.max(0, size - this.#limits.backlog - 1);
    this.#cursor = { ...this.#cursor, inode, offset, seal: sealIn(file, offset) };
    this.#position = offset;
    this.#partial = offset === 0 ? [] : null;
  }

  /** Splits bytes, not text: Unicode's other line breaks are legal inside JSON strings. */
  #split(chunk: Buffer, handlers: JsonlHandlers): void {
    let start = 0;
    while (start < chunk.length) {
      const feed = chunk.indexOf(LINE_FEED, start);
      const newline = feed < 0 ? chunk.indexOf(CARRIAGE_RETURN, start) : feed;
      const end = newline < 0 ? chunk.length : newline + 1;
      this.#partial?.push(chunk.subarray(start, end));
      this.#position += end - start;
      start = end;
      if (this.#partial && this.#position - this.#cursor.offset > this.#limits.line) {
        handlers.fault("a line is longer than the limit");
        this.#partial = null;
      }
      if (newline < 0) break;
      if (this.#partial) parseLine(Buffer.concat(this.#partial), handlers);
      this.#endLine();
    }
  }

  /** No prefix of a JSON object is valid JSON, so a last line that parses is complete even without its newline. */
  #takeWholeRecord(handlers: JsonlHandlers): void {
    if (this.#partial?.at(-1)?.at(-1) !== CLOSING_BRACE) return;
    if (parseLine(Buffer.concat(this.#partial), { record: handlers.record, fault: () => {} })) this.#endLine();
  }

  #endLine(): void {
    this.#partial = [];
    this.#cursor = { ...this.#cursor, offset: this.#position };
  }
}

/** Returns whether the line held a record. A record with a stray byte still counts, since it may end a turn. */
function parseLine(bytes: Buffer, handlers: JsonlHandlers): boolean {
  // Trimming also removes a byte-order mark and a carriage return.
  const line = bytes.toString().trim();
  if (line === "") return false;
  let record: unknown;
  try {
    record = JSON.parse(line);
  } catch {
    handlers.fault(line.includes("\0") ? "a line is not UTF-8 text" : "a line is not JSON");
    return false;
  }
  if (!isUtf8(bytes)) handlers.fault("a line is not UTF-8 text");
  if (isTooDeep(record)) handlers.fault(`a line is ${TOO_DEEP}`);
  else handlers.record(record);
  return true;
}

function sealIn(file: number, offset: number): string {
  return sealOf((into, position) => readSync(file, into, 0, into.length, position), offset);
}
