import { appendFileSync, renameSync, statSync } from "node:fs";
import { oneLine } from "../core/text";
import { messageOf } from "./errors";

const MAX_LOG_BYTES = 1_000_000;

let lastMessage = "";
let logFile: string | null = null;
const faultListeners = new Set<(error: unknown) => unknown>();

/** From now on the log goes to this file, and not to standard error. */
export function logTo(path: string): void {
  logFile = path;
}

/** A full log is moved to this path, replacing the one before. */
export function olderLog(path: string): string {
  return `${path}.1`;
}

/** Writes a line to the daemon's log. A fault that repeats on every retry is written once. */
export function log(message: string, { always = false } = {}): void {
  if (message === lastMessage && !always) return;
  lastMessage = message;
  const line = `${new Date().toISOString()} ${oneLine(message, 1_000)}\n`;
  try {
    if (logFile) append(logFile, line);
    else process.stderr.write(line);
  } catch {
    // A full disk must not make a fault worse, and there is nowhere left to say so.
  }
}

function append(path: string, line: string): void {
  if ((statSync(path, { throwIfNoEntry: false })?.size ?? 0) > MAX_LOG_BYTES) renameSync(path, olderLog(path));
  appendFileSync(path, line, { mode: 0o600 });
}

/** Logs a fault that nothing expected, and tells the `onFault` listeners, which may be able to repair it. */
export function logFault(what: string, error: unknown): void {
  log(`${what}: ${messageOf(error)}`);
  for (const listener of faultListeners) {
    try {
      listener(error);
    } catch (another) {
      log(`Could not look into that fault: ${messageOf(another)}`);
    }
  }
}

export function onFault(listener: (error: unknown) => unknown): () => void {
  faultListeners.add(listener);
  return () => faultListeners.delete(listener);
}

/** Runs background work whose failure must not stop the daemon. */
export async function attempt(what: string, work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (error) {
    logFault(`Could not ${what}`, error);
  }
}

/** Calls every listener. A listener that fails is logged, and stops neither the other listeners nor the caller. */
export function tellAll<Args extends unknown[]>(
  what: string,
  listeners: Iterable<(...args: Args) => unknown>,
  ...args: Args
): void {
  for (const listener of listeners) void attempt(`pass on ${what}`, () => listener(...args));
}
