import { existsSync, lstatSync, readlinkSync, rmSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { unlessMissing } from "../system/errors";
import { type Environment, type Paths, userHome } from "../system/paths";
import type { InstallRecord } from "./record";

function isOwnLink(link: string, paths: Paths): boolean {
  return Boolean(unlessMissing(() => lstatSync(link))?.isSymbolicLink()) && readlinkSync(link) === paths.binary;
}

/**
 * Links the program into one of the user's own folders that is on PATH already, and says whether
 * `beckon` can now be found. Shell profiles are never edited.
 */
export function putOnPath(record: InstallRecord, paths: Paths, env: Environment): boolean {
  const folders = (env.PATH ?? "").split(":").map((folder) => folder.replace(/\/+$/, ""));
  if (folders.includes(dirname(paths.binary))) return true;
  if (record.link) return isOwnLink(record.link, paths);
  for (const folder of [".local/bin", "bin"].map((name) => join(userHome(env), name))) {
    if (!folders.includes(folder) || !existsSync(folder)) continue;
    const link = join(folder, "beckon");
    try {
      if (!isOwnLink(link, paths)) symlinkSync(paths.binary, link);
      record.link = link;
      return true;
    } catch {
      // The name is taken, or the folder is read-only.
    }
  }
  return false;
}

export function takeOffPath(record: InstallRecord, paths: Paths): void {
  if (record.link && isOwnLink(record.link, paths)) rmSync(record.link);
  record.link = null;
}
