import { afterEach, beforeEach, expect, test } from "bun:test";
import { fakeClock } from "../../tests/harness/clock";
import { FakeBanners } from "../../tests/harness/fakes";
import { TestLedger } from "../../tests/harness/ledger";
import { markSeen } from "../actions/seen";
import { withDefaults } from "../system/config";
import { Alerter } from "./alerter";

const NOON = new Date(2026, 0, 15, 12).getTime();
let clock;
beforeEach(() => {
  clock = fakeClock(NOON);
});
afterEach(() => clock[Symbol.dispose]());

function alerting({ alerts = {}, whyUnwatched = async () => "hidden" } = {}) {
  const [ledger, banners, clicked] = [new TestLedger(), new FakeBanners(), []];
  new Alerter({
    ledger,
    banners,
    whyUnwatched,
    settings: () => withDefaults({ alerts }).alerts,
    startedAt: NOON,
    onWatched: (session) => markSeen(ledger, session),
    onPress: ({ id }) => clicked.push(id),
  });
  const titlesAfter = async (ms) => {
    await clock.advance(ms);
    return banners.shown.map(({ title }) => title);
  };
  return { ledger, banners, clicked, titlesAfter };
}

test("a wait gets one banner with the project, reason and command, withdrawn when it ends", async () => {
  const { ledger, banners, clicked } = alerting();
  ledger.ask("agent:api", "npm test");
  await clock.advance(120_000, 500);
  expect(banners.shown).toMatchObject([
    { title: "api needs approval", body: "Bash: npm test\nFix it", sound: true, blocking: true },
  ]);
  banners.shown[0].click();
  expect([clicked, banners.withdrawn]).toEqual([["agent:api"], []]);
  ledger.work("agent:api");
  expect(banners.withdrawn).toEqual([banners.shown[0].id]);
  expect(ledger.events.after(0).filter(({ type }) => type === "alert")).toMatchObject([
    { session: "agent:api", state: "approval" },
  ]);
});

test("a flicker makes no noise", async () => {
  const { ledger, titlesAfter } = alerting();
  ledger.finish("agent:api");
  await clock.advance(400);
  ledger.work("agent:api");
  expect(await titlesAfter(5_000)).toEqual([]);
});

test("a wait that ends while the terminal is being asked makes no noise", async () => {
  const { ledger, titlesAfter } = alerting({ whyUnwatched: async () => ledger.work("agent:api") ?? "hidden" });
  ledger.ask("agent:api");
  expect(await titlesAfter(5_000)).toEqual([]);
});

test("a terminal that hangs holds the alert up only for a second try, and the evidence says so", async () => {
  const { ledger, titlesAfter } = alerting({ whyUnwatched: () => new Promise(() => {}) });
  ledger.ask("agent:api");
  expect(await titlesAfter(2_000)).toEqual(["api needs approval"]);
  expect(ledger.explainLog.of("agent:api").slice(-2)).toMatchObject([
    { evidence: "not in front: its terminal was asked twice, and did not answer" },
    { evidence: "alert sent" },
  ]);
});

test.each([
  ["hangs once", [Infinity, 0]],
  ["is slow every time", [3_000, 3_000]],
])("a watched session gets no banner though its terminal %s", async (_how, delays) => {
  const whyUnwatched = () => Bun.sleep(Math.min(delays.shift(), 60_000)).then(() => null);
  const { ledger, titlesAfter } = alerting({ whyUnwatched });
  ledger.finish("agent:api");
  expect([await titlesAfter(6_000), ledger.get("agent:api").state]).toEqual([[], "idle"]);
});

test("a session that is being watched gets no banner, and its reply counts as seen", async () => {
  const { ledger, titlesAfter } = alerting({ whyUnwatched: async () => null });
  ledger.finish("agent:api");
  ledger.ask("agent:web");
  expect(await titlesAfter(5_000)).toEqual([]);
  expect(ledger.list().map(({ state }) => state)).toEqual(["approval", "idle"]);
});

test("two at once get a banner each", async () => {
  const { ledger, titlesAfter } = alerting();
  ledger.ask("agent:api");
  ledger.finish("agent:web", "error");
  expect(await titlesAfter(1_000)).toEqual(["api needs approval", "web hit an error"]);
});

test("a burst gets one summary, which leads to the most urgent and goes with the last", async () => {
  const { ledger, banners, clicked, titlesAfter } = alerting();
  const ids = ["a", "b", "c", "d", "e", "f"].map((name) => `agent:${name}`);
  for (const id of ids) {
    if (id === "agent:d") ledger.ask(id);
    else ledger.finish(id);
    await clock.advance(300);
  }
  expect(await titlesAfter(5_000)).toEqual(["6 sessions need you"]);
  expect(banners.shown[0].body).toBe("d needs approval\na is done\nb is done\nc is done\nand 2 more");
  banners.shown[0].click();
  expect(clicked).toEqual(["agent:d"]);
  for (const id of ids) {
    expect(banners.withdrawn).toEqual([]);
    ledger.work(id);
  }
  expect(banners.withdrawn).toHaveLength(1);
});

test("a headless run alerts for an error, but not for being done", async () => {
  const { ledger, titlesAfter } = alerting();
  ledger.finish("agent:a", "done", { headless: true, project: "a" });
  ledger.finish("agent:b", "error", { headless: true, project: "b" });
  expect(await titlesAfter(5_000)).toEqual(["b hit an error"]);
});

test("each state has its own switch and sound", async () => {
  const { ledger, banners } = alerting({ alerts: { approval: { enabled: false }, done: { sound: "Glass" } } });
  ledger.ask("agent:a");
  ledger.finish("agent:b");
  await clock.advance(1_000);
  expect(banners.shown).toMatchObject([{ title: "b is done", sound: "Glass" }]);
});

test.each([
  ["9:00", "17:00", 0],
  ["22:00", "12:01", 0],
  ["22:00", "12:00", 1],
  ["12:01", "11:00", 1],
])("quiet hours from %s to %s leave %d banners at noon", async (from, to, banners) => {
  const { ledger, titlesAfter } = alerting({ alerts: { quietHours: { from, to } } });
  ledger.ask("agent:a");
  expect(await titlesAfter(1_000)).toHaveLength(banners);
});

test("a snooze ends by itself", async () => {
  const { ledger, titlesAfter } = alerting();
  ledger.silence.set({ sessions: [], projects: [], snoozedUntil: NOON + 2_000 });
  ledger.ask("agent:early");
  await clock.advance(2_000);
  ledger.ask("agent:late");
  expect(await titlesAfter(1_000)).toEqual(["late needs approval"]);
});

test("a muted folder covers what is inside it, and not its namesakes", async () => {
  const { ledger, titlesAfter } = alerting();
  ledger.silence.set({ sessions: [], projects: ["/src/api"], snoozedUntil: null });
  ledger.finish("agent:a", "done", { cwd: "/src/api/lib", project: "lib" });
  ledger.finish("agent:b", "done", { cwd: "/src/api-docs", project: "api-docs" });
  expect(await titlesAfter(1_000)).toEqual(["api-docs is done"]);
});
