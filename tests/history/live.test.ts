import { expect, test } from "bun:test";
import { FakeAgent } from "../harness/fake-agent";
import { HistorySandbox, reply } from "../harness/transcript-rows";
import { until } from "../harness/wait";

const notices = async (sandbox) => (await sandbox.events("alert")).flatMap(({ notice }) => notice?.kind ?? []);

/** Has the agent finish a turn that costs $1.50, and waits until its session's cost is `total`. */
async function spends(agent, id, total) {
  agent.record(reply(id, { input_tokens: 100_000, output_tokens: 80_000 }, { timestamp: new Date().toISOString() }));
  await agent.finish();
  await until("the cost", async () => (await agent.session())?.spend?.cost === total);
}

async function withSpendingSession(sandbox) {
  await sandbox.startDaemon();
  await spends(new FakeAgent(sandbox, "a"), "m1", 1.5);
}

test("status shows a live session's cost and context", async () => {
  await using sandbox = new HistorySandbox();
  await withSpendingSession(sandbox);
  expect((await sandbox.run([sandbox.binary, "status"], { env: { COLUMNS: "160" } })).stdout).toMatch(
    /\$1\.50.*100k tokens in context/,
  );
});

test("the menu shows a live session's cost", async () => {
  await using sandbox = new HistorySandbox();
  await withSpendingSession(sandbox);
  expect(await (await sandbox.api("/v1/menu")).text()).toContain("$1.50");
});

test("the API reports a live session's usage", async () => {
  await using sandbox = new HistorySandbox();
  await withSpendingSession(sandbox);
  expect((await (await sandbox.api("/v1/usage?by=model")).json()).rows).toMatchObject([{ model: "claude-sonnet-4-6" }]);
});

test("the API has no review of an unknown session", async () => {
  await using sandbox = new HistorySandbox();
  await sandbox.startDaemon();
  expect((await sandbox.api("/v1/history/nothing/review")).status).toBe(404);
});

test("a budget gives one notice, even across a restart", async () => {
  await using sandbox = new HistorySandbox();
  sandbox.configure({ notices: { dailyBudget: 1 } });
  const daemon = await sandbox.startDaemon();
  const agent = new FakeAgent(sandbox, "a");
  await spends(agent, "m1", 1.5);
  daemon.kill();
  await daemon.exited;
  await sandbox.startDaemon();
  await spends(agent, "m2", 3);
  expect(await notices(sandbox)).toEqual(["budget"]);
});

test("two live sessions that edit one file are marked, with one notice, until one ends", async () => {
  await using sandbox = new HistorySandbox();
  await sandbox.startDaemon();
  const [one, two] = ["one", "two"].map((name) => new FakeAgent(sandbox, name));
  for (const name of ["a.ts", "b.ts"]) {
    for (const agent of [one, two]) {
      const call = { tool_name: "Edit", tool_input: { file_path: sandbox.path("shop", name) }, tool_use_id: name };
      await agent.prompt();
      await agent.hook("PreToolUse", call);
      await agent.hook("PostToolUse", call);
    }
  }
  await until("both marks", async () => (await one.session())?.conflicts.length === 2);
  expect(await notices(sandbox)).toEqual(["conflict"]);
  two.child.kill();
  await until("the mark to go", async () => (await one.session()).conflicts.length === 0);
});
