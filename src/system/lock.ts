import { Database } from "bun:sqlite";
import { existsSync, statSync } from "node:fs";
import { codeOf, unlessMissing } from "./errors";

export interface Lock {
  /** Returns false once the file has been deleted, when nothing keeps a second holder out any more. */
  isHeld(): boolean;
  release(): void;
}

/**
 * Takes a lock that the kernel releases however the process dies. Returns null if another process holds it.
 * SQLite is the portable way to reach `fcntl` locks from Bun.
 */
export function tryLock(path: string): Lock | null {
  const database = new Database(path, { create: true });
  try {
    database.run("PRAGMA busy_timeout = 100; PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE");
    const { ino } = statSync(path);
    return { isHeld: () => unlessMissing(() => statSync(path))?.ino === ino, release: () => database.close() };
  } catch (error) {
    database.close();
    if (codeOf(error) === "SQLITE_BUSY") return null;
    throw error;
  }
}

export function isLocked(path: string): boolean {
  if (!existsSync(path)) return false;
  const lock = tryLock(path);
  lock?.release();
  return lock === null;
}
