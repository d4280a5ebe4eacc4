import { expect, test } from "bun:test";
import { openDatabase } from "../../src/store/database";
import { tryLock } from "../../src/system/lock";
import { TestLedger } from "../harness/ledger";
import { call } from "../harness/signals";
import { HistorySandbox, reply } from "../harness/transcript-rows";

test("usage counts a wait that is still open, while a daemon runs to say so", async () => {
  await using sandbox = new HistorySandbox();
  const at = Date.now() - 300_000;
  sandbox.claude("a", reply("m", 1, { timestamp: new Date(at).toISOString() }));
  const waited = async () => (await sandbox.json("usage")).rows[0].waitingSeconds;
  expect(await waited()).toBe(0);
  using database = openDatabase(sandbox.paths.database);
  new TestLedger(database).tell(
    "claude:a",
    { kind: "turn-started", at },
    { kind: "asked", call: call(null, "make"), at },
  );
  expect(await waited()).toBe(0);
  const daemonsLock = tryLock(sandbox.paths.lock);
  sandbox.defer(() => daemonsLock.release());
  expect(await waited()).toBeWithin(299, 400);
});
