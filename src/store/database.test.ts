import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "../../tests/harness/sandbox";
import { openDatabase } from "./database";
import { faultOf } from "./recovery";

const FIRST = "CREATE TABLE notes (text); INSERT INTO notes VALUES ('kept')";

test("migrations run once each, and a failed one changes nothing", () => {
  using folder = scratchFolder();
  const path = join(folder.path, "db");
  openDatabase(path, [FIRST]).close();
  expect(() => openDatabase(path, [FIRST, "DELETE FROM notes; nonsense"])).toThrow("syntax error");
  using database = openDatabase(path, [FIRST, "ALTER TABLE notes ADD colour DEFAULT 'red'"]);
  expect(database.query("SELECT * FROM notes").all()).toEqual([{ text: "kept", colour: "red" }]);
});

test("a database that another process has locked for a moment is not taken for unreadable", async () => {
  using folder = scratchFolder();
  const path = join(folder.path, "db");
  const holds = `new (require("bun:sqlite").Database)(process.argv[1]).run("BEGIN EXCLUSIVE"); console.log("locked"); Bun.sleepSync(300)`;
  await using holder = Bun.spawn([process.execPath, "-e", holds, path]);
  await holder.stdout.getReader().read();
  expect(faultOf(path, 1)).toBeNull();
});

test("a database from a newer version is refused untouched", () => {
  using folder = scratchFolder();
  const path = join(folder.path, "db");
  openDatabase(path, [FIRST, "CREATE TABLE more (text)"]).close();
  const bytes = readFileSync(path);
  expect(() => openDatabase(path, [FIRST])).toThrow("written by a newer Beckon");
  expect(readFileSync(path)).toEqual(bytes);
});

test("a new database opens while another process holds the lock to migrate it", async () => {
  using folder = scratchFolder();
  const path = join(folder.path, "new.db");
  const hold = `const database = new (require("bun:sqlite").Database)(process.argv[1]);
    database.run("BEGIN IMMEDIATE"); console.log("held"); Bun.sleepSync(300); database.run("COMMIT");`;
  const other = Bun.spawn([process.execPath, "-e", hold, path]);
  await other.stdout.getReader().read();
  using database = openDatabase(path, []);
  expect(database.query("PRAGMA journal_mode").values()).toEqual([["wal"]]);
  await other.exited;
});
