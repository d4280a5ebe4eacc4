import { expect, test } from "bun:test";
import { calcPrice } from "@pydantic/genai-prices";
import { loadPricer } from "../../src/history/prices";
import { HistorySandbox, NOON, reply } from "../harness/transcript-rows";

const NONE = { input: 0, cacheRead: 0, cacheWrite: 0, cacheWriteHour: 0, output: 0 };
const price = await loadPricer({ mine: { input: 2, output: 4 } }, "/no/kept/list");
const costOf = (model, counts, { at = NOON } = {}) => price.cost(model, at, { ...NONE, ...counts });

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

test("long context raises the rate of the whole input, at the rates of the model call's date", () => {
  const counts = { input: 100_000, cacheRead: 100_001 };
  expect(costOf("claude-sonnet-4-6", counts, { at: Date.parse("2026-03-01") })).toBeCloseTo(0.66);
  expect(costOf("claude-sonnet-4-6", counts)).toBeCloseTo(0.33);
});

test("fast mode has a factor by model, and without one is unpriced", () => {
  expect(price.factor("claude-opus-4-6", NOON, NONE, "speed=fast")).toBe(6);
  expect(price.factor("claude-sonnet-4-6", NOON, NONE, "speed=fast")).toBeNull();
});

test("a new variant of a model borrows no price", () => {
  expect(costOf("claude-sonnet-4-6-turbo", { output: 1 })).toBeNull();
});

test("the user can give a model a price", () => {
  expect(costOf("mine", { input: 1e6, output: 1e6 })).toBe(6);
});

test("the hour's share of a cache write costs more, and is clamped to the whole", async () => {
  await using sandbox = new HistorySandbox();
  const written = (hour) => ({
    cache_creation_input_tokens: 100_000,
    cache_creation: hour && { ephemeral_1h_input_tokens: hour },
  });
  for (const [name, hour] of [["none"], ["half", 50_000], ["over", 900_000]])
    sandbox.claude(name, reply(name, written(hour)));
  expect((await sandbox.report("session")).rows.map(({ cost }) => cost)).toEqual([0.6, 0.4875, 0.375]);
});

test("an unknown model is unpriced until the settings price it, even with its file gone", async () => {
  await using sandbox = new HistorySandbox();
  sandbox.claude("a", reply("m1", 1e5), reply("m2", 1.2e6, { model: "secret-9" }));
  expect((await sandbox.beckon("usage")).stdout).toContain("$1.50 + 1.2M unpriced tokens");
  await sandbox.output(["rm", "-r", sandbox.path(".claude")]);
  sandbox.configure({ prices: { "secret-9": { input: 1, output: 10 } } });
  expect((await sandbox.json("usage")).totals).toMatchObject({ cost: 13.5, unpricedTokens: 0 });
});
