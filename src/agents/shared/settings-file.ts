import type * as v from "valibot";
import { readTextFile } from "../../system/text-file";
import { parseRecord } from "./facts";

/**
 * Reads one of an agent's settings files. Returns null if it is missing or broken, since the agent then keeps its
 * defaults too.
 */
export function settingsIn<Output>(
  file: string,
  schema: v.GenericSchema<unknown, Output>,
  parse: (text: string) => unknown = Bun.JSONC.parse,
): Output | null {
  try {
    return parseRecord(schema, parse(readTextFile(file)?.text ?? "")) ?? null;
  } catch {
    return null;
  }
}
