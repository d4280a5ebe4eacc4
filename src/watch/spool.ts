// The spool is the folder in which the hook script leaves one file for each event. sink.ts applies and deletes them.
import { readdirSync, renameSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { byCode } from "../core/text";
import { unlessMissing } from "../system/errors";
import { makePrivateFolder } from "../system/paths";

const REJECTED_KEPT = 20;

export interface SpoolFile {
  name: string;
  path: string;
  size: number;
  /** When the hook began. The script has no clock of its own, so this is the time of its file. */
  at: number;
  writtenAt: number;
  /** The identity tells apart two files that had the same name. */
  identity: string;
}

/** A folder's files, oldest first. */
export function listFiles(folder: string): SpoolFile[] {
  const files = (unlessMissing(() => readdirSync(folder)) ?? []).flatMap((name) => {
    const path = join(folder, name);
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats?.isFile()) return [];
    const at = Math.min(stats.birthtimeMs || stats.mtimeMs, stats.mtimeMs);
    return { name, path, size: stats.size, at, writtenAt: stats.mtimeMs, identity: `${name}@${stats.mtimeMs}` };
  });
  // File times are only as fine as the kernel's tick. Within one, the later hook has the higher pid.
  return files.sort((a, b) => a.at - b.at || byNumbers(a.name, b.name));
}

/** A name is a pid and further numbers, with dots between. */
function byNumbers(a: string, b: string): number {
  const padded = (name: string): string => name.replace(/\d+/g, (digits) => digits.padStart(20, "0"));
  return byCode(padded(a), padded(b));
}

/** Keeps the latest bad files for a person to look at. */
export function setAside(file: SpoolFile, folder: string): void {
  makePrivateFolder(folder);
  renameSync(file.path, join(folder, `${Math.floor(file.at)}-${file.name}`.slice(0, 200)));
  for (const old of listFiles(folder).slice(0, -REJECTED_KEPT)) rmSync(old.path);
}
