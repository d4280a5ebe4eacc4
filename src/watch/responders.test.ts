import { expect, test } from "bun:test";
import { TestLedger } from "../../tests/harness/ledger";
import { Responders } from "./responders";

test("a session's reply transport goes with the process that named it", () => {
  const [ledger, id, transport] = [new TestLedger(), "agent:1", { send: async () => true }];
  const responders = new Responders(ledger);
  const attach = (pid) => ledger.tell(id, { kind: "attached", process: { pid, stamp: "s" } });
  ledger.work(id);
  attach(10);
  responders.setTransport(id, transport);
  attach(10);
  expect(responders.transportOf(ledger.get(id))).toBe(transport);
  attach(11);
  expect(responders.transportOf(ledger.get(id))).toBeUndefined();
});
