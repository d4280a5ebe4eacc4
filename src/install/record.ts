// Installing and removing Beckon. The install record in this file says what the installer did, and the other files act
// on it. swap.ts replaces the program and the app, symlink.ts puts `beckon` on PATH, and remove.ts lists what to delete.
// login.ts sets up the login service through a ServiceManager (service.ts), which is launchd.ts or systemd.ts.
// launch.ts starts and ends that service and the menu bar app (app.ts).
import { existsSync, mkdirSync, rmdirSync } from "node:fs";
import { dirname } from "node:path";
import * as v from "valibot";
import { Failure } from "../system/errors";
import { type Paths, tilde } from "../system/paths";
import { readTextFile, writeTextFile } from "../system/text-file";

const RecordSchema = v.object({
  system: v.picklist(["darwin", "linux"]),
  /** `release:URL`, `repo:URL` or `checkout:PATH`: where upgrades come from. Empty means the build's own address. */
  source: v.string(),
  /** The user's PATH, which a login service lacks. */
  path: v.string(),
  wantsAgents: v.boolean(),
  wantsService: v.boolean(),
  /** Agents that an install has set up. If such an agent's hooks are gone, the user removed them. */
  agentsOffered: v.array(v.string()),
  service: v.nullable(v.object({ kind: v.picklist(["launchd", "systemd"]), file: v.string() })),
  app: v.nullable(v.string()),
  link: v.nullable(v.string()),
  madeFolders: v.array(v.string()),
});

/** What the installer did outside Beckon's own folder, and what the user chose. */
export type InstallRecord = v.InferOutput<typeof RecordSchema>;

export function readRecord(paths: Paths): InstallRecord | null {
  const text = readTextFile(paths.install)?.text;
  try {
    return text === undefined ? null : v.parse(RecordSchema, JSON.parse(text));
  } catch {
    throw new Failure("bad_file", `${tilde(paths.install)} is damaged. Delete it, then run the installer again.`);
  }
}

export function writeRecord(paths: Paths, record: InstallRecord): void {
  writeTextFile(paths.install, { text: `${JSON.stringify(record, null, 2)}\n`, encoding: "utf-8" });
}

/** Makes a folder and any above it, noting each so that uninstalling can take it away. */
export function makeFolder(record: InstallRecord, folder: string): void {
  if (existsSync(folder)) return;
  makeFolder(record, dirname(folder));
  mkdirSync(folder, { mode: 0o755 });
  record.madeFolders.push(folder);
}

/** Removes the deepest folders first. A folder that now holds something else stays. */
export function removeEmptyFolders(folders: string[]): void {
  for (const folder of folders.toSorted((a, b) => b.length - a.length)) {
    try {
      rmdirSync(folder);
    } catch {}
  }
}
