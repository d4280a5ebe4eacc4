import { expect, test } from "bun:test";
import { appendFileSync, rmSync, symlinkSync } from "node:fs";
import { HistorySandbox, reply, said } from "../harness/transcript-rows";

test("the counts do not overlap, and the project is the rows' folder", async () => {
  await using sandbox = new HistorySandbox();
  const usage = { input_tokens: 1, cache_read_input_tokens: 20, cache_creation_input_tokens: 300, output_tokens: 4000 };
  sandbox.claude("a", said("Hi", 0, { cwd: "/code/my-app.v2" }), reply("m1", usage));
  expect((await sandbox.report("project")).rows).toMatchObject([
    { project: "my-app.v2", input: 1, cacheRead: 20, cacheWrite: 300, output: 4000, tokens: 4321, requests: 1 },
  ]);
});

test("both usual roots are read, and a linked one only once", async () => {
  await using sandbox = new HistorySandbox();
  sandbox.claude("a", reply("m1", 1));
  sandbox.append(".config/claude/projects/p/b.jsonl", [reply("m2", 10)]);
  symlinkSync(sandbox.path(".claude/projects"), sandbox.path(".config/claude/projects/linked"));
  expect(await sandbox.outputs()).toEqual({ a: 1, b: 10 });
});

test("CLAUDE_CONFIG_DIR replaces the usual roots, and may be a list", async () => {
  await using sandbox = new HistorySandbox();
  sandbox.env.CLAUDE_CONFIG_DIR = `${sandbox.path("one")}, ${sandbox.path("two")}`;
  sandbox.claude("a", reply("m1", 1));
  sandbox.append("one/projects/p/b.jsonl", [reply("m2", 10)]);
  sandbox.append("two/projects/p/c.jsonl", [reply("m3", 100)]);
  expect(await sandbox.outputs()).toEqual({ b: 10, c: 100 });
});

test("subagents, at any depth and nested in progress rows, count once for their parent", async () => {
  await using sandbox = new HistorySandbox();
  const aside = { isSidechain: true, sessionId: "a" };
  sandbox.claude("a", reply("m1", 1), { type: "progress", data: { message: reply("m2", 10) } });
  sandbox.claude("a/subagents/agent-1", reply("m2", 10, aside));
  sandbox.claude("a/subagents/workflows/w/agent-2", reply("m3", 100, aside));
  expect(await sandbox.outputs()).toEqual({ a: 111 });
});

test("of a reply's rows the largest counts, even from a later read", async () => {
  await using sandbox = new HistorySandbox();
  sandbox.claude("a", reply("m1", 3), reply("m1", 50), reply("m2", 100), reply("m1", 7));
  expect(await sandbox.outputs()).toEqual({ a: 150 });
  sandbox.claude("a", reply("m1", 90));
  expect(await sandbox.totals()).toMatchObject({ output: 190, requests: 2 });
});

test("a copy counts for the earliest transcript, whichever is read first", async () => {
  await using sandbox = new HistorySandbox();
  sandbox.claude("fork", said("Later", 5), reply("m1", 1), reply("m2", 10, { seconds: 60 }));
  await sandbox.totals();
  sandbox.claude("original", said("Hi", 0), reply("m1", 1));
  expect(await sandbox.outputs()).toEqual({ original: 1, fork: 10 });
});

test("the main conversation beats a side question's copy under another request id", async () => {
  await using sandbox = new HistorySandbox();
  sandbox.claude("a/subagents/agent-aside", reply("m1", 999, { isSidechain: true, requestId: "other" }));
  sandbox.claude("a", reply("m1", 5, { requestId: "first" }));
  expect(await sandbox.outputs()).toEqual({ a: 5 });
});

test("a synthetic row is no usage record, model or context reading", async () => {
  await using sandbox = new HistorySandbox();
  const usage = { input_tokens: 1, cache_read_input_tokens: 20, cache_creation_input_tokens: 300, output_tokens: 9 };
  sandbox.claude("a", reply("m1", usage), reply("m2", { input_tokens: 5 }, { model: "<synthetic>", seconds: 2 }));
  sandbox.claude("a/subagents/agent-1", reply("m3", { input_tokens: 7 }, { isSidechain: true, seconds: 3 }));
  expect((await sandbox.report("model")).rows).toMatchObject([{ model: "claude-sonnet-4-6", requests: 2 }]);
  expect(await sandbox.contextOf("claude:a")).toEqual({ tokens: 321, window: null, percent: null });
});

test("a compaction clears the context reading", async () => {
  await using sandbox = new HistorySandbox();
  sandbox.claude("a", reply("m1", { input_tokens: 321, output_tokens: 9 }));
  expect((await sandbox.contextOf("claude:a")).tokens).toBe(321);
  sandbox.claude("a", { ...said("", 4), type: "system", subtype: "compact_boundary" });
  expect(await sandbox.contextOf("claude:a")).toBeNull();
});

test("a malformed line is counted, and an unfinished one is left for the next read", async () => {
  await using sandbox = new HistorySandbox();
  const path = sandbox.claude("a", reply("m1", 1));
  const line = JSON.stringify(reply("m2", 10));
  appendFileSync(path, `{"usage": nonsense\n${line.slice(0, -9)}`);
  const warnings = [expect.stringContaining("could not be read in claude:")];
  expect(await sandbox.report()).toMatchObject({ totals: { output: 1 }, malformedLines: 1, warnings });
  appendFileSync(path, `${line.slice(-9)}\n`);
  expect(await sandbox.report()).toMatchObject({ totals: { output: 11 }, malformedLines: 1 });
});

test("a byte-order mark, CRLF and a missing last newline change nothing", async () => {
  await using sandbox = new HistorySandbox();
  const lines = [reply("m1", 1), reply("m2", 10)].map((row) => JSON.stringify(row));
  sandbox.write(".claude/projects/p/a.jsonl", `\ufeff${lines.join("\r\n")}`);
  expect(await sandbox.report()).toMatchObject({ totals: { output: 11 }, malformedLines: 0 });
});

test("usage outlasts a file that is deleted, shrinks or is replaced, and a late copy adds nothing", async () => {
  await using sandbox = new HistorySandbox();
  const gone = sandbox.claude("a", reply("m1", 1));
  const replaced = sandbox.claude("b", reply("m2", 10), reply("m3", 100));
  await sandbox.totals();
  rmSync(gone);
  rmSync(replaced);
  sandbox.claude("b", reply("m4", 1000));
  sandbox.claude("c", said("Later", 9), reply("m1", 1));
  expect(await sandbox.outputs()).toEqual({ a: 1, b: 1110 });
  await sandbox.json("reindex");
  expect(await sandbox.outputs()).toEqual({ a: 1, b: 1110 });
});

test("a model's name keeps its accents", async () => {
  await using sandbox = new HistorySandbox();
  sandbox.claude("a", said("Hi"), reply("m1", 7, { model: "modèle" }));
  expect((await sandbox.report("model")).rows).toMatchObject([{ model: "modèle", output: 7 }]);
});

test("a count in quotes is a count", async () => {
  await using sandbox = new HistorySandbox();
  sandbox.claude("a", said("Hi"), reply("m1", { output_tokens: "7" }));
  expect((await sandbox.report("model")).rows).toMatchObject([{ output: 7 }]);
});

test("usage with no time is named in a warning, since no day can have it", async () => {
  await using sandbox = new HistorySandbox();
  sandbox.claude("one", said("Hello"), reply("m", 7, { timestamp: null }));
  expect((await sandbox.report()).warnings).toEqual([expect.stringContaining("could not be read in claude:one")]);
});
