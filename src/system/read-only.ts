import { constants, Database } from "bun:sqlite";
import { existsSync, realpathSync, statSync } from "node:fs";

const MOST_TRIES = 3;

/**
 * Reads a WAL database that another program owns, and never writes to it.
 *
 * Apple's SQLite, which Bun uses on macOS, refuses a read-only open while there is no `-wal` file, as is the case after
 * the owner has closed it. All the data is then in the main file, which can be opened as immutable. That takes no lock,
 * so the result counts only if the owner stayed away throughout. `read` may therefore run more than once.
 */
export function readOnly<Result>(path: string, read: (database: Database) => Result): Result {
  // SQLite keeps the side files beside a link's target.
  const file = realpathSync(path);
  for (let tries = 0; tries < MOST_TRIES; tries += 1) {
    const resting = restingVersion(file);
    try {
      using database = resting ? openImmutable(file) : new Database(file, { readonly: true });
      database.run("PRAGMA busy_timeout = 500");
      const result = read(database);
      if (!resting || restingVersion(file) === resting) return result;
    } catch (error) {
      // If the owner has come or gone meanwhile, that may be all that was wrong.
      if (restingVersion(file) === resting) throw error;
    }
  }
  throw new Error("The database kept changing while it was read. Try again.");
}

/** Returns a value that changes whenever a closed database does, or null while the database has a `-wal` file. */
function restingVersion(file: string): string | null {
  const { ino, size, mtimeNs } = statSync(file, { bigint: true });
  return existsSync(`${file}-wal`) ? null : `${ino} ${size} ${mtimeNs}`;
}

function openImmutable(file: string): Database {
  // Importing `node:url` for the same function would cost the idle daemon memory.
  const url = Bun.pathToFileURL(file);
  return new Database(`${url}?immutable=1`, constants.SQLITE_OPEN_READONLY | constants.SQLITE_OPEN_URI);
}
