import { expect, test } from "bun:test";
import { appendFileSync, rmSync, symlinkSync } from "node:fs";
import { History } from "../../src/history";
import { digestOf } from "../../src/history/digest";
import { HistorySandbox, reply, said } from "../harness/transcript-rows";

test("the counts do not overlap, and the project is the rows' folder", async () => {
  await using home = new HistorySandbox();
  const usage = { input_tokens: 1, cache_read_input_tokens: 20, cache_creation_input_tokens: 300, output_tokens: 4000 };
  home.claude("a", said("Hi", 0, { cwd: "/code/my-app.v2" }), reply("m1", usage));
  expect((await home.report("project")).rows).toMatchObject([
    { project: "my-app.v2", input: 1, cacheRead: 20, cacheWrite: 300, output: 4000, tokens: 4321, requests: 1 },
  ]);
});

test("both usual roots are read, a linked one once; CLAUDE_CONFIG_DIR replaces them and may be a list", async () => {
  await using home = new HistorySandbox();
  home.claude("a", reply("m1", 1));
  home.append(".config/claude/projects/p/b.jsonl", [reply("m2", 10)]);
  symlinkSync(home.path(".claude/projects"), home.path(".config/claude/projects/linked"));
  expect(await home.outputs()).toEqual({ a: 1, b: 10 });

  await using other = new HistorySandbox();
  other.env.CLAUDE_CONFIG_DIR = `${other.path("one")}, ${other.path("two")}`;
  other.claude("a", reply("m1", 1));
  other.append("one/projects/p/b.jsonl", [reply("m2", 10)]);
  other.append("two/projects/p/c.jsonl", [reply("m3", 100)]);
  expect(await other.outputs()).toEqual({ b: 10, c: 100 });
});

test("subagents, at any depth and nested in progress rows, count once for their parent", async () => {
  await using home = new HistorySandbox();
  const aside = { isSidechain: true, sessionId: "a" };
  home.claude("a", reply("m1", 1), { type: "progress", data: { message: reply("m2", 10) } });
  home.claude("a/subagents/agent-1", reply("m2", 10, aside));
  home.claude("a/subagents/workflows/w/agent-2", reply("m3", 100, aside));
  expect(await home.outputs()).toEqual({ a: 111 });
});

test("of a reply's rows the largest counts, even from a later read", async () => {
  await using home = new HistorySandbox();
  home.claude("a", reply("m1", 3), reply("m1", 50), reply("m2", 100), reply("m1", 7));
  expect(await home.outputs()).toEqual({ a: 150 });
  home.claude("a", reply("m1", 90));
  expect(await home.totals()).toMatchObject({ output: 190, requests: 2 });
});

test("a copy counts for the earliest transcript, whichever is read first", async () => {
  await using home = new HistorySandbox();
  home.claude("fork", said("Later", 5), reply("m1", 1), reply("m2", 10, { seconds: 60 }));
  await home.totals();
  home.claude("original", said("Hi", 0), reply("m1", 1));
  expect(await home.outputs()).toEqual({ original: 1, fork: 10 });
});

test("the main conversation beats a side question's copy under another request id", async () => {
  await using home = new HistorySandbox();
  home.claude("a/subagents/agent-aside", reply("m1", 999, { isSidechain: true, requestId: "other" }));
  home.claude("a", reply("m1", 5, { requestId: "first" }));
  expect(await home.outputs()).toEqual({ a: 5 });
});

test("a synthetic row is no request, model or context reading", async () => {
  await using home = new HistorySandbox();
  const context = async () => {
    using history = new History(home.env);
    return (await digestOf(history, ["claude:a"])).sessions["claude:a"].context;
  };
  const usage = { input_tokens: 1, cache_read_input_tokens: 20, cache_creation_input_tokens: 300, output_tokens: 9 };
  home.claude("a", reply("m1", usage), reply("m2", { input_tokens: 5 }, { model: "<synthetic>", seconds: 2 }));
  home.claude("a/subagents/agent-1", reply("m3", { input_tokens: 7 }, { isSidechain: true, seconds: 3 }));
  expect((await home.report("model")).rows).toMatchObject([{ model: "claude-sonnet-4-6", requests: 2 }]);
  expect(await context()).toEqual({ tokens: 321, window: null, percent: null });
  home.claude("a", { ...said("", 4), type: "system", subtype: "compact_boundary" });
  expect(await context()).toBeNull();
});

test("a malformed line is counted, and an unfinished one is left for the next read", async () => {
  await using home = new HistorySandbox();
  const path = home.claude("a", reply("m1", 1));
  const line = JSON.stringify(reply("m2", 10));
  appendFileSync(path, `{"usage": nonsense\n${line.slice(0, -9)}`);
  const warnings = [expect.stringContaining("could not be read in claude:")];
  expect(await home.report()).toMatchObject({ totals: { output: 1 }, malformedLines: 1, warnings });
  appendFileSync(path, `${line.slice(-9)}\n`);
  expect(await home.report()).toMatchObject({ totals: { output: 11 }, malformedLines: 1 });
});

test("a byte-order mark, CRLF and a missing last newline change nothing", async () => {
  await using home = new HistorySandbox();
  const lines = [reply("m1", 1), reply("m2", 10)].map((row) => JSON.stringify(row));
  home.write(".claude/projects/p/a.jsonl", `\ufeff${lines.join("\r\n")}`);
  expect(await home.report()).toMatchObject({ totals: { output: 11 }, malformedLines: 0 });
});

test("usage outlasts a file that is deleted, shrinks or is replaced, and a late copy adds nothing", async () => {
  await using home = new HistorySandbox();
  const gone = home.claude("a", reply("m1", 1));
  const replaced = home.claude("b", reply("m2", 10), reply("m3", 100));
  await home.totals();
  rmSync(gone);
  rmSync(replaced);
  home.claude("b", reply("m4", 1000));
  home.claude("c", said("Later", 9), reply("m1", 1));
  expect(await home.outputs()).toEqual({ a: 1, b: 1110 });
  await home.json("reindex");
  expect(await home.outputs()).toEqual({ a: 1, b: 1110 });
});

test("a model's name keeps its accents, and a count in quotes is a count", async () => {
  await using home = new HistorySandbox();
  home.claude("a", said("Hi"), reply("m1", { output_tokens: "7" }, { model: "modèle" }));
  expect((await home.report("model")).rows).toMatchObject([{ model: "modèle", output: 7 }]);
});

test("usage with no time is named in a warning, since no day can have it", async () => {
  await using home = new HistorySandbox();
  home.claude("one", said("Hello"), reply("m", 7, { timestamp: null }));
  expect((await home.report()).warnings).toEqual([expect.stringContaining("could not be read in claude:one")]);
});
