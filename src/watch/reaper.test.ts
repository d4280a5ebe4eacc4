import { expect, jest, spyOn, test } from "bun:test";
import { utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fakeClock } from "../../tests/harness/clock";
import { FakeProcesses } from "../../tests/harness/fakes";
import { TestLedger } from "../../tests/harness/ledger";
import { scratchFolder } from "../../tests/harness/sandbox";
import { EMPTY_TURN_MS } from "../core/state/turns";
import { Deadlines } from "./deadlines";
import { Reaper } from "./reaper";

function watched(...pids) {
  const [ledger, processes] = [new TestLedger(), new FakeProcesses()];
  for (const pid of pids) {
    ledger.tell(`agent:${pid}`, { kind: "attached", process: processes.add(pid) });
    ledger.work(`agent:${pid}`);
  }
  const states = () => pids.map((pid) => ledger.get(`agent:${pid}`).state);
  return { ledger, processes, states, reaper: new Reaper(ledger, processes) };
}

test("a dead process and a reused pid end their sessions, and silence does not", async () => {
  const { processes, states, reaper } = watched(1, 2, 3);
  processes.kill(1);
  processes.add(2, { start: "later" });
  await reaper.check(Date.now() + 30 * 86_400_000);
  expect(states()).toEqual(["ended", "ended", "working"]);
});

test("after sleep, processes are rechecked before a timeout can apply", async () => {
  using _clock = fakeClock(1e12);
  const { ledger, processes, states, reaper } = watched(1, 2);
  const deadlines = new Deadlines(ledger, () => reaper.recheckAfterSleep());
  await reaper.check();
  processes.kill(1);
  jest.advanceTimersByTime(EMPTY_TURN_MS * 10);
  await deadlines.start();
  deadlines.stop();
  expect(states()).toEqual(["ended", "working"]);
  expect(ledger.events.after(0).map(({ state }) => state)).toEqual(["idle", "working", "idle", "working", "ended"]);
});

test("only a new child that runs the asked command counts as a yes", async () => {
  const { ledger, processes, states, reaper } = watched(1);
  ledger.ask("agent:1", "npm run 'it''s' --silent");
  const startedAt = Date.now();
  processes.add(10, { parent: 1, startedAt, command: "sh -c notify-me" });
  processes.add(11, { parent: 1, startedAt: startedAt - 60_000, command: "npm run x --silent" });
  await reaper.check();
  expect(states()).toEqual(["approval"]);
  processes.add(12, { parent: 1, startedAt, command: `bash -c eval 'npm run '"'"'it... --silent'` });
  await reaper.check();
  expect(states()).toEqual(["working"]);
});

test("where ps is costly, a command is looked for ever less often, but at once after a key in its terminal", async () => {
  using folder = scratchFolder();
  const tty = join(folder.path, "tty");
  const typeAt = (time) => utimesSync(tty, time / 1000, time / 1000);
  writeFileSync(tty, "");
  typeAt(0);
  const { ledger, processes, states, reaper } = watched(1);
  processes.add(1, { tty });
  processes.costly = true;
  const children = spyOn(processes, "children");
  ledger.ask("agent:1", "npm test");
  const askedAt = Date.now();
  for (let seconds = 1; seconds <= 100; seconds += 1) await reaper.check(askedAt + 1_000 * seconds);
  expect(children.mock.calls.length).toBeWithin(5, 9);

  processes.add(10, { parent: 1, startedAt: askedAt + 100_500, command: "sh -c npm test" });
  typeAt(askedAt + 100_400);
  await reaper.check(askedAt + 101_000);
  expect(states()).toEqual(["working"]);
});
