import { expect, test } from "bun:test";
import { TestLedger } from "../../tests/harness/ledger";
import { call } from "../../tests/harness/signals";
import { until } from "../../tests/harness/wait";
import { Responders } from "../watch/responders";
import { followTopDialogs } from "./top-dialog";

const ID = "agent:1";

/** Two requests that were made `age` ago, of which the terminal shows the second. */
async function twoOpen(age) {
  const ledger = new TestLedger();
  const responders = new Responders(ledger);
  const terminal = { screen: "two", read: async () => terminal.screen };
  const origin = { source: "hook", at: Date.now() - age };
  ledger.tell(ID, { kind: "turn-started", prompt: "Go", ...origin });
  const stop = followTopDialogs({ ledger, responders }, async () => terminal);
  for (const name of ["one", "two"]) {
    const responder = { isOn: (lines) => lines.includes(name) };
    responders.adopt(ID, [{ kind: "asked", call: call(name, name), responder, ...origin }], (all) =>
      ledger.apply(ID, all),
    );
  }
  const shows = (name) => until(name, () => ledger.list()[0].request?.summary === name);
  await shows("two");
  const open = () => ledger.get(ID).calls.flatMap(({ id, request }) => (request ? id : []));
  return { terminal, shows, open, [Symbol.dispose]: stop };
}

test("the request on the screen is the one listed, and is over once the next takes its place", async () => {
  using asking = await twoOpen(5_000);
  asking.terminal.screen = "one";
  await asking.shows("one");
  expect(asking.open()).toEqual(["one"]);
});

test("a dialog that is pushed aside while they are being drawn stays open", async () => {
  using asking = await twoOpen(0);
  asking.terminal.screen = "one";
  await asking.shows("one");
  expect(asking.open()).toEqual(["one", "two"]);
});
