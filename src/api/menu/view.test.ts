import { expect, test } from "bun:test";
import { TestLedger } from "../../../tests/harness/ledger";
import { parseHotkey } from "../../system/hotkey";
import { ICONS, PALETTE } from "./icons";
import { pillFor } from "./pill";
import { rowsFor } from "./rows";

const rowsOf = (ledger, more) =>
  rowsFor({
    sessions: ledger.list(),
    now: Date.now(),
    snoozedUntil: null,
    notes: [],
    limits: [],
    projects: [],
    detailOf: () => null,
    appPidOf: () => 77,
    ...more,
  });

test("the pill has the most urgent state and counts those who wait, leaving out the muted", () => {
  const ledger = new TestLedger();
  ledger.work("agent:busy");
  expect(pillFor(ledger.list())).toEqual({
    state: "working",
    icon: "working",
    text: "1",
    label: "Beckon: nothing needs you. 1 working.",
  });
  ledger.finish("agent:docs");
  ledger.ask("agent:api");
  const label = "Beckon: 2 sessions need you. api needs approval.";
  expect(pillFor(ledger.list())).toEqual({ state: "approval", icon: "approval", text: "2", label, ...PALETTE.red });
  ledger.silence.set({ sessions: ["agent:api"], projects: [], snoozedUntil: null });
  expect(pillFor(ledger.list())).toMatchObject({ state: "done", text: "1", ...PALETTE.green });
});

test("every pill is readable, and no two states share a shape", () => {
  const luminance = (hex) => {
    const linear = Bun.color(hex, "[rgb]").map((part) =>
      part <= 10 ? part / 3294 : ((part / 255 + 0.055) / 1.055) ** 2.4,
    );
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05;
  };
  for (const { fill, ink } of Object.values(PALETTE)) {
    const ratio = luminance(fill) / luminance(ink);
    expect(Math.max(ratio, 1 / ratio)).toBeGreaterThanOrEqual(4.5);
  }
  expect(new Set(Object.values(ICONS).map(({ outlines }) => String(outlines))).size).toBe(Object.keys(ICONS).length);
});

test("a row has the project, title, state, age and request, as one clean line each", () => {
  const ledger = new TestLedger();
  ledger.ask("agent:api", "npm\x1b[2J test\nrm x");
  expect(rowsOf(ledger, { now: Date.now() + 190_000 })[0]).toEqual({
    title: "api — Fix it",
    detail: "Approval · 3m · Bash: npm test ↵ rm x",
    icon: "approval",
    session: "agent:api",
    action: "focus:agent:api",
    activate: 77,
  });
});

test("with no sessions the menu says what to do", () => {
  expect(rowsOf(new TestLedger()).map(({ title }) => title)).toEqual([
    "No sessions",
    "Start an agent in any terminal, and it appears here.",
    undefined,
    "Snooze Alerts",
    "Open in Browser",
    "Pair a Phone…",
    "Open Settings…",
    "Welcome to Beckon…",
    "Quit Beckon",
  ]);
});

test("with 50 sessions the menu stays short, has the urgent one first, and loses none", () => {
  const ledger = new TestLedger();
  for (let number = 0; number < 49; number += 1) ledger.work(`agent:${number}`);
  ledger.ask("agent:last");
  const rows = rowsOf(ledger);
  expect([rows.length, rows[0].session, rows[12].title]).toEqual([21, "agent:last", "38 More"]);
  expect([...rows.slice(0, 12), ...rows[12].rows].map(({ session }) => session)).toEqual(
    ledger.list().map(({ id }) => id),
  );
});

test.each([
  ["cmd+a", { keyCode: 0x00, modifiers: 256 }],
  ["Ctrl + Option + N", { keyCode: 0x2d, modifiers: 6144 }],
  ["ctrl+shift+space", { keyCode: 0x31, modifiers: 4608 }],
  ["cmd+0", { keyCode: 0x1d, modifiers: 256 }],
  ["cmd+`", { keyCode: 0x32, modifiers: 256 }],
  ["alt+shift+n", null],
  ["cmd+hyper+n", null],
  ["cmd+", null],
])("the hotkey %p is %j", (text, hotkey) => {
  expect(parseHotkey(text)).toEqual(hotkey);
});
