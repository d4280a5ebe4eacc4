// Erases what the data folder holds of a session outside the two indexes.
import type { Database } from "bun:sqlite";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { ProjectLocation } from "../core/folders";
import { ownId } from "../core/model/session";
import { eraseText, forgetStored, placesOfSessions, scrub } from "../store/erase";
import { DAMAGED, isDamage, openExisting } from "../store/recovery";
import type { Config } from "../system/config";
import { unlessMissing } from "../system/errors";
import { isLocked } from "../system/lock";
import { olderLog } from "../system/log";
import type { Paths } from "../system/paths";
import { projectMatcher } from "./projects";

/** Runs `work` on the daemon's database. Returns null if that is missing or damaged. */
export function inDatabase<Result>({ database: path }: Paths, work: (database: Database) => Result): Result | null {
  if (!existsSync(path)) return null;
  try {
    using database = openExisting(path);
    return work(database);
  } catch (error) {
    // The daemon replaces a damaged database, and history is of use without it.
    if (isDamage(error)) return null;
    throw error;
  }
}

export function watchedSessions(paths: Paths): (ProjectLocation & { id: string })[] {
  return inDatabase(paths, placesOfSessions) ?? [];
}

/** Returns the sessions that are still running, whose rows are deleted when they end. */
export function forgetTraces(paths: Paths, ids: string[]): string[] {
  const keepLive = isLocked(paths.lock);
  const live = inDatabase(paths, (database) => {
    const unended = forgetStored(database, ids, { keepLive });
    scrub(database);
    return keepLive ? unended : [];
  });
  const names = ids.map((id) => ownId({ id }));
  for (const file of keepLive ? [] : filesIn(paths.spool)) {
    const event = unlessMissing(() => readFileSync(file));
    if (names.some((name) => event?.includes(`"${name}"`))) rmSync(file, { force: true });
  }
  // A short id could be any word of a line.
  const needles = [...ids, ...names.flatMap((name) => (name.length < 8 ? `/${name}.` : name))];
  for (const log of [paths.log, olderLog(paths.log)]) {
    const lines = unlessMissing(() => readFileSync(log, "utf8"))?.split("\n") ?? [];
    const kept = lines.filter((line) => !needles.some((needle) => line.includes(needle)));
    if (kept.length < lines.length) writeFileSync(log, kept.join("\n"));
  }
  removeSetAside(paths);
  return live ?? [];
}

export function eraseTextTraces(paths: Paths, { exclude, text }: Config["history"]): void {
  inDatabase(paths, (database) => {
    eraseText(database, text ? projectMatcher(exclude) : null);
    scrub(database);
  });
  removeSetAside(paths);
}

/** Malformed events and damaged databases cannot be edited, so they go whole. */
function removeSetAside(paths: Paths): void {
  const damaged = filesIn(paths.home).filter((file) => DAMAGED.test(file.replace(/-(wal|shm)$/, "")));
  for (const file of [...damaged, ...filesIn(paths.rejected)]) rmSync(file, { force: true, recursive: true });
}

function filesIn(folder: string): string[] {
  return (unlessMissing(() => readdirSync(folder)) ?? []).map((name) => join(folder, name));
}
