import { describe, expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { waitForUpdate } from "@pydantic/genai-prices";
import { checkedList } from "../../src/history/price-check";
import { updatePriceList } from "../../src/history/price-update";
import { withInbox } from "../harness/inbox";
import { HistorySandbox, reply } from "../harness/transcript-rows";
import { until } from "../harness/wait";

test("a cloud's or gateway's name has its model's price, and a look-alike has none", async () => {
  await using home = new HistorySandbox();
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
  home.claude("a", ...Object.keys(costs).map((model, index) => reply(`m${index}`, 1e6, { model })));
  expect(await home.byModel("cost")).toEqual(costs);
});

test.each([
  ["claude-opus-5-5", { speed: "fast" }, 40],
  ["claude-opus-4-8", { speed: "fast", inference_geo: "us" }, 55],
  ["claude-opus-4-8", { service_tier: "batch" }, 12.5],
  ["claude-opus-4-8", { speed: "standard", service_tier: "standard", inference_geo: "not_available" }, 25],
])("%s with %j costs $%d", async (model, tier, cost) => {
  await using home = new HistorySandbox();
  home.claude("a", reply("m", { output_tokens: 1e6, ...tier }, { model }));
  expect(await home.report()).toMatchObject({ totals: { cost }, warnings: [] });
});

describe("usage --update-prices", () => {
  const model = (id, output_mtok, more) => ({
    id,
    match: { equals: id },
    prices: { input_mtok: 1, output_mtok },
    ...more,
  });
  const listOf = (...models) => [{ id: "openai", name: "OpenAI", api_pattern: "", models }];

  function serve(home, body) {
    const served = { body, requests: 0 };
    const server = Bun.serve({
      hostname: "127.0.0.1",
      port: 0,
      fetch() {
        served.requests += 1;
        return typeof served.body === "function" ? served.body() : Response.json(served.body);
      },
    });
    home.defer(() => server.stop(true));
    home.env.BECKON_PRICES_URL = server.url.href;
    return served;
  }

  test("is the only thing that fetches, and reprices history and live sessions", async () => {
    await using home = new HistorySandbox();
    const served = serve(home, listOf(model("gpt-9", 7, { prices: { input_mtok: 1, output_mtok: 7, new_unit: 3 } })));
    home.claude("a", reply("m1", 1e6, { model: "gpt-9" }), reply("m2", 1e6));
    await home.startDaemon();
    const agent = withInbox(home, "a");
    await agent.prompt();
    await until("its cost", async () => (await agent.session())?.spend?.cost === 15);
    expect((await home.beckon("usage")).stdout).toContain("beckon usage --update-prices");
    expect(served.requests).toBe(0);

    const { stdout, stderr } = await home.beckon("usage", "--update-prices", "--json");
    expect([JSON.parse(stdout), stderr]).toMatchObject([
      { models: 1, newModels: ["openai/gpt-9"], unpricedModels: [] },
      "",
    ]);
    await until("its new cost", async () => (await agent.session()).spend.cost === 22);
    expect((await home.json("usage", "blocks")).totals.cost).toBe(22);
    expect(served.requests).toBe(1);
  });

  test("a bad list is refused with its reason, and the kept one stays", async () => {
    await using home = new HistorySandbox();
    const served = serve(home, listOf(model("gpt-9", 7)));
    await home.json("usage", "--update-prices");
    const kept = home.read(home.paths.prices);
    for (const [body, reason] of [
      [() => new Response("", { status: 503 }), "answered 503"],
      [() => new Response("<html>"), "not JSON"],
      [() => new Response(" ".repeat(21e6)), "larger than the limit"],
      [{ models: [] }, "not a list"],
      [[], "no prices"],
      [listOf(model("gpt-9", -1)), "output_mtok"],
      [listOf(model("gpt-9", 1, { match: { regex: "(" } })), "match"],
      [listOf(model("gpt-9", 1, { prices: [{ constraint: { moon: "full" }, prices: {} }] })), "gpt-9 cannot be priced"],
    ]) {
      served.body = body;
      expect(await home.beckon("usage", "--update-prices")).toMatchObject({
        code: 1,
        stderr: expect.stringContaining(reason),
      });
    }
    expect(home.read(home.paths.prices)).toBe(kept);
    expect((await home.beckon("usage", "--update-prices", "--all-hosts")).code).toBe(2);
  });

  test("a server that stalls is given up on", async () => {
    await using home = new HistorySandbox();
    serve(home, () => new Response(new ReadableStream({ start: (stream) => stream.enqueue("[") })));
    await expect(updatePriceList(home.paths.prices, home.env.BECKON_PRICES_URL, 50)).rejects.toThrow("did not arrive");
    expect(existsSync(home.paths.prices)).toBe(false);
  });

  test("a list that an earlier build kept only fills gaps, and a damaged one is a warning", async () => {
    await using home = new HistorySandbox();
    serve(home, listOf(model("gpt-9", 7), model("gpt-5.4", 99)));
    home.claude("a", ...["gpt-9", "gpt-5.4", "gpt-5.5"].map((model) => reply(model, 1e6, { model })));
    await home.json("usage", "--update-prices");
    expect(await home.byModel("cost")).toEqual({ "gpt-9": 7, "gpt-5.4": 99, "gpt-5.5": 30 });
    home.write(home.paths.prices, { ...JSON.parse(home.read(home.paths.prices)), library: "0.0.1" });
    expect(await home.byModel("cost")).toEqual({ "gpt-9": 7, "gpt-5.4": 15, "gpt-5.5": 30 });
    home.write(home.paths.prices, "{");
    expect(await home.report()).toMatchObject({
      totals: { cost: 45 },
      warnings: [expect.stringContaining("price-list.json cannot be used")],
    });
  });

  test("the library's own list passes the check", async () => {
    const bundled = JSON.parse(JSON.stringify(await waitForUpdate()));
    expect(checkedList(bundled)).toHaveLength(bundled.length);
  });
});
