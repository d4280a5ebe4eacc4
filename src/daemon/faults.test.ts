import { expect, test } from "bun:test";
import { TestLedger } from "../../tests/harness/ledger";
import { scratchFolder } from "../../tests/harness/sandbox";
import { trackAbilities } from "../monitors/abilities";
import { Presence } from "../monitors/presence";
import { openDatabase } from "../store/database";
import { LiveConfig } from "../store/live-config";
import { StoredValue } from "../store/stored-value";
import { onFault } from "../system/log";

const FAULT = new Error("database disk image is malformed");
function fail() {
  throw FAULT;
}

/** The faults that reached the daemon's recovery while `work` ran. */
async function faultsOf(work) {
  const faults = [];
  using cleanup = new DisposableStack();
  cleanup.defer(onFault(fail));
  cleanup.defer(onFault((fault) => faults.push(fault)));
  await work();
  await new Promise(setImmediate);
  return faults;
}

const inLedger = (listen) => (listeners) => {
  const ledger = new TestLedger();
  for (const listener of listeners) listen(ledger, listener);
  ledger.work("agent:api");
};

test.each([
  ["a change", inLedger((ledger, listener) => ledger.onChange(listener))],
  ["evidence", inLedger((ledger, listener) => ledger.onEvidence(listener))],
  ["an event", inLedger((ledger, listener) => ledger.events.onAppend(listener))],
  [
    "a stored value",
    (listeners) => {
      const stored = new StoredValue(openDatabase(":memory:"), "count", 0);
      for (const listener of listeners) stored.onSet(listener);
      stored.set(1);
    },
  ],
  [
    "the app's report",
    (listeners) => {
      const presence = new Presence();
      for (const listener of listeners) presence.onReport(listener);
      presence.receive({ pid: 1, sequence: 1 });
    },
  ],
  [
    "new settings",
    async (listeners) => {
      using folder = scratchFolder();
      const config = new LiveConfig(
        `${folder.path}/config.jsonc`,
        new StoredValue(openDatabase(":memory:"), "good", {}),
      );
      for (const listener of listeners) config.onChange(listener);
      await config.start();
      config.stop();
    },
  ],
])("a listener that fails on %s keeps it from no other", async (_news, tell) => {
  let heard = 0;
  const faults = await faultsOf(() => tell([fail, () => heard++]));
  expect([heard, faults]).toEqual([1, [FAULT]]);
});

test("a database that fails in a deferred callback reaches recovery", async () => {
  const ledger = new TestLedger();
  trackAbilities({ ledger });
  const faults = await faultsOf(() => {
    ledger.work("agent:api");
    ledger.get = fail;
  });
  expect(faults).toEqual([FAULT]);
});
