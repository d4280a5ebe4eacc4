import { Database } from "bun:sqlite";
import { expect, test } from "bun:test";
import { mergedReports, reportFrom } from "../../src/cli/across-hosts";
import { counted, HistorySandbox, meta, NOON, reply, said, timeAt, turn } from "../harness/transcript-rows";

const timestamp = timeAt(1);
const codexReply = { timestamp, type: "response_item", payload: { type: "message", role: "assistant" } };

test.each([
  ["claude", ".claude/projects/p/s.jsonl", [said("Hi"), reply("m", undefined)]],
  [
    "claude",
    ".claude/projects/p/s.jsonl",
    [reply("m1", 0), said("More", 2), reply("m2", { tokens_in: 5 }, { seconds: 3 })],
  ],
  ["codex", ".codex/sessions/rollout-s.jsonl", [meta("s"), turn("t"), codexReply, counted(null, null, 2)]],
  ["copilot", ".copilot/session-state/s/events.jsonl", [{ type: "assistant.message", id: "e", timestamp, data: {} }]],
  ["gemini", ".gemini/tmp/p/chats/session-s.jsonl", [{ sessionId: "s" }, { id: "m", type: "gemini", timestamp }]],
  ["opencode", ".local/share/opencode/storage/message/s/m.json", [{ role: "assistant", time: { created: NOON } }]],
  [
    "pi",
    ".pi/agent/sessions/p/s.jsonl",
    [
      { type: "session", id: "s" },
      { type: "message", id: "m", timestamp, message: { role: "assistant" } },
    ],
  ],
])("a session of %s with replies and no usage is named, until it is forgotten", async (agent, file, rows) => {
  await using sandbox = new HistorySandbox();
  sandbox.append(file, rows);
  const { stdout, stderr } = await sandbox.beckon("usage");
  expect(stdout).toContain("No usage was found");
  expect(stderr).toMatch(new RegExp(`^1 session has replies with no usage.*${agent}:s`));
  expect(await sandbox.report()).toMatchObject({ rows: [], uncountedSessions: [`${agent}:s`] });
  expect((await sandbox.report("daily", { since: "2026-06-12" })).warnings).toEqual([]);
  await sandbox.json("forget", `${agent}:s`);
  expect((await sandbox.report()).warnings).toEqual([]);
});

test("a forgotten session's latest reply is not kept with its file's progress", async () => {
  await using sandbox = new HistorySandbox();
  sandbox.claude("a", said("Hi"), reply("m", 5, { requestId: "req_private" }));
  await sandbox.json("forget", "a");
  using database = new Database(sandbox.paths.usage);
  expect(JSON.stringify(database.query("SELECT * FROM progress").all())).not.toContain("req_private");
});

test("a session with no reply, only an error, or usage that came later is no warning", async () => {
  await using sandbox = new HistorySandbox();
  sandbox.claude("unanswered", said("Hi"));
  sandbox.claude("failed", said("Hi"), reply("m", 0, { model: "<synthetic>" }));
  sandbox.claude("late", reply("m1", 0));
  sandbox.codex("late", meta("late"), turn("t"), codexReply);
  expect((await sandbox.report()).uncountedSessions).toEqual(["claude:late", "codex:late"]);
  sandbox.claude("late", reply("m1", 4, { seconds: 2 }));
  sandbox.codex("late", counted(5, 5, 2));
  expect(await sandbox.report()).toMatchObject({ totals: { output: 9, requests: 2 }, warnings: [] });
});

test.each([
  [{ speed: "Ludicrous" }, "speed=ludicrous"],
  [{ service_tier: "priority" }, "service_tier=priority"],
  [{ inference_geo: "moon" }, "inference_geo=moon"],
  [{ speed: 3 }, "speed=3"],
])("%j is unpriced, and a warning", async (tier, name) => {
  await using sandbox = new HistorySandbox();
  sandbox.claude("a", reply("m", { output_tokens: 5, ...tier }));
  expect(await sandbox.report()).toMatchObject({
    totals: { cost: null, unpricedTokens: 5 },
    warnings: [expect.stringContaining(`claude-sonnet-4-6 with ${name}`)],
  });
});

function withOwnPrices(sandbox) {
  sandbox.claude("a", reply("m1", 1e6, { model: "Mine" }), reply("m2", 1, { model: "yours" }), reply("m3", 1));
  const rates = { input: 1, output: 2 };
  sandbox.configure({ prices: { mINE: rates, mien: rates, yours: { fast: 2 }, "claude-sonnet-4-6": { fast: 2 } } });
}

test("a price in the settings applies to its model in any letter case", async () => {
  await using sandbox = new HistorySandbox();
  withOwnPrices(sandbox);
  expect((await sandbox.byModel("cost")).Mine).toBe(2);
});

test("a price that matches no model, or is incomplete, is a warning", async () => {
  await using sandbox = new HistorySandbox();
  withOwnPrices(sandbox);
  expect((await sandbox.report()).warnings).toEqual([
    expect.stringMatching(/^"mien".*matches no model/),
    expect.stringMatching(/^"yours".*is incomplete/),
  ]);
});

test("a setting that keeps no history is a warning, unless another agent is asked for", async () => {
  await using sandbox = new HistorySandbox();
  sandbox.write(".claude/settings.json", { env: { CLAUDE_CODE_SKIP_PROMPT_HISTORY: "1" } });
  sandbox.env.OPENCODE_DB = ":memory:";
  expect((await sandbox.report()).warnings).toHaveLength(2);
  expect((await sandbox.report("daily", { agent: "opencode" })).warnings).toEqual([
    expect.stringContaining("OPENCODE_DB"),
  ]);
});

test("merged reports say whose warning each is, and an older host has none", async () => {
  await using sandbox = new HistorySandbox();
  sandbox.claude("a", reply("m", 0));
  const report = await sandbox.report();
  const { warnings, uncountedSessions, ...older } = report;
  const replies = [
    ["old", older],
    ["local", report],
    ["build", { ...report, uncountedSessions: ["pi:b"] }],
  ];
  expect(replies.map(reportFrom).reduce(mergedReports)).toMatchObject({
    warnings: [warnings[0], `On build: ${warnings[0]}`],
    uncountedSessions: [...uncountedSessions, "pi:b"],
  });
});
