import { expect, spyOn, test } from "bun:test";
import { appendFileSync, mkdirSync, readdirSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { spoolText } from "../../tests/harness/fakes";
import { scratchFolder } from "../../tests/harness/sandbox";
import { until } from "../../tests/harness/wait";
import { openDatabase } from "../store/database";
import { StoredValue } from "../store/stored-value";
import { pathsFor } from "../system/paths";
import { watchPath } from "../system/watch-path";
import { Sink } from "./sink";

function spool() {
  const folder = scratchFolder();
  const paths = pathsFor({ BECKON_HOME: folder.path });
  mkdirSync(paths.spool);
  const database = openDatabase(":memory:");
  const rig = {
    paths,
    applied: [],
    rejected: new StoredValue(database, "rejected", 0),
    fault: null,
    put(name, text, secondsAgo = 0) {
      writeFileSync(join(paths.spool, name), text);
      const time = Date.now() / 1000 - secondsAgo;
      if (secondsAgo) utimesSync(join(paths.spool, name), time, time);
    },
    async [Symbol.asyncDispose]() {
      await rig.sink.stop();
      folder[Symbol.dispose]();
    },
  };
  async function read({ payload }) {
    if (payload === "nonsense") throw new Error("not an event");
    return (alongside) => {
      if (rig.fault === "before commit") throw new Error(rig.fault);
      rig.applied.push(payload);
      alongside();
      if (rig.fault === "after commit") throw new Error(rig.fault);
    };
  }
  rig.sink = new Sink({
    paths,
    read,
    rejectedCount: rig.rejected,
    lastApplied: new StoredValue(database, "last", null),
  });
  return rig;
}

test("events apply in the order that their hooks ran, not by name, and are then deleted", async () => {
  await using rig = spool();
  rig.put("3.0", spoolText(1, "second"), 5);
  rig.put("10.0", spoolText(1, "third"), 4);
  rig.put("900.0", spoolText(1, "first"), 6);
  await rig.sink.start();
  expect(rig.applied).toEqual(["first", "second", "third"]);
  rig.put("4.0", spoolText(1, "live"));
  await until("the live event", () => rig.applied.length === 4);
  expect(readdirSync(rig.paths.spool)).toEqual([]);
});

test.each(["before commit", "after commit"])("a daemon that dies %s applies the event exactly once", async (fault) => {
  await using rig = spool();
  rig.put("1.0", spoolText(1, "one"), 2);
  rig.put("2.0", spoolText(1, "two"), 1);
  rig.fault = fault;
  await expect(rig.sink.drain()).rejects.toThrow(fault);
  rig.fault = null;
  await rig.sink.drain();
  expect([rig.applied, rig.rejected.get()]).toEqual([["one", "two"], 0]);
});

test("a new event under a name that was used before is applied", async () => {
  await using rig = spool();
  for (const secondsAgo of [2, 1]) {
    rig.put("1.0", spoolText(1, "same"), secondsAgo);
    await rig.sink.drain();
  }
  expect(rig.applied).toEqual(["same", "same"]);
});

test("a half-written file is waited for, and holds back only its own agent", async () => {
  await using rig = spool();
  const text = spoolText(1, "slow");
  const now = Date.now() + 100;
  rig.put("1.0", text.slice(0, -3));
  rig.put("2.0", spoolText(1, "behind it"));
  rig.put("3.0", spoolText(2, "another agent"));
  rig.put("4.0", "");
  await rig.sink.drain(now);
  expect(rig.applied).toEqual(["another agent"]);
  appendFileSync(join(rig.paths.spool, "1.0"), text.slice(-3));
  await rig.sink.drain(now);
  expect([rig.applied, rig.rejected.get()]).toEqual([["another agent", "slow", "behind it"], 0]);
});

test("malformed files are counted, set aside and stop nothing", async () => {
  await using rig = spool();
  rig.put("1.0", "who put this here", 5);
  rig.put("2.0", spoolText(1, "x").replace('"x"', "{x"), 5);
  rig.put("3.0", spoolText("-1", "no pid"), 5);
  rig.put("4.0", spoolText(1, "nonsense"), 5);
  rig.put("5.0", spoolText(1, "abandoned").slice(0, -1), 60);
  rig.put("6.0", spoolText(1, "good"));
  await rig.sink.drain();
  expect([rig.applied, rig.rejected.get(), readdirSync(rig.paths.rejected).length]).toEqual([["good"], 5, 5]);

  for (let index = 0; index < 50; index += 1) rig.put(`${index}.1`, "junk");
  await rig.sink.drain();
  expect([rig.rejected.get(), readdirSync(rig.paths.rejected).length]).toEqual([55, 20]);
});

test("the spool is read again after any watcher is added or closed, since FSEvents loses what falls in between", async () => {
  await using rig = spool();
  const drain = spyOn(rig.sink, "drain");
  const watching = watchPath(rig.paths.config, () => {});
  await until("a look after adding", () => drain.mock.calls.length === 1);
  watching.close();
  await until("a look after closing", () => drain.mock.calls.length === 2);
  expect(drain).toHaveBeenCalledTimes(2);
});
