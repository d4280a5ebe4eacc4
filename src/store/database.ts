import { Database } from "bun:sqlite";
import { closeSync, openSync } from "node:fs";
import { codeOf, Failure, isFailure, messageOf } from "../system/errors";
import { log } from "../system/log";
import { MIGRATIONS } from "./migrations";
import { isDamage, isSound, setAside } from "./recovery";

const BUSY_MS = 5_000;

// Bun caches this many prepared queries, and prepares any others anew on each run. Its types lack the setting.
Object.assign(Database, { MAX_QUERY_CACHE_SIZE: 200 });

/**
 * Opens a database. A damaged one is set aside, never deleted, and a new one takes its place.
 * With `thorough`, every page is read to look for damage.
 */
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
  // The file is created private first, because SQLite gives its -wal and -shm files the same mode.
  if (path !== ":memory:") closeSync(openSync(path, "a", 0o600));
  const database = new Database(path, { strict: true });
  try {
    database.run(`PRAGMA busy_timeout = ${BUSY_MS}; PRAGMA page_size = ${pageBytes}`);
    migrate(database, migrations);
    if (thorough && !isSound(database)) throw new CorruptionError("its pages do not add up");
    switchToWal(database);
    database.run("PRAGMA synchronous = NORMAL");
    return database;
  } catch (error) {
    database.close();
    if (!isDamage(error)) throw error;
    throw new Failure("damaged", `${path} is damaged (${messageOf(error)}).`);
  }
}

/** SQLite does not wait for the lock that this needs, which another process may hold while it opens the same new file. */
function switchToWal(database: Database): void {
  for (const deadline = Date.now() + BUSY_MS; ; Bun.sleepSync(10)) {
    try {
      database.run("PRAGMA journal_mode = WAL");
      return;
    } catch (error) {
      if (codeOf(error) !== "SQLITE_BUSY" || Date.now() > deadline) throw error;
    }
  }
}

function migrate(database: Database, migrations: string[]): void {
  const version = (): number => Number(database.query("PRAGMA user_version").values()[0]?.[0]);
  if (version() > migrations.length) {
    const message = `${database.filename} was written by a newer Beckon. Upgrade Beckon to open it.`;
    throw new Failure("newer_database", message);
  }
  // The version is read again under the lock, since another process may be opening the database too.
  const step = database.transaction(() => {
    const migration = migrations[version()];
    if (migration) database.run(`${migration}; PRAGMA user_version = ${version() + 1}`);
  });
  while (version() < migrations.length) step.immediate();
}

/** Reports damage that `isSound` has found, with the code that SQLite gives when it meets damage by itself. */
class CorruptionError extends Error {
  readonly code = "SQLITE_CORRUPT";
}
