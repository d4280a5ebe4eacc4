// A read under a project's folder can hang for minutes: macOS holds it while a privacy prompt is up, and
// so does a network volume that has gone. Every such read goes through `inProjectFolder`.
import { access, realpath, stat } from "node:fs/promises";
import { isAbsolute, join } from "node:path";
import { isUnder } from "../core/folders";
import { oneLine } from "../core/text";
import { Failure, isFailure } from "./errors";
import { tilde, userHome } from "./paths";
import { PLATFORM } from "./platform";

/** This is the time limit for a read that the user has not asked for. */
export const BRIEF_MS = 1_000;
/** This is the time limit for a folder that the user has chosen. It leaves them time to answer a prompt. */
const CHOSEN_MS = 20_000;

/** A read that hangs keeps one of Bun's threads, and there are only as many of those as cores. */
const MOST_AT_ONCE = Math.max(2, navigator.hardwareConcurrency - 1);

const PROTECTED_IN_HOME = ["Desktop", "Documents", "Downloads", "Library/Mobile Documents", "Library/CloudStorage"];

/** Returns the folder around `path` for which macOS may ask the user, before it lets Beckon read there. */
function protectedFolderOf(path: string): string | undefined {
  if (PLATFORM !== "darwin") return undefined;
  // A Mac's disk usually ignores case.
  const wanted = path.toLowerCase();
  const home = userHome(process.env).toLowerCase();
  // The home itself may be on another volume.
  if (!isUnder(wanted, home)) return /^\/volumes\/[^/]+/.exec(wanted)?.[0];
  return PROTECTED_IN_HOME.map((name) => join(home, name.toLowerCase())).find((folder) => isUnder(wanted, folder));
}

export function isProtected(path: string): boolean {
  return protectedFolderOf(path) !== undefined;
}

/** Folders that are likely to hang together share a queue. */
function queueFor(path: string): string {
  return protectedFolderOf(path) ?? tilde(path).split("/").slice(0, 3).join("/");
}

/** The last read of each queue, and the one that is under way. */
const lastInQueue = new Map<string, Promise<unknown>>();
const underWay = new Map<string, { path: string; since: number; over: Promise<unknown> }>();

async function whenThreadIsFree<T>(queue: string, path: string, read: () => Promise<T>): Promise<T> {
  while (underWay.size >= MOST_AT_ONCE) await Promise.race([...underWay.values()].map(({ over }) => over));
  const reading = read().finally(() => underWay.delete(queue));
  underWay.set(queue, { path, since: performance.now(), over: reading.catch(() => {}) });
  return reading;
}

/** The failure names the read that hangs, which may be an earlier one that the read of `wanted` is waiting for. */
function blocked(wanted: string): Failure {
  const [oldest] = underWay.values();
  const hanging = underWay.get(queueFor(wanted)) ?? oldest;
  const path = hanging?.path ?? wanted;
  const advice = isProtected(path)
    ? "Answer macOS's prompt, or allow Beckon in System Settings > Privacy & Security > Files & Folders."
    : "Check that its disk is connected.";
  return new Failure("folder_blocked", `Reading ${oneLine(tilde(path), 200)} is taking too long. ${advice}`);
}

/** Runs asynchronous file operations under `path`. It throws after `limitMs`, or waits for ever if that is null. */
export async function inProjectFolder<T>(
  path: string,
  read: () => Promise<T>,
  limitMs: number | null = CHOSEN_MS,
): Promise<T> {
  const queue = queueFor(path);
  const stuckFor = performance.now() - (underWay.get(queue)?.since ?? Infinity);
  if (limitMs !== null && limitMs < CHOSEN_MS && stuckFor > limitMs) throw blocked(path);

  const outcome = Promise.withResolvers<T>();
  let givenUp = false;
  const giveUp = (): void => {
    givenUp = true;
    outcome.reject(blocked(path));
  };
  const timer = limitMs === null ? undefined : setTimeout(giveUp, limitMs);
  const turn = (lastInQueue.get(queue) ?? Promise.resolve()).then(async () => {
    if (!givenUp) await whenThreadIsFree(queue, path, read).then(outcome.resolve, outcome.reject);
    clearTimeout(timer);
    if (lastInQueue.get(queue) === turn) lastInQueue.delete(queue);
  });
  lastInQueue.set(queue, turn);
  return outcome.promise;
}

/** Gives `fallback` for a folder that is blocked. Any other error stands. */
export function unlessBlocked<T>(fallback: T): (error: unknown) => T {
  return (error) => {
    if (isFailure(error, "folder_blocked")) return fallback;
    throw error;
  };
}

function isThere(path: string): Promise<boolean> {
  return access(path).then(
    () => true,
    () => false,
  );
}

export function pathExists(path: string): Promise<boolean> {
  return inProjectFolder(path, () => isThere(path));
}

/** Returns the path with every link and `..` resolved, or null unless it is a folder. */
export async function realFolder(path: string, limitMs?: number): Promise<string | null> {
  const resolve = async (): Promise<string | null> => ((await stat(path)).isDirectory() ? realpath(path) : null);
  return isAbsolute(path) ? inProjectFolder(path, () => resolve().catch(() => null), limitMs) : null;
}
