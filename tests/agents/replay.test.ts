import { afterEach, expect, setSystemTime, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { agentNamed } from "../../src/agents";
import { deadlineOf } from "../../src/core/state/reduce";
import { openDatabase } from "../../src/store/database";
import { Ledger } from "../../src/store/ledger";
import { hookEventReader } from "../../src/watch/hook-events";
import { admit, withProject } from "../../src/watch/intake";
import { Responders } from "../../src/watch/responders";
import { FakeProcesses } from "../harness/fakes";
import { ROOT, scratchFolder } from "../harness/sandbox";
import { RECORDED } from "./record";

afterEach(() => setSystemTime());

test.each(RECORDED)("the recording of %s reaches each of its states, and shows no wait besides", async (name) => {
  const lines = readFileSync(join(ROOT, `tests/recordings/${name}.jsonl`), "utf8")
    .trim()
    .split("\n");
  const entries = lines.map((line) => JSON.parse(line));
  using held = scratchFolder();
  const ledger = new Ledger(openDatabase(":memory:"));
  const [processes, responders, unread] = [new FakeProcesses(), new Responders(ledger), []];
  const readHook = hookEventReader({ ledger, processes, responders, heldFolder: held.path });
  const waits = new Set();
  ledger.onChange((_before, { wait }) => wait && waits.add(wait));
  const expectedWaits = new Set();

  for (const entry of entries) {
    for (const session of ledger.live()) {
      const due = deadlineOf(session);
      if (due !== null && due <= entry.at) ledger.apply(session.id, [{ kind: "tick", source: "daemon", at: due }]);
    }
    setSystemTime(entry.at);
    if (entry.kind === "hook") {
      for (const { pid } of await processes.all()) processes.kill(pid);
      processes.add(entry.event.pid);
      await (await readHook(entry.event, entry.at))(() => {});
    }
    if (entry.kind === "transcript") unread.push(entry);
    for (const { id, agent, details } of ledger.live()) {
      const rows = unread.filter(({ path }) => path === details.transcript).flatMap((batch) => batch.rows.splice(0));
      const readings = rows.flatMap((row) => agentNamed(agent).readTranscript(row, entry.at));
      if (readings.length > 0)
        responders.adopt(id, await withProject(ledger, id, readings), (signals) => admit(ledger, id, signals));
    }
    if (entry.kind !== "truth") continue;
    const session = ledger.get(entry.id);
    expect(ledger.present(session), `at ${entry.at}`).toMatchObject(entry.expected);
    if (session.wait) expectedWaits.add(session.wait);
  }
  expect(expectedWaits.size).toBeGreaterThan(15);
  expect(waits).toEqual(expectedWaits);
});
