// Starts and stops the daemon's process: through the menu bar app, through the login service, or directly.
import { closeSync, existsSync, openSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import type { Subprocess } from "bun";
import type { ProcessId } from "../core/state/signal";
import { runningApps } from "../install/app";
import { endJob, launchApp, launchService } from "../install/launch";
import { type InstallRecord, readRecord } from "../install/record";
import { Failure, unlessMissing } from "../system/errors";
import { isLocked } from "../system/lock";
import { type Environment, makePrivateFolder, type Paths, tilde } from "../system/paths";
import { pollUntil } from "../system/poll";
import { signalAll } from "../system/processes";
import { selfCommand } from "../system/run";
import { systemProcesses } from "../system/system-processes";
import { Client } from "./client";

/** A daemon takes its lock first of all, and may then be slow to check a large database. */
const LOCK_MS = 10_000;
const START_MS = 20_000;
const STOP_MS = 5_000;

export interface Start {
  pid: number;
  started: boolean;
  /** Whether this command had to start the daemon itself. */
  direct: boolean;
  /** Each way of starting that failed, with the system's own error. */
  warnings: string[];
}

/**
 * Starts a daemon unless one runs, and returns once it answers. The app or the login service does it where it
 * can. On a Mac that matters: a daemon started from a shell asks for its permissions in the terminal's name.
 */
export async function startDaemon(paths: Paths, env: Environment, program = selfCommand()): Promise<Start> {
  const record = readRecord(paths);
  const app = record?.app && existsSync(record.app) ? record.app : null;
  const warnings: string[] = [];

  const running = await new Client(paths).health();
  if (running) {
    // A daemon that ran without the app makes way for the app's own.
    const hadApp = !record || !app || (await runningApps(app, paths)).length > 0;
    const hasApp = record && app && (await launchApp(record, app, paths, warnings));
    if (hadApp || !hasApp) return { pid: running.pid, started: false, direct: false, warnings };
    await stopDaemon(paths);
  }

  makePrivateFolder(paths.home);
  const logStart = statSync(paths.log, { throwIfNoEntry: false })?.size ?? 0;
  let pid: number | null = null;
  if (record && app) pid = await throughApp(record, app, paths, warnings);
  else if (record) pid = await throughService(record, paths, warnings);
  if (pid) return { pid, started: true, direct: false, warnings: [...new Set(warnings)] };

  const own = await startDirectly(program, paths, env);
  if (own?.started && warnings.length > 0) warnings.push("So this command started the daemon by itself.");
  if (own) return { ...own, direct: own.started, warnings: [...new Set(warnings)] };
  const logged = loggedSince(logStart, paths).slice(-600);
  throw new Failure("not_started", `The daemon did not start. ${logged || `See ${tilde(paths.log)}.`}`);
}

/** Returns the log's text after a byte offset, without the timestamps. */
function loggedSince(offset: number, paths: Paths): string {
  const text = unlessMissing(() => readFileSync(paths.log))?.toString("utf8", offset) ?? "";
  return text.replace(/^\S+Z /gm, "").trim();
}

async function throughApp(
  record: InstallRecord,
  app: string,
  paths: Paths,
  warnings: string[],
): Promise<number | null> {
  // An app without the lock is an older version, which ignores `paths.startRequest` and starts a daemon only at launch.
  const apps = await runningApps(app, paths);
  if (apps.length > 0 && !apps.some(({ holdsLock }) => holdsLock)) await endJob(record, paths);
  writeFileSync(paths.startRequest, "", { mode: 0o600 });
  try {
    if (!(await launchApp(record, app, paths, warnings))) return null;
    let pid = await awaitDaemon(paths);
    // An app that was running already, and has not even taken the request, is hung.
    if (!pid && apps.length > 0 && existsSync(paths.startRequest)) {
      await endJob(record, paths);
      if (!(await launchApp(record, app, paths, warnings))) return null;
      pid = await awaitDaemon(paths);
    }
    if (!pid) warnings.push("The menu bar app started no daemon. See `beckon logs`.");
    return pid;
  } finally {
    rmSync(paths.startRequest, { force: true });
  }
}

async function throughService(record: InstallRecord, paths: Paths, warnings: string[]): Promise<number | null> {
  if (!(await launchService(record, warnings))) return null;
  const pid = await awaitDaemon(paths);
  if (pid) return pid;
  warnings.push("The login service started no daemon. See `beckon logs`.");
  // Left to its retries, the service would take over after the next `beckon stop`.
  await endJob(record, paths);
  return null;
}

async function awaitDaemon(paths: Paths): Promise<number | null> {
  const client = new Client(paths);
  const health =
    (await pollUntil(LOCK_MS, () => client.health())) ??
    (isLocked(paths.lock) ? await pollUntil(START_MS, () => client.health()) : null);
  return health?.pid ?? null;
}

async function startDirectly(
  program: string[],
  paths: Paths,
  env: Environment,
): Promise<Pick<Start, "pid" | "started"> | null> {
  const client = new Client(paths);
  const child = spawnDaemon(program, paths, env);
  const outcome = await pollUntil(START_MS, async () => {
    const health = await client.health();
    const exited = (child.exitCode ?? child.signalCode) !== null;
    // A daemon that lost the race for the lock must be gone first, or it would take over after a quick stop.
    if (health && (exited || health.pid === child.pid)) return { pid: health.pid, started: !exited };
    return exited && !isLocked(paths.lock) ? "failed" : null;
  });
  if (outcome && outcome !== "failed") return outcome;
  child.kill("SIGKILL");
  return null;
}

function spawnDaemon(program: string[], paths: Paths, env: Environment): Subprocess {
  // What the daemon prints as it crashes goes to the log as well.
  const logFile = openSync(paths.log, "a", 0o600);
  try {
    const stdio: ["ignore", number, number] = ["ignore", logFile, logFile];
    const daemon = Bun.spawn([...program, "daemon", "--log"], {
      cwd: "/",
      env: { ...env, BECKON_HOME: paths.home },
      stdio,
      detached: true,
    });
    daemon.unref();
    return daemon;
  } finally {
    closeSync(logFile);
  }
}

/** Waits until the daemon has released its lock, and kills a daemon that is stuck. Returns false if none was running. */
export async function stopDaemon(paths: Paths): Promise<boolean> {
  // A start that was interrupted leaves its request, which would undo this.
  unlessMissing(() => rmSync(paths.startRequest));
  if (!isLocked(paths.lock)) return false;
  const client = new Client(paths);
  // A daemon that is still starting has no socket yet, so the request is repeated.
  const asked = await pollUntil(STOP_MS, () =>
    client.post("/shutdown", {}, STOP_MS).catch(() => !isLocked(paths.lock)),
  );
  if (asked && (await pollUntil(STOP_MS, () => !isLocked(paths.lock)))) return true;

  signalAll(await systemProcesses().survivors(recordedDaemon(paths), true), "SIGKILL");
  if (await pollUntil(STOP_MS, () => !isLocked(paths.lock))) return true;
  throw new Failure("not_stopped", `The daemon did not stop. See ${tilde(paths.log)}.`);
}

function recordedDaemon(paths: Paths): ProcessId[] {
  const [pid, start] =
    unlessMissing(() => readFileSync(paths.pid, "utf8"))
      ?.trim()
      .split(" ") ?? [];
  return Number(pid) > 0 && start ? [{ pid: Number(pid), start }] : [];
}
