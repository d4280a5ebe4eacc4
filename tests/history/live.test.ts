import { expect, test } from "bun:test";
import { FakeAgent } from "../harness/fake-agent";
import { HistorySandbox, reply } from "../harness/transcript-rows";
import { until } from "../harness/wait";

const notices = async (home) => (await home.events("alert")).flatMap(({ notice }) => notice?.kind ?? []);

test("a live session shows its cost and context, and a budget alerts once, across restarts", async () => {
  await using home = new HistorySandbox();
  home.configure({ notices: { dailyBudget: 1 } });
  const daemon = await home.startDaemon();
  const agent = new FakeAgent(home, "a");
  const spends = async (id, cost) => {
    agent.record(reply(id, { input_tokens: 100_000, output_tokens: 80_000 }, { timestamp: new Date().toISOString() }));
    await agent.finish();
    await until("the cost", async () => (await agent.session())?.spend?.cost === cost);
  };
  await spends("m1", 1.5);
  expect((await home.run([home.binary, "status"], { env: { COLUMNS: "160" } })).stdout).toMatch(
    /\$1\.50.*100k context/,
  );
  expect(await (await home.api("/v1/menu")).text()).toContain("$1.50");
  expect((await (await home.api("/v1/usage?by=model")).json()).rows).toMatchObject([{ model: "claude-sonnet-4-6" }]);
  expect((await home.api("/v1/history/nothing/review")).status).toBe(404);
  daemon.kill();
  await daemon.exited;
  await home.startDaemon();
  await spends("m2", 3);
  expect(await notices(home)).toEqual(["budget"]);
});

test("two live sessions that edit one file are marked, with one alert, until one ends", async () => {
  await using home = new HistorySandbox();
  await home.startDaemon();
  const [one, two] = ["one", "two"].map((name) => new FakeAgent(home, name));
  for (const name of ["a.ts", "b.ts"]) {
    for (const agent of [one, two]) {
      const call = { tool_name: "Edit", tool_input: { file_path: home.path("shop", name) }, tool_use_id: name };
      await agent.prompt();
      await agent.hook("PreToolUse", call);
      await agent.hook("PostToolUse", call);
    }
  }
  await until("both marks", async () => (await one.session())?.conflicts.length === 2);
  expect(await notices(home)).toEqual(["conflict"]);
  two.child.kill();
  await until("the mark to go", async () => (await one.session()).conflicts.length === 0);
});

test("the status line keeps the user's own, brings limits and context, and comes out byte for byte", async () => {
  await using home = new HistorySandbox();
  home.configure({ notices: { contextPercent: 80, limitPercent: 90, limitReset: true } });
  const original = `{\n  // mine\n  "statusLine": { "type": "command", "command": "wc -l | tr -d ' ' # lines" }\n}\n`;
  home.write(".claude/settings.json", original);
  await home.json("setup", "claude", "--status-line");
  await home.startDaemon();
  const agent = new FakeAgent(home, "a");
  await agent.prompt();
  const { command } = Bun.JSONC.parse(home.read(".claude/settings.json")).statusLine;
  const resets_at = Math.ceil(Date.now() / 1000) + 4;
  for (const used_percentage of [91, 92]) {
    const context_window = { used_percentage, context_window_size: 200_000 };
    const input = JSON.stringify({
      session_id: "a",
      context_window,
      rate_limits: { five_hour: { used_percentage, resets_at } },
    });
    expect(await home.output(["sh", "-c", command], { input })).toBe("1");
    await until("the reading", async () => (await agent.session())?.context?.percent === used_percentage);
  }
  expect((await home.json("limits")).limits).toMatchObject([{ agent: "claude", minutes: 300, usedPercent: 92 }]);
  await until("the reset", async () => (await notices(home)).includes("reset"));
  const kinds = await notices(home);
  expect(kinds).toContain("context");
  expect(kinds).toEqual([...new Set(kinds)]);
  await home.json("setup", "--remove");
  expect(home.read(".claude/settings.json")).toBe(original);
});
