import { expect, test } from "bun:test";
import { TestLedger } from "../../tests/harness/ledger";
import { call } from "../../tests/harness/signals";
import { Responders } from "../watch/responders";
import { answerRequest } from "./answer";
import { sendReply } from "./send";

const ID = "agent:1";
const DENIAL = { decision: "deny", reason: "Not that" };

/** An agent with a channel of its own, and a request open for each name. */
function asking(names, traits = {}) {
  const ledger = new TestLedger();
  const responders = new Responders(ledger);
  const heard = [];
  ledger.work(ID);
  responders.setTransport(ID, { send: async (text) => heard.push({ text, state: ledger.get(ID).state }) > 0 });
  for (const name of names) {
    const deliver = async (answer) => {
      heard.push(answer);
      ledger.tell(ID, { kind: "call-finished", id: name });
      if (traits.deniesAll) setTimeout(() => ledger.tell(ID, { kind: "turn-ended", outcome: "interrupted" }), 20);
      return true;
    };
    const responder = { ...traits, deliver, detail: () => ({ subject: { kind: "command" }, always: [] }) };
    const asked = { kind: "asked", call: call(name, name), responder, source: "hook", at: Date.now() };
    responders.adopt(ID, [asked], (signals) => ledger.apply(ID, signals));
  }
  const context = { ledger, responders, catchUp: async () => {} };
  return { context, heard, deny: () => answerRequest(context, ledger.list()[0].request.id, DENIAL) };
}

test("a reason goes by the agent's channel while another request is open, though a plain reply does not", async () => {
  const { context, heard, deny } = asking(["one", "two"]);
  expect((await deny()).note).toBeNull();
  expect(heard).toEqual([{ decision: "deny" }, { text: "Not that", state: "approval" }]);
  await expect(sendReply(context, ID, "yes")).rejects.toMatchObject({ code: "dialog_open" });
});

test.each([
  [["one"], [DENIAL]],
  [
    ["one", "two"],
    [{ decision: "deny" }, { text: "Not that", state: "idle" }],
  ],
])("where a denial refuses all of %j, the reason is given once and outlasts the turn", async (names, expected) => {
  const { heard, deny } = asking(names, { carriesReason: true, deniesAll: true });
  expect((await deny()).note).toBeNull();
  expect(heard).toEqual(expected);
});

test.each([
  ["only control characters", "\x07\x00", null],
  ["too many words", "no ".repeat(9_000), expect.stringContaining("It was denied, but")],
])("a denial whose reason has %s is reported as the denial that it was", async (_what, reason, note) => {
  const { context, heard } = asking(["one"]);
  const { id } = context.ledger.list()[0].request;
  expect(await answerRequest(context, id, { decision: "deny", reason })).toMatchObject({ decision: "deny", note });
  expect(heard).toMatchObject([{ decision: "deny" }]);
});
