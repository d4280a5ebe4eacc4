import { afterEach, beforeEach, expect, spyOn, test } from "bun:test";
import { writeFileSync } from "node:fs";
import { fakeClock } from "../../tests/harness/clock";
import { FakeBanners } from "../../tests/harness/fakes";
import { TestLedger } from "../../tests/harness/ledger";
import { scratchFolder } from "../../tests/harness/sandbox";
import { call } from "../../tests/harness/signals";
import { markSeen } from "../actions/seen";
import { Alerter } from "../alerts/alerter";
import { Mirrors } from "../hosts/mirror";
import { openDatabase } from "../store/database";
import { StoredValue } from "../store/stored-value";
import { withDefaults } from "../system/config";
import { Responders } from "../watch/responders";
import { Channels } from ".";
import { telegram } from "./drivers/telegram";

const ID = "agent:api";
const DELAY_MS = 60_000;
let clock;
let cleanup;
beforeEach(() => {
  cleanup = new DisposableStack();
  clock = cleanup.use(fakeClock(new Date(2026, 0, 15, 12).getTime()));
});
afterEach(() => cleanup.dispose());

/** A daemon's alerts, with a desktop, one chat channel whose messages are numbered from 1, and one other host. */
function daemon() {
  const database = openDatabase(":memory:");
  const [ledger, there, desktop] = [new TestLedger(database), new TestLedger(), new FakeBanners()];
  const chat = { sent: [], settled: [], onSend: () => {} };
  const opening = spyOn(telegram, "open").mockImplementation((_secret, presence) => {
    chat.reply = presence.reply;
    return {
      send: async ({ alert }) => `${chat.onSend() ?? chat.sent.push(alert.state)} `,
      settle: async (receipt) => chat.settled.push(Number(receipt)),
    };
  });
  cleanup.defer(() => opening.mockRestore());
  const secrets = `${cleanup.use(scratchFolder()).path}/secrets.json`;
  writeFileSync(secrets, JSON.stringify({ key: '""' }));
  const kept = { key: "key", place: "file" };
  new StoredValue(database, "channels", []).set([{ name: "chat", kind: "telegram", details: true, kept, state: {} }]);

  const responders = new Responders(ledger);
  const actionContext = { ledger, responders, machine: { presence: () => ({ away: false }) }, catchUp: async () => {} };
  const config = () => withDefaults({ channels: { delay: DELAY_MS / 1000 } });
  const channels = new Channels({ database, actionContext, paths: { secrets }, config, page: () => null });
  channels.start();
  cleanup.defer(() => channels.stop());
  new Alerter({
    ledger,
    banners: desktop,
    settings: () => config().alerts,
    startedAt: Date.now(),
    whyUnwatched: async () => "hidden",
    onLasting: (session) => channels.announce(session),
  });
  const mirrors = new Mirrors(ledger, "build", new StoredValue(database, "cursor", null));
  const feed = (first = false) => {
    const sessions = there.list().map((session) => ({ session, detail: null }));
    mirrors.take({ time: new Date().toISOString(), cursor: 1, events: [], sessions }, first);
  };
  feed(true);
  const link = { feed, drop: () => mirrors.lose(), return: () => feed(true) };
  return { ledger, there, link, desktop, chat, actionContext };
}

const pass = (ms) => clock.advance(ms, 250);

test.each([
  ["an approval", "ask", "approval"],
  ["a finished turn", "finish", "done"],
])("%s keeps its banner through a lost link, and reaches the chat on its return", async (_what, begin, state) => {
  const { there, link, desktop, chat } = daemon();
  there[begin](ID);
  link.feed();
  await pass(2_000);
  link.drop();
  await pass(2 * DELAY_MS);
  expect([desktop.shown.length, desktop.withdrawn, chat.sent]).toEqual([1, [], []]);
  link.return();
  await pass(2 * DELAY_MS);
  expect([desktop.shown.length, desktop.withdrawn, chat.sent, chat.settled]).toEqual([1, [], [state], []]);
});

