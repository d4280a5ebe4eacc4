// Registers and removes the login service, through this system's service manager.
import { existsSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { messageOf } from "../system/errors";
import { type Environment, type Paths, tilde } from "../system/paths";
import { readTextFile, writeTextFile } from "../system/text-file";
import { executableOf } from "./app";
import { launchd } from "./launchd";
import { type InstallRecord, makeFolder } from "./record";
import type { Refusal, ServiceManager } from "./service";
import { systemd } from "./systemd";

export function managerOf({ system }: InstallRecord): ServiceManager {
  return system === "darwin" ? launchd : systemd;
}

/** Returns the login service's file, or null if there is none. */
export function serviceFile({ service }: InstallRecord): string | null {
  return service && existsSync(service.file) ? service.file : null;
}

export function describeRefusal(record: InstallRecord, { error, advice }: Refusal): string {
  return `${managerOf(record).kind} could not be used: ${error} ${advice}`;
}

/** Makes Beckon start at login, where the system can. `changed` is true if the service is new or differs. */
export async function registerService(
  record: InstallRecord,
  paths: Paths,
  env: Environment,
): Promise<{ changed: boolean; refusal: Refusal | null }> {
  const manager = managerOf(record);
  if (!(await manager.isAvailable())) return { changed: false, refusal: null };
  const file = record.service?.file ?? manager.fileIn(env);
  const text = manager.render({
    command: record.app ? [executableOf(record.app)] : [paths.binary, "daemon", "--log"],
    env: { BECKON_HOME: paths.home, PATH: record.path },
  });
  let before: string | undefined;
  try {
    before = readTextFile(file)?.text;
    if (before !== text) {
      for (const folder of [dirname(file), ...manager.sideFolders(file)]) makeFolder(record, folder);
      writeTextFile(file, { text, encoding: "utf-8" });
    }
  } catch (error) {
    // Other installers sometimes leave the folder owned by root.
    const advice = `Make ${tilde(dirname(file))} writable, then run the installer again.`;
    return { changed: false, refusal: { error: `${messageOf(error).replace(/\.$/, "")}.`, advice } };
  }
  record.service = { kind: manager.kind, file };
  if (before === text) return { changed: false, refusal: null };
  return { changed: true, refusal: await manager.load(file, before === undefined) };
}

export async function unregisterService(record: InstallRecord): Promise<void> {
  if (!record.service) return;
  await managerOf(record).unload();
  rmSync(record.service.file, { force: true });
  record.service = null;
}
