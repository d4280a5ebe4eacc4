import { describe, expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { waitForUpdate } from "@pydantic/genai-prices";
import { checkedList } from "../../src/history/price-check";
import { updatePriceList } from "../../src/history/price-update";
import { withInbox } from "../harness/inbox";
import { HistorySandbox, reply } from "../harness/transcript-rows";
import { until } from "../harness/wait";

describe("usage --update-prices", () => {
  const model = (id, output_mtok, more) => ({
    id,
    match: { equals: id },
    prices: { input_mtok: 1, output_mtok },
    ...more,
  });
  const listOf = (...models) => [{ id: "openai", name: "OpenAI", api_pattern: "", models }];

  function serve(sandbox, body) {
    const served = { body, requests: 0 };
    const server = Bun.serve({
      hostname: "127.0.0.1",
      port: 0,
      fetch() {
        served.requests += 1;
        return typeof served.body === "function" ? served.body() : Response.json(served.body);
      },
    });
    sandbox.defer(() => server.stop(true));
    sandbox.env.BECKON_PRICES_URL = server.url.href;
    return served;
  }

  test("is the only thing that fetches, and reprices history and live sessions", async () => {
    await using sandbox = new HistorySandbox();
    const served = serve(
      sandbox,
      listOf(model("gpt-9", 7, { prices: { input_mtok: 1, output_mtok: 7, new_unit: 3 } })),
    );
    sandbox.claude("a", reply("m1", 1e6, { model: "gpt-9" }), reply("m2", 1e6));
    await sandbox.startDaemon();
    const agent = withInbox(sandbox, "a");
    await agent.prompt();
    await until("its cost", async () => (await agent.session())?.spend?.cost === 15);
    expect((await sandbox.beckon("usage")).stdout).toContain("beckon usage --update-prices");
    expect(served.requests).toBe(0);

    const { stdout, stderr } = await sandbox.beckon("usage", "--update-prices", "--json");
    expect([JSON.parse(stdout), stderr]).toMatchObject([
      { models: 1, newModels: ["openai/gpt-9"], unpricedModels: [] },
      "",
    ]);
    await until("its new cost", async () => (await agent.session()).spend.cost === 22);
    expect((await sandbox.json("usage", "blocks")).totals.cost).toBe(22);
    expect(served.requests).toBe(1);
  });

  test("a bad list is refused with its reason, and the kept one stays", async () => {
    await using sandbox = new HistorySandbox();
    const served = serve(sandbox, listOf(model("gpt-9", 7)));
    await sandbox.json("usage", "--update-prices");
    const kept = sandbox.read(sandbox.paths.prices);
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
      expect(await sandbox.beckon("usage", "--update-prices")).toMatchObject({
        code: 1,
        stderr: expect.stringContaining(reason),
      });
    }
    expect(sandbox.read(sandbox.paths.prices)).toBe(kept);
  });

  test("it cannot be asked of all hosts", async () => {
    await using sandbox = new HistorySandbox();
    serve(sandbox, listOf(model("gpt-9", 7)));
    expect((await sandbox.beckon("usage", "--update-prices", "--all-hosts")).code).toBe(2);
  });

  test("a server that stalls is given up on", async () => {
    await using sandbox = new HistorySandbox();
    serve(sandbox, () => new Response(new ReadableStream({ start: (stream) => stream.enqueue("[") })));
    await expect(updatePriceList(sandbox.paths.prices, sandbox.env.BECKON_PRICES_URL, 50)).rejects.toThrow(
      "did not arrive",
    );
    expect(existsSync(sandbox.paths.prices)).toBe(false);
  });

  async function keepList(sandbox) {
    serve(sandbox, listOf(model("gpt-9", 7), model("gpt-5.4", 99)));
    sandbox.claude("a", ...["gpt-9", "gpt-5.4", "gpt-5.5"].map((model) => reply(model, 1e6, { model })));
    await sandbox.json("usage", "--update-prices");
  }

  test("a list that an earlier build kept only fills gaps", async () => {
    await using sandbox = new HistorySandbox();
    await keepList(sandbox);
    expect(await sandbox.byModel("cost")).toEqual({ "gpt-9": 7, "gpt-5.4": 99, "gpt-5.5": 30 });
    sandbox.write(sandbox.paths.prices, { ...JSON.parse(sandbox.read(sandbox.paths.prices)), library: "0.0.1" });
    expect(await sandbox.byModel("cost")).toEqual({ "gpt-9": 7, "gpt-5.4": 15, "gpt-5.5": 30 });
  });

  test("a kept list that is damaged is a warning", async () => {
    await using sandbox = new HistorySandbox();
    await keepList(sandbox);
    sandbox.write(sandbox.paths.prices, "{");
    expect(await sandbox.report()).toMatchObject({
      totals: { cost: 45 },
      warnings: [expect.stringContaining("price-list.json cannot be used")],
    });
  });

  test("the library's own list passes the check", async () => {
    const bundled = JSON.parse(JSON.stringify(await waitForUpdate()));
    expect(checkedList(bundled)).toHaveLength(bundled.length);
  });
});
