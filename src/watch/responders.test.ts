import { expect, test } from "bun:test";
import { TestLedger } from "../../tests/harness/ledger";
import { Offers } from "./responders";

test("a session's courier goes with the process that named it", () => {
  const [ledger, id, courier] = [new TestLedger(), "agent:1", { send: async () => true }];
  const offers = new Offers(ledger);
  const attach = (pid) => ledger.tell(id, { kind: "attached", process: { pid, stamp: "s" } });
  ledger.work(id);
  attach(10);
  offers.setCourier(id, courier);
  attach(10);
  expect(offers.courierOf(ledger.get(id))).toBe(courier);
  attach(11);
  expect(offers.courierOf(ledger.get(id))).toBeUndefined();
});
