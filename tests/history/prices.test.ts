import { expect, test } from "bun:test";
import { HistorySandbox, reply } from "../harness/transcript-rows";

test("a cloud's or gateway's name has its model's price, and a look-alike has none", async () => {
  await using sandbox = new HistorySandbox();
  const costs = {
    "global.anthropic.claude-haiku-4-5-20251001-v1:0": 5,
    "eu.anthropic.claude-haiku-4-5-20251001-v1:0": 5.5,
    "bedrock/converse/us-gov.anthropic.claude-sonnet-4-5-20250929-v1:0": 16.5,
    "arn:aws:bedrock:eu-west-1:7:inference-profile/eu.anthropic.claude-opus-4-6-v1[1m]": 27.5,
    "arn:aws:bedrock:eu-west-1:7:application-inference-profile/k3j9": null,
    "openai.gpt-5.4": 16.5,
    "vertex_ai/claude-haiku-4-5@20251001": 5,
    "claude-sonnet-4-6@default": 15,
    "openrouter/anthropic/claude-4.5-haiku-20251001": 5,
    "Claude-Opus-4.5-Thinking": 25,
    "anthropic/claude-opus-4.8-fast": 50,
    "models/gemini-3.1-pro-preview-customtools": 12,
    "openai/gpt-5.2(high)": 14,
    "qwen/qwen3-coder-plus": 3.25,
    "qwen3-coder-plus": null,
    "gpt-5.3-codex-spark": null,
    "gpt-5.2-thinking": null,
    "us.anthropic.claude-opus-4-6-turbo-v1": null,
    "claude-sonnet-4-6-fast": null,
  };
  sandbox.claude("a", ...Object.keys(costs).map((model, index) => reply(`m${index}`, 1e6, { model })));
  expect(await sandbox.byModel("cost")).toEqual(costs);
});

test.each([
  ["claude-opus-5-5", { speed: "fast" }, 40],
  ["claude-opus-4-8", { speed: "fast", inference_geo: "us" }, 55],
  ["claude-opus-4-8", { service_tier: "batch" }, 12.5],
  ["claude-opus-4-8", { speed: "standard", service_tier: "standard", inference_geo: "not_available" }, 25],
])("%s with %j costs $%d", async (model, tier, cost) => {
  await using sandbox = new HistorySandbox();
  sandbox.claude("a", reply("m", { output_tokens: 1e6, ...tier }, { model }));
  expect(await sandbox.report()).toMatchObject({ totals: { cost }, warnings: [] });
});
