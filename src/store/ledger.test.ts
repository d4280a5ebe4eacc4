import { expect, test } from "bun:test";
import { TestLedger } from "../../tests/harness/ledger";

const ID = "agent:api";

test("listeners hear of a change once it is committed, change listeners first", () => {
  const ledger = new TestLedger();
  const heard = [];
  const listen = (name) => () => heard.push([name, ledger.get(ID).state]);
  ledger.onEvidence(listen("evidence"));
  ledger.onChange(listen("first"));
  ledger.onChange(listen("second"));
  ledger.work(ID);
  expect(heard).toEqual([
    ["first", "working"],
    ["second", "working"],
    ["evidence", "working"],
  ]);
});

test("a listener that throws costs the others nothing", () => {
  const ledger = new TestLedger();
  const heard = [];
  ledger.onChange(() => {
    throw new Error("This listener is broken.");
  });
  ledger.onChange((_before, { state }) => heard.push(state));
  ledger.work(ID);
  expect(heard).toEqual(["working"]);
});

test.each(["onChange", "onEvidence"])("a listener that %s added can be removed", (add) => {
  const ledger = new TestLedger();
  let calls = 0;
  const remove = ledger[add](() => calls++);
  ledger.work(ID);
  remove();
  ledger.finish(ID);
  expect(calls).toBe(1);
});
