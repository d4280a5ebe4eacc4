import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { TestLedger } from "../../tests/harness/ledger";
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

test("a change that cannot be stored is not shown, logged or told", () => {
  const ledger = new TestLedger();
  ledger.work("agent:1");
  const told = [];
  ledger.onChange((_before, after) => told.push(after));
  const end = { kind: "turn-ended", outcome: "done", source: "hook", at: Date.now() };
  const fail = () => {
    throw new Error("disk full");
  };
  expect(() => ledger.apply("agent:1", [end], fail)).toThrow("disk full");
  expect([ledger.get("agent:1").state, ledger.events.latestCursor(), told]).toEqual(["working", 1, []]);
});

test("sessions come back whole, in attention order and longest wait first", () => {
  const database = openDatabase(":memory:");
  const ledger = new TestLedger(database);
  ledger.work("agent:working");
  ledger.finish("agent:done");
  ledger.finish("agent:error", "error");
  ledger.ask("agent:newer");
  ledger.tell("agent:older", { kind: "status", status: "approval", at: 5 });
  expect(ledger.list().map(({ id }) => id.slice(6))).toEqual(["older", "newer", "error", "done", "working"]);
  expect(new TestLedger(database).list()).toEqual(ledger.list());
});

test("pruning drops sessions that ended a month ago, and never a live one", () => {
  const ledger = new TestLedger();
  for (let turn = 0; turn < 100; turn += 1) ledger.finish("agent:live");
  ledger.tell("agent:old", { kind: "exited", pid: null, reason: "exit" });
  ledger.prune(Date.now() + 29 * 86_400_000);
  expect(ledger.list({ ended: true })).toHaveLength(2);
  ledger.prune(Date.now() + 31 * 86_400_000);
  expect(ledger.list({ ended: true })).toMatchObject([{ id: "agent:live" }]);
  expect([ledger.explainLog.of("agent:live").length, ledger.explainLog.of("agent:old").length]).toEqual([60, 0]);
});
