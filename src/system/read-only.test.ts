import { constants, Database } from "bun:sqlite";
import { expect, test } from "bun:test";
import { readdirSync, readFileSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../../tests/harness/sandbox";
import { readOnly } from "./read-only";

const count = (database) => database.query("SELECT count(*) AS rows FROM part").get().rows;

/** Opens it as OpenCode does, and adds a row. */
function write(path) {
  const database = new Database(path);
  // Apple's SQLite would keep the side files after closing.
  database.fileControl(constants.SQLITE_FCNTL_PERSIST_WAL, 0);
  database.run("PRAGMA journal_mode = WAL; CREATE TABLE IF NOT EXISTS part (id); INSERT INTO part VALUES (1)");
  return database;
}

function closedIn(folder, name = "opencode.db") {
  const path = join(folder.path, name);
  write(path).close();
  // A file's time moves in ticks, and a test can write twice in one.
  utimesSync(path, 1, 1);
  return path;
}

test("a closed database is read with no change to it or its folder, whatever its name", () => {
  using folder = scratchFolder();
  const name = "a b?c#d%20é.db";
  const path = closedIn(folder, name);
  const bytes = readFileSync(path);
  expect(readOnly(path, count)).toBe(1);
  expect(() => readOnly(path, (database) => database.run("DELETE FROM part"))).toThrow("readonly");
  expect([readdirSync(folder.path), readFileSync(path)]).toEqual([[name], bytes]);
});

test("rows that are still in the log of an open database are read, through a link too", () => {
  using folder = scratchFolder();
  const [path, link] = [closedIn(folder), join(folder.path, "link.db")];
  symlinkSync(path, link);
  using _owner = write(path);
  expect([readOnly(path, count), readOnly(link, count)]).toEqual([2, 2]);
});

test.each(["stays", "leaves again"])("a read is repeated if the owner starts writing during it and %s", (then) => {
  using folder = scratchFolder();
  const path = closedIn(folder);
  let owner = null;
  const rows = readOnly(path, (database) => {
    const seen = count(database);
    owner ??= write(path);
    if (then === "leaves again") owner.close();
    return seen;
  });
  owner.close();
  expect(rows).toBe(2);
});
