import { readdirSync, readFileSync } from "node:fs";
import { jsonOrNull } from "../../system/json";
import { readTextFile } from "../../system/text-file";
import { type Loose, loose } from "./fields";

/** A JSON file that holds history. It throws if that cannot be read, so that the user is told. */
export function documentAt(path: string): Loose {
  return loose(JSON.parse(readFileSync(path, "utf8").trim()));
}

/** A small file that only says more about history. Empty if it is missing or cannot be read. */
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

export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}
