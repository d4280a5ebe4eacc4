import * as v from "valibot";
import { log } from "../../system/log";
import type { Paths } from "../../system/paths";
import { readTextFile, writeTextFile } from "../../system/text-file";

/**
 * A receipt records what removal cannot work out from the settings. It holds none of their content, which may be
 * secret.
 */
const ReceiptSchema = v.object({
  agent: v.string(),
  folder: v.string(),
  /** The folders that set-up created, the innermost first. */
  madeFolders: v.array(v.string()),
  madeFile: v.boolean(),
  /** The length of a file that held no settings, only whitespace or comments. */
  blankLength: v.nullable(v.number()),
  empty: v.record(v.string(), v.string()),
  /** The version of Beckon that last wrote the hooks, and for which events. 0.1.0 noted neither. */
  version: v.optional(v.string()),
  events: v.optional(v.array(v.string())),
  /** The user has taken the hooks out, so no repair may put them back. */
  removed: v.optional(v.boolean()),
});
export type SetupRecord = v.InferOutput<typeof ReceiptSchema>;

function readReceipts(paths: Paths): SetupRecord[] {
  try {
    return v.parse(v.array(ReceiptSchema), JSON.parse(readTextFile(paths.receipts)?.text ?? "[]"));
  } catch {
    log(`${paths.receipts} is damaged and was ignored; removal may leave an empty settings file.`);
    return [];
  }
}

/** Returns a receipt for each config folder that should have the hooks. */
export function receiptsOf(paths: Paths): SetupRecord[] {
  return readReceipts(paths).filter(({ removed }) => !removed);
}

export function wereRemoved(paths: Paths, agent: string, folder: string): boolean {
  return readReceipts(paths).some((receipt) => receipt.removed && receipt.agent === agent && receipt.folder === folder);
}

export function findReceipt(paths: Paths, agent: string, folder: string): SetupRecord | undefined {
  return receiptsOf(paths).find((receipt) => receipt.agent === agent && receipt.folder === folder);
}

export function saveReceipt(paths: Paths, agent: string, folder: string, receipt: SetupRecord): void {
  const others = readReceipts(paths).filter((known) => known.agent !== agent || known.folder !== folder);
  const text = `${JSON.stringify([...others, receipt], null, 2)}\n`;
  writeTextFile(paths.receipts, { text, encoding: "utf-8" });
}
