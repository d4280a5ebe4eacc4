// The menu bar app as a process: finding it, opening it and ending it.
import { readFileSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { Failure, unlessMissing } from "../system/errors";
import type { Paths } from "../system/paths";
import { appleProgram } from "../system/platform";
import { pollUntil } from "../system/poll";
import { signalAll } from "../system/processes";
import { run } from "../system/run";
import { systemProcesses } from "../system/system-processes";
import { complaintOf, SERVICE_LIMIT } from "./service";

const LAUNCH_MS = 5_000;
const QUIT_MS = 5_000;
const POLL_MS = 50;
/** `ps` gives start times in whole seconds. */
const CLOCK_SLACK_MS = 2_000;

interface RunningApp {
  pid: number;
  holdsLock: boolean;
}

export function executableOf(app: string): string {
  return join(app, "Contents/MacOS/Beckon");
}

/**
 * The lock file names the app wherever it was started from, and however `ps` spells its path. The file outlives the
 * app, so its pid counts only for a process of that name which is older than the file.
 */
export async function runningApps(app: string, { appLock }: Paths): Promise<RunningApp[]> {
  const processes = await systemProcesses().all();
  const lock = unlessMissing(() => ({ pid: Number(readFileSync(appLock, "utf8")), at: statSync(appLock).mtimeMs }));
  const executable = executableOf(app);
  const spellings = [executable, unlessMissing(() => realpathSync(executable))];
  return processes.flatMap(({ pid, program, startedAt }) => {
    const holdsLock = pid === lock?.pid && startedAt <= lock.at + CLOCK_SLACK_MS && program.endsWith(executableOf("."));
    return holdsLock || spellings.includes(program) ? { pid, holdsLock } : [];
  });
}

export async function appAppears(app: string, paths: Paths): Promise<boolean> {
  return (await pollUntil(LAUNCH_MS, async () => (await runningApps(app, paths)).length > 0, POLL_MS)) ?? false;
}

/** Returns the system's error, or null on success. */
export async function openApp(app: string, paths: Paths): Promise<string | null> {
  const opened = await run(
    [appleProgram("/usr/bin/open"), "-g", "--env", `BECKON_HOME=${paths.home}`, app],
    SERVICE_LIMIT,
  );
  return opened.outcome === "ok" ? null : complaintOf(opened);
}

/** Returns once every copy has gone. A copy that is stuck is killed. */
export async function quitApp(app: string, paths: Paths): Promise<void> {
  for (const signal of ["SIGTERM", "SIGKILL"] as const) {
    const noneLeft = async (): Promise<boolean> => {
      const apps = await runningApps(app, paths);
      signalAll(apps, signal);
      return apps.length === 0;
    };
    if (await pollUntil(QUIT_MS, noneLeft, POLL_MS)) return;
  }
  throw new Failure("not_stopped", "The menu bar app did not quit. End it in Activity Monitor, then try again.");
}
