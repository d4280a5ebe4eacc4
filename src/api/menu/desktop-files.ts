// The menu's actions that hand something to the desktop: the clipboard, the file manager, an editor, System Settings.
import { existsSync } from "node:fs";
import { extname } from "node:path";
import { CONFIG_TEMPLATE } from "../../system/config";
import { Failure } from "../../system/errors";
import { opener } from "../../system/open";
import { pathExists } from "../../system/project-folders";
import { writeTextFile } from "../../system/text-file";
import type { Machine } from "../../terminals/terminal";

const OPEN_MS = 10_000;

async function runOrThrow(machine: Machine, command: string[], input?: string): Promise<void> {
  // Without a UTF-8 locale, as at login, pbcopy garbles everything but ASCII.
  const { outcome, stderr } = await machine.run(command, {
    input,
    limitMs: OPEN_MS,
    env: input ? { LC_ALL: "en_US.UTF-8" } : {},
  });
  if (outcome !== "ok") throw new Failure("failed", stderr || `${command[0]} failed.`);
}

export function copyText(machine: Machine, text: string): Promise<void> {
  return runOrThrow(machine, ["pbcopy"], text);
}

export async function openFolder(machine: Machine, folder: string): Promise<void> {
  if (!(await pathExists(folder))) throw new Failure("not_found", `${folder} no longer exists.`);
  // To macOS a folder with an extension may be an app, which opening would run.
  const reveal = machine.platform === "darwin" && extname(folder) !== "" ? ["-R"] : [];
  await runOrThrow(machine, [opener(machine.platform), ...reveal, folder]);
}

export async function openSettings(machine: Machine, file: string): Promise<void> {
  if (!existsSync(file)) writeTextFile(file, { text: CONFIG_TEMPLATE, encoding: "utf-8" });
  await runOrThrow(machine, [opener(machine.platform), ...(machine.platform === "darwin" ? ["-t"] : []), file]);
}

export async function openNotificationSettings(machine: Machine): Promise<void> {
  if (machine.platform !== "darwin")
    throw new Failure("failed", "Beckon can open these settings only on a Mac. Use your desktop's own.");
  await runOrThrow(machine, ["open", "x-apple.systempreferences:com.apple.Notifications-Settings.extension"]);
}
