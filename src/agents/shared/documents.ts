// Reads an agent's files whole or in part, without a schema.
import { closeSync, readdirSync, readFileSync, readSync } from "node:fs";
import { jsonOrNull } from "../../system/json";
import { openToRead } from "../../system/jsonl-file";
import { readTextFile } from "../../system/text-file";
import { type Loose, loose } from "./fields";

/** Reads a JSON file that holds history. Throws if it cannot be read, so that the user is told. */
export function documentAt(path: string): Loose {
  return loose(JSON.parse(readFileSync(path, "utf8").trim()));
}

/** Reads a small file that history can do without. Returns an empty text if it is missing or cannot be read. */
export function textIfAny(path: string): string {
  try {
    return readTextFile(path)?.text ?? "";
  } catch {
    return "";
  }
}

export function documentIfAny(path: string): Loose {
  return loose(jsonOrNull(textIfAny(path)));
}

/** Reads up to `length` bytes of a file, from `position` or else from its start. */
export function bytesOf(path: string, length: number, position: number | null = null): Buffer {
  using cleanup = new DisposableStack();
  const file = cleanup.adopt(openToRead(path), closeSync);
  const bytes = Buffer.alloc(length);
  return bytes.subarray(0, readSync(file, bytes, 0, length, position));
}

export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}
