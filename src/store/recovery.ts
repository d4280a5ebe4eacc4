// Checks a database for damage, sets a damaged one aside, and backs one up before an upgrade.
import { Database } from "bun:sqlite";
import { chmodSync, existsSync, renameSync, rmSync } from "node:fs";
import { codeOf, messageOf, unlessMissing } from "../system/errors";

/** Even a reader must wait while another process creates or closes the database. */
export function openExisting(path: string, busyTimeoutMs = 5_000): Database {
  const database = new Database(path, { readwrite: true, strict: true });
  database.run(`PRAGMA busy_timeout = ${busyTimeoutMs}`);
  return database;
}

function versionOf(path: string): unknown {
  using database = openExisting(path);
  return database.query("PRAGMA user_version").values()[0]?.[0];
}

/**
 * Copies a database that nothing has open, and returns the function that restores it. A build refuses a database that
 * a later build has migrated, so rolling back needs the copy. A database that was not migrated is left as it is, and so
 * keeps its newer events.
 */
export function backUp(path: string, copy: string): () => void {
  if (!existsSync(path)) return () => {};
  using database = openExisting(path);
  database.run("VACUUM INTO ?", [copy]);
  chmodSync(copy, 0o600);
  return () => {
    if (versionOf(path) === versionOf(copy)) return;
    for (const suffix of ["-wal", "-shm"]) rmSync(path + suffix, { force: true });
    renameSync(copy, path);
  };
}

export interface DatabaseFault {
  kind: "newer" | "damaged" | "unreadable";
  text: string;
}

/** Finds what is wrong with a database, without changing it. Returns null if nothing is wrong. */
export function faultOf(path: string, newestVersion: number): DatabaseFault | null {
  const damaged = { kind: "damaged", text: "It is damaged." } as const;
  try {
    if (Number(versionOf(path)) > newestVersion) return { kind: "newer", text: "It was written by a newer Beckon." };
    using database = openExisting(path);
    return isSound(database) ? null : damaged;
  } catch (error) {
    return isDamage(error) ? damaged : { kind: "unreadable", text: `It cannot be read: ${messageOf(error)}.` };
  }
}

export function isDamage(error: unknown): boolean {
  return /^SQLITE_(NOTADB|CORRUPT)/.test(codeOf(error) ?? "");
}

/** Reads every page. A check that fails for another reason, such as a lock, is no proof of damage. */
export function isSound(database: Database): boolean {
  try {
    return database.query("PRAGMA quick_check(1)").values()[0]?.[0] === "ok";
  } catch (error) {
    return !isDamage(error);
  }
}

/** This matches the names that `setAside` gives. */
export const DAMAGED = /\.db\.damaged-\d+$/;

/** Moves a database and its log out of the way, and gives its new name. */
export function setAside(path: string): string {
  const aside = `${path}.damaged-${Date.now()}`;
  for (const suffix of ["-wal", "-shm", ""]) unlessMissing(() => renameSync(path + suffix, aside + suffix));
  return aside;
}
