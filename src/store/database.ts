import { Database } from "bun:sqlite";
import { closeSync, openSync } from "node:fs";
import { Failure, isFailure, messageOf } from "../system/errors";
import { log } from "../system/log";
import { MIGRATIONS } from "./migrations";
import { isDamage, isSound, setAside } from "./recovery";

// Past this many, Bun prepares a query anew each time that it runs.
Object.assign(Database, { MAX_QUERY_CACHE_SIZE: 200 });

/** One that is damaged is set aside, never deleted, and a new one begun. `thorough` reads every page to find out. */
export function openOrReplace(
  path: string,
  { migrations = MIGRATIONS, pageBytes = 4096, thorough = false } = {},
): Database {
  try {
    return openDatabase(path, migrations, pageBytes, thorough);
  } catch (error) {
    if (!isFailure(error, "damaged")) throw error;
    log(`${messageOf(error)} It is now ${setAside(path)}, and a new one is begun.`);
    return openDatabase(path, migrations, pageBytes);
  }
}

export function openDatabase(
  path: string,
  migrations: string[] = MIGRATIONS,
  pageBytes = 4096,
  thorough = false,
): Database {
  // SQLite gives its side files the mode of this one.
  if (path !== ":memory:") closeSync(openSync(path, "a", 0o600));
  const database = new Database(path, { strict: true });
  try {
    database.run(`PRAGMA busy_timeout = 5000; PRAGMA page_size = ${pageBytes}`);
    migrate(database, migrations);
    if (thorough && !isSound(database)) throw new CorruptionError("its pages do not add up");
    database.run("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL");
    return database;
  } catch (error) {
    database.close();
    if (!isDamage(error)) throw error;
    throw new Failure("damaged", `${path} is damaged (${messageOf(error)}).`);
  }
}

function migrate(database: Database, migrations: string[]): void {
  const version = (): number => Number(database.query("PRAGMA user_version").values()[0]?.[0]);
  if (version() > migrations.length) {
    const message = `${database.filename} was written by a newer Beckon. Upgrade Beckon to open it.`;
    throw new Failure("newer_database", message);
  }
  // The version is read again under the lock, since another process may be opening it too.
  const step = database.transaction(() => {
    const migration = migrations[version()];
    if (migration) database.run(`${migration}; PRAGMA user_version = ${version() + 1}`);
  });
  while (version() < migrations.length) step.immediate();
}

/** Damage that a check has found. It has the code that SQLite gives when it meets damage by itself. */
class CorruptionError extends Error {
  readonly code = "SQLITE_CORRUPT";
}