test.each(["ask", "finish"])("a link that drops before the banner is due only delays it: %s", async (begin) => {
  const { there, link, desktop } = daemon();
  there[begin](ID);
  link.feed();
  link.drop();
  await pass(5_000);
  expect(desktop.shown).toEqual([]);
  link.return();
  await pass(5_000);
  expect(desktop.shown).toHaveLength(1);
});

test("a suspended wait holds up no other session's message, and is dropped if it ends meanwhile", async () => {
  const { ledger, there, link, chat } = daemon();
  there.ask(ID);
  link.feed();
  await pass(2_000);
  link.drop();
  ledger.finish("agent:web");
  await pass(2 * DELAY_MS);
  there.work(ID);
  link.return();
  await pass(2 * DELAY_MS);
  expect(chat.sent).toEqual(["done"]);
});

test("a wait that ends during a gap is settled on the link's return, and not before", async () => {
  const { there, link, desktop, chat } = daemon();
  there.ask(ID);
  link.feed();
  chat.onSend = link.drop;
  await pass(2 * DELAY_MS);
  expect([chat.sent, chat.settled]).toEqual([["approval"], []]);
  there.work(ID);
  link.return();
  await pass(1_000);
  expect([chat.settled, desktop.withdrawn]).toEqual([[1], [desktop.shown[0].id]]);
});

test("a wake-up at work neither loses a finished turn's message nor settles it", async () => {
  const { ledger, chat } = daemon();
  const wakeUpFor = async (turn, ms) => {
    ledger.tell(ID, { kind: "turn-started", turn, prompt: null, wakeUp: true });
    await pass(ms);
    ledger.tell(ID, { kind: "turn-ended", turn, outcome: "done" });
    await pass(2_000);
  };
  ledger.finish(ID);
  await pass(2_000);
  await wakeUpFor("w1", 2 * DELAY_MS);
  await wakeUpFor("w2", 2_000);
  expect([chat.sent, chat.settled]).toEqual([["done"], []]);
  markSeen(ledger, ledger.get(ID));
  await pass(1_000);
  expect(chat.settled).toEqual([1]);
});

const ask = (kind) => (ledger) => {
  ledger.work(ID);
  ledger.tell(ID, { kind: "asked", call: call("c", "Drop the table?", { kind }) });
};
const finish = (outcome) => (ledger) => ledger.finish(ID, outcome);
const answered = (ledger) => ledger.tell(ID, { kind: "call-finished", id: "c" });

test.each([
  ["a question that was answered", ask("question"), answered, false],
  ["a question whose turn has ended", ask("question"), finish("done"), false],
  ["an approval that was given", ask("approval"), answered, false],
  ["a finished turn that another has followed", finish("done"), finish("done"), false],
  ["a finished turn while the next runs", finish("done"), (ledger) => ledger.work(ID), false],
  ["a finished turn", finish("done"), () => {}, true],
  ["a finished turn that has been seen", finish("done"), (ledger) => markSeen(ledger, ledger.get(ID)), true],
  ["a failed turn", finish("error"), () => {}, true],
])("whether a chat reply to %s becomes a prompt", async (_what, begin, since, isSent) => {
  const { ledger, actionContext, chat } = daemon();
  const heard = [];
  begin(ledger);
  actionContext.responders.setTransport(ID, { send: async (text) => heard.push(text) > 0 });
  await pass(DELAY_MS + 2_000);
  // The daemon learns of it only as the reply arrives.
  actionContext.catchUp = async () => {
    actionContext.catchUp = async () => {};
    since(ledger);
  };
  const outcome = await chat.reply("1", "Yes").catch(({ code }) => code);
  expect([outcome, heard]).toEqual(isSent ? ["Sent.", ["Yes"]] : ["settled", []]);
});
