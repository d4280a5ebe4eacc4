import { expect, test } from "bun:test";
import { FakeProcesses } from "../../tests/harness/fakes";
import { TestLedger } from "../../tests/harness/ledger";
import { findClient } from "./server-clients";

const CLIENT = 20;

/** A thread's id begins with the time at which it was made. */
function threadAt(time) {
  const hex = time.toString(16).padStart(12, "0");
  return `codex:${hex.slice(0, 8)}-${hex.slice(8)}-7000-8000-000000000000`;
}

test.each([
  ["older", [0, 1]],
  ["newer", [1, 0]],
])("one terminal stays with the newer of its two threads, when the %s is met first", async (_first, order) => {
  const ledger = new TestLedger();
  const processes = Object.assign(new FakeProcesses(), { folder: () => "/shop" });
  processes.add(CLIENT, { program: "codex", command: "codex", tty: "/dev/pts/1" });
  const ids = [threadAt(Date.now() - 60_000), threadAt(Date.now() - 1_000)];
  for (const id of ids) ledger.tell(id, { kind: "described", details: { shared: true, cwd: "/shop" } });
  const look = (index) => findClient({ ledger, machine: { processes } }, ledger.get(ids[index]));

  for (const index of order) await look(index);
  for (const index of [0, 1, 0]) {
    await look(index);
    expect(ids.map((id) => ledger.get(id).details.client?.pid)).toEqual([undefined, CLIENT]);
  }
});
