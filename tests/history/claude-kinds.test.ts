import { describe, expect, test } from "bun:test";
import { rmSync } from "node:fs";
import { HistorySandbox, reply, said } from "../harness/transcript-rows";

const used = (input_tokens, output_tokens, more) => ({ input_tokens, output_tokens, ...more });
const call = (id, name = "Bash") => [{ type: "tool_use", id, name, input: {} }];
const result = (tool_use_id, seconds, more) =>
  said([{ type: "tool_result", tool_use_id, content: "ok" }], seconds, more);

describe("iterations", () => {
  test("an advisor and a compaction count besides, and the context is the last main pass", async () => {
    await using sandbox = new HistorySandbox();
    const iterations = [
      used(900, 7, { type: "compaction" }),
      used(30, 1, { type: "message" }),
      used(500, 40, { type: "advisor_message", model: "claude-opus-4-8" }),
      used(35, 2, { type: "message" }),
    ];
    const whole = reply("m1", used(65, 3, { iterations }), { requestId: "r" });
    sandbox.claude("a", reply("m1", used(30, 1), { requestId: "r" }), whole, whole);
    sandbox.claude("b", said("Resumed", 9), whole);
    expect(await sandbox.byModel("tokens")).toEqual({ "claude-sonnet-4-6": 975, "claude-opus-4-8": 540 });
    expect((await sandbox.contextOf("claude:a")).tokens).toBe(35);
  });

  test("two short passes are not one long model call", async () => {
    await using sandbox = new HistorySandbox();
    const iterations = [used(150_000, 0, { type: "message" }), used(150_000, 0, { type: "message" })];
    sandbox.claude("a", reply("m1", used(300_000, 0, { iterations }), { model: "claude-sonnet-4-5" }));
    expect((await sandbox.totals()).cost).toBeCloseTo(0.9);
  });

  test("each attempt of a fallback counts for its model, and one with no output is unpriced", async () => {
    await using sandbox = new HistorySandbox();
    const iterations = [
      used(700, 0, { type: "message", model: "claude-fable-5-1" }),
      used(600, 5, { type: "message", model: "claude-fable-5" }),
      used(400, 20, { type: "fallback_message", model: "claude-opus-4-8" }),
    ];
    const asked = { model: "claude-fable-5-1", requestId: "r" };
    sandbox.claude("a", reply("m1", used(700, 1), asked), reply("m1", used(400, 20, { iterations }), asked));
    expect(await sandbox.byModel("tokens")).toEqual({
      "claude-fable-5-1": 700,
      "claude-fable-5": 605,
      "claude-opus-4-8": 420,
    });
    expect(await sandbox.report()).toMatchObject({
      totals: { unpricedTokens: 700 },
      warnings: [expect.stringContaining("declined")],
    });
  });
});

describe.each([
  ["a short id", "gw", false],
  ["a short id and request ids", "gw", true],
  ["a long id", "msg_000000000000000000000000", false],
  ["a long id and request ids", "msg_000000000000000000000000", true],
])("a gateway with %s", (_what, id, requests) => {
  const row = (request, usage, seconds, more) =>
    reply(id, usage, { seconds, requestId: requests ? request : undefined, ...more });
  const first = [
    said("Start"),
    row("r1", used(10, 0), 1),
    row("r1", used(10, 1), 2, { content: call("c1") }),
    result("c1", 3),
    row("r1", used(10, 2), 4, { content: call("c2") }),
    result("c2", 5),
    row("r2", used(20, 30), 6, { content: call("c3") }),
    said("The same again", 7),
    row("r3", used(20, 30), 8),
  ];

  test("each reply counts once, however the file is read", async () => {
    await using sandbox = new HistorySandbox();
    for (const line of first) {
      sandbox.claude("a", line);
      await sandbox.totals();
    }
    expect(await sandbox.totals()).toMatchObject({ input: 50, output: 62, requests: 3 });
    await sandbox.json("reindex");
    expect(await sandbox.totals()).toMatchObject({ input: 50, output: 62, requests: 3 });
  });

  test("another session and a subagent count, and a resumed copy and a side question's do not", async () => {
    await using sandbox = new HistorySandbox();
    const aside = { isSidechain: true };
    const gone = sandbox.claude("a", ...first);
    await sandbox.totals();
    sandbox.claude("b", said("Other", 20), row("r4", used(11, 400), 21));
    sandbox.claude("a/subagents/agent-7", row("r5", used(12, 5_000), 30, aside));
    sandbox.claude("a/subagents/agent-aside_question-1", row("r6", used(20, 30), 40, aside));
    expect(await sandbox.outputs()).toEqual({ a: 5_062, b: 400 });
    rmSync(gone);
    sandbox.claude("resumed", ...first, said("On", 50), row("r7", used(40, 60_000), 51));
    expect(await sandbox.outputs()).toEqual({ a: 5_062, b: 400, resumed: 60_000 });
  });
});

test("a subagent's reply that its parent relays from a later row counts once", async () => {
  await using sandbox = new HistorySandbox();
  const rows = [
    reply("m2", used(9, 1), { seconds: 2, isSidechain: true }),
    reply("m2", used(9, 10), { seconds: 3, isSidechain: true }),
  ];
  sandbox.claude("a", reply("m1", 100), { type: "progress", data: { message: rows[1] } });
  sandbox.claude("a/subagents/agent-1", ...rows);
  expect(await sandbox.totals()).toMatchObject({ output: 110, requests: 2 });
});

test("a web search costs a cent, whether the reply or the tool's result tells of it", async () => {
  await using sandbox = new HistorySandbox();
  const searched = [
    reply("m1", used(0, 1_000), { requestId: "r1", content: call("c1", "WebSearch") }),
    result("c1", 2, { toolUseResult: { query: "tides", searchCount: 3 } }),
  ];
  sandbox.claude("a", said("Hi"), ...searched);
  sandbox.claude("copy", said("Later", 5), ...searched);
  sandbox.claude("b", reply("m2", used(0, 1_000, { server_tool_use: { web_search_requests: 2 } })));
  expect((await sandbox.report("session")).rows.map(({ cost }) => cost)).toEqual([0.045, 0.035]);
});

test("Cowork's tasks are counted and found in each place, without their logs", async () => {
  await using sandbox = new HistorySandbox();
  const places = ["Library/Application Support", ".config"].map(
    (base) => `${base}/Claude/local-agent-mode-sessions/o/u`,
  );
  for (const place of places) {
    sandbox.append(`${place}/local_9/.claude/projects/x/task.jsonl`, [said("Sort the receipts"), reply("m1", 3)]);
    sandbox.append(`${place}/local_9/audit.jsonl`, [reply("audit", 500)]);
  }
  sandbox.append(`${places[0]}/agent/local_8/.claude/projects/x/mac.jsonl`, [reply("m2", 20)]);
  sandbox.append(`${places[1]}/local_7/.claude/projects/x/linux.jsonl`, [reply("m3", 100)]);
  expect(await sandbox.outputs()).toEqual({ task: 3, mac: 20, linux: 100 });
  expect((await sandbox.json("search", "receipts")).results).toHaveLength(1);
});
