import { expect, test } from "bun:test";
import { TestLedger } from "../../tests/harness/ledger";
import { openDatabase } from "./database";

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
