import { describe, expect, test } from "bun:test";
import { calcPrice } from "@pydantic/genai-prices";
import { Client } from "../../src/cli/client";
import { loadPricer } from "../../src/history/prices";
import { HistorySandbox, NOON, reply, said } from "../harness/transcript-rows";

const NONE = { input: 0, cacheRead: 0, cacheWrite: 0, cacheWriteHour: 0, output: 0 };
const price = await loadPricer({ mine: { input: 2, output: 4 } }, "/no/kept/list");
const costOf = (model, counts, { at = NOON } = {}) => price.cost(model, at, { ...NONE, ...counts });

describe("prices", () => {
  test.each(["claude-sonnet-4-5-20250929", "claude-opus-4-6", "gpt-5.2-codex", "gemini-2.5-pro"])(
    "%s costs what the list says, on both sides of long context",
    (model) => {
      for (const input of [1_000, 400_000]) {
        const usage = { input_tokens: input + 300, cache_read_tokens: 300, output_tokens: 70 };
        const listed = calcPrice(usage, model, { timestamp: new Date(NOON) }).total_price;
        expect(costOf(model, { input, cacheRead: 300, output: 70 })).toBeCloseTo(listed, 9);
      }
    },
  );

  test("long context is a cliff on the whole input, at the rates of the request's date", () => {
    const counts = { input: 100_000, cacheRead: 100_001 };
    expect(costOf("claude-sonnet-4-6", counts, { at: Date.parse("2026-03-01") })).toBeCloseTo(0.66);
    expect(costOf("claude-sonnet-4-6", counts)).toBeCloseTo(0.33);
  });

  test("fast mode has a factor by model, and without one is unpriced", () => {
    expect(price.factor("claude-opus-4-6", NOON, NONE, "speed=fast")).toBe(6);
    expect(price.factor("claude-sonnet-4-6", NOON, NONE, "speed=fast")).toBeNull();
  });

  test("a new variant borrows no price, and the user can give one", () => {
    expect(costOf("claude-sonnet-4-6-turbo", { output: 1 })).toBeNull();
    expect(costOf("mine", { input: 1e6, output: 1e6 })).toBe(6);
  });

  test("the hour's share of a cache write costs more, and is clamped to the whole", async () => {
    await using home = new HistorySandbox();
    const written = (hour) => ({
      cache_creation_input_tokens: 100_000,
      cache_creation: hour && { ephemeral_1h_input_tokens: hour },
    });
    for (const [name, hour] of [["none"], ["half", 50_000], ["over", 900_000]])
      home.claude(name, reply(name, written(hour)));
    expect((await home.report("session")).rows.map(({ cost }) => cost)).toEqual([0.6, 0.4875, 0.375]);
  });

  test("an unknown model is unpriced until the settings price it, even with its file gone", async () => {
    await using home = new HistorySandbox();
    home.claude("a", reply("m1", 1e5), reply("m2", 1.2e6, { model: "secret-9" }));
    expect((await home.beckon("usage")).stdout).toContain("$1.50 + 1.2M unpriced tokens");
    await home.output(["rm", "-r", home.path(".claude")]);
    home.configure({ prices: { "secret-9": { input: 1, output: 10 } } });
    expect((await home.json("usage")).totals).toMatchObject({ cost: 13.5, unpricedTokens: 0 });
  });
});

const at = (time) => ({ seconds: (Date.parse(time) - NOON) / 1000 });

test("a day is local, and may have 25 hours", async () => {
  await using home = new HistorySandbox();
  const times = ["2026-10-24T21:59Z", "2026-10-24T22:00Z", "2026-10-25T22:59Z", "2026-10-25T23:00Z"];
  home.claude("a", ...times.map((time, index) => reply(time, 10 ** index, at(time))));
  const days = async (...flags) => (await home.json("usage", ...flags)).rows.map(({ date, output }) => [date, output]);
  const paris = ["--timezone", "Europe/Paris"];
  expect(await days(...paris)).toEqual([
    ["2026-10-24", 1],
    ["2026-10-25", 110],
    ["2026-10-26", 1000],
  ]);
  expect(await days(...paris, "--since", "2026-10-25", "--until", "2026-10-25")).toEqual([["2026-10-25", 110]]);
  expect(await days("--timezone", "Asia/Kathmandu")).toEqual([
    ["2026-10-25", 11],
    ["2026-10-26", 1100],
  ]);
});

test("a week begins on the local Monday, and today is one day", async () => {
  await using home = new HistorySandbox();
  const times = ["2025-12-28T22:59Z", "2025-12-28T23:00Z", "2026-01-04T22:59Z", new Date().toISOString()];
  home.claude("a", ...times.map((time, index) => reply(`m${index}`, 10 ** index, at(time))));
  const { rows } = await home.json("usage", "weekly", "--timezone", "Europe/Paris", "--until", "2026-01-31");
  expect(rows).toMatchObject([
    { week: "2025-12-22", output: 1 },
    { week: "2025-12-29", output: 110 },
  ]);
  expect((await home.json("usage", "today")).rows).toMatchObject([{ output: 1000 }]);
  expect((await home.beckon("usage", "today", "--since", "7d")).code).toBe(2);
  await home.startDaemon();
  expect((await new Client(home.paths).get("/usage?by=today")).totals.output).toBe(1000);
  expect((await new Client(home.paths).get("/usage?by=weekly")).rows).toHaveLength(3);
});

test("a block opens on the hour, spans sessions, and has a burn rate from its second request", async () => {
  await using home = new HistorySandbox();
  home.claude("a", reply("m1", 100, at("2026-06-10T12:40Z")), reply("m3", 7, at("2026-06-10T17:01Z")));
  home.claude("b", reply("m2", 500, at("2026-06-10T16:40Z")), reply("m4", 1, at(new Date().toISOString())));
  expect((await home.report("blocks")).rows).toMatchObject([
    { start: "2026-06-10T12:00:00.000Z", output: 600, tokensPerMinute: 2.5, active: false },
    { start: "2026-06-10T17:00:00.000Z", output: 7, tokensPerMinute: null },
    { active: true },
  ]);
});

test("filters narrow a report, and a bad one is wrong usage", async () => {
  await using home = new HistorySandbox();
  home.claude("a", said("Hi", 0, { cwd: "/code/docs" }), reply("m1", 1));
  home.claude("b", reply("m2", 10));
  const output = async (...flags) => (await home.json("usage", ...flags)).totals.output;
  expect([
    await output("--project", "docs"),
    await output("--project", "/code"),
    await output("--agent", "codex"),
  ]).toEqual([1, 11, 0]);
  for (const flags of [["--since", "2026-02-30"], ["--timezone", "Mars/Base"], ["hourly"], ["--csv", "--json"]])
    expect((await home.beckon("usage", ...flags)).code).toBe(2);
});

test("a CSV cell that a spreadsheet would run stays text", async () => {
  await using home = new HistorySandbox();
  home.claude("a", said("Hi", 0, { cwd: '/code/=HYPERLINK("x","y")' }), reply("m1", 1, { model: "@model" }));
  const [, row] = (await home.beckon("usage", "project", "--csv")).stdout.split("\n");
  expect(row).toStartWith(`"'=HYPERLINK(""x"",""y"")",0,1,`);
  expect(row).toEndWith(",'@model");
});
