import { chmodSync } from "node:fs";
import { endJob } from "../install/launch";
import type { InstallRecord } from "../install/record";
import { Failure } from "../system/errors";
import { isLocked, tryLock } from "../system/lock";
import { type Paths, pathsFor } from "../system/paths";
import { pollUntil } from "../system/poll";
import { systemProcesses } from "../system/system-processes";
import { stopDaemon } from "./daemon-process";

/** The longest that a new daemon is given to take its lock. */
const LOCK_MS = 10_000;

/** Ends the daemon, and the app and the login service's job, which could start another. */
export async function shutDown(record: InstallRecord | null, paths: Paths): Promise<void> {
  // The daemon is stopped first, so that it ends in good order and is not killed with launchd's job.
  await stopDaemon(paths);
  if (record) await endJob(record, paths);
  // The app may have started a daemon at its last moment, which can be stopped only once it has the lock.
  if (record?.app) await pollUntil(LOCK_MS, async () => isLocked(paths.lock) || !(await hasYoungOrphan(paths)));
  await stopDaemon(paths);
}

/** Whether a daemon for this data folder has just been started by a process that has since exited. */
async function hasYoungOrphan(paths: Paths): Promise<boolean> {
  const table = systemProcesses();
  const orphans = (await table.all()).filter(
    ({ parent, startedAt }) => parent === 1 && Date.now() - startedAt < LOCK_MS,
  );
  const isOurDaemon = async ({ pid }: { pid: number }): Promise<boolean> =>
    (await table.commandLine(pid)).endsWith(" daemon --log") &&
    pathsFor(await table.environment(pid, ["BECKON_HOME", "HOME"])).home === paths.home;
  return (await Promise.all(orphans.map(isOurDaemon))).includes(true);
}

/** Shuts down, and holds the daemon's lock during `work`, so that not even an app opened meanwhile can start a daemon. */
export async function whileDown(record: InstallRecord, paths: Paths, work: () => Promise<void>): Promise<void> {
  const lock = await pollUntil(LOCK_MS, () => shutDown(record, paths).then(() => tryLock(paths.lock)));
  if (!lock) throw new Failure("not_stopped", "Something keeps starting the daemon. End that, then try again.");
  try {
    // On a first install the file is made here, without the daemon's umask.
    chmodSync(paths.lock, 0o600);
    await work();
  } finally {
    lock.release();
  }
}
