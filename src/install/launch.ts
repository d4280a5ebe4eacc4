// Starts and ends whatever runs the daemon. Each way that fails adds a sentence to `warnings`.
import type { Paths } from "../system/paths";
import { appAppears, openApp, quitApp, runningApps } from "./app";
import { ensureLoaded } from "./launchd";
import { describeRefusal, managerOf, serviceFile } from "./login";
import type { InstallRecord } from "./record";

/** Returns true if there is a login service, and it took the job. */
export async function launchService(record: InstallRecord, warnings: string[]): Promise<boolean> {
  const file = serviceFile(record);
  if (!file) return false;
  const refusal = await managerOf(record).start(file);
  if (refusal) warnings.push(describeRefusal(record, refusal));
  return !refusal;
}

/** Returns true once the app runs. An app that already runs is not opened again, since that would only show its menu. */
export async function launchApp(
  record: InstallRecord,
  app: string,
  paths: Paths,
  warnings: string[],
): Promise<boolean> {
  const apps = await runningApps(app, paths);
  if (apps.length > 0) {
    // Loading the job starts a second copy, which leaves again only if the first holds the lock.
    const file = apps.some(({ holdsLock }) => holdsLock) ? serviceFile(record) : null;
    const refusal = file ? await ensureLoaded(file) : null;
    if (refusal) warnings.push(describeRefusal(record, refusal));
    return true;
  }

  if (await launchService(record, warnings)) {
    if (await appAppears(app, paths)) return true;
    warnings.push("launchd took the job, but the menu bar app did not come up.");
  }
  const error = await openApp(app, paths);
  if (error || !(await appAppears(app, paths))) {
    warnings.push(`The menu bar app could not be opened: ${error ?? "it ended at once."}`);
    return false;
  }
  if (serviceFile(record)) warnings.push("So the menu bar app was opened directly.");
  return true;
}

/** Stops the service's job and then the app. launchd would restart an app that dies by a signal, as older versions do. */
export async function endJob(record: InstallRecord, paths: Paths): Promise<void> {
  if (record.service) await managerOf(record).stop();
  if (record.app) await quitApp(record.app, paths);
}
