import { describe, expect, test } from "bun:test";
import { HistorySandbox, timeAt } from "../harness/transcript-rows";

describe("pi", () => {
  const entry = (type, id, seconds, more) => ({ type, id, timestamp: timeAt(seconds), ...more });
  const header = entry("session", "p", 0, { cwd: "/code/shop" });
  const answer = (id, output, seconds) =>
    entry("message", id, seconds, { message: { role: "assistant", model: "first", usage: { input: 50, output } } });
  const FILE = ".pi/agent/sessions/--shop--/p.jsonl";

  test("summaries, usage entries and tools' own model calls count, each for its model", async () => {
    await using sandbox = new HistorySandbox();
    sandbox.append(FILE, [
      header,
      answer("a", 1, 1),
      entry("usage", "b", 2, { kind: "cache_warm", model: "warmer", usage: { output: 20 } }),
      entry("message", "c", 3, { message: { role: "toolResult", usage: { input: 9, output: 300 } } }),
    ]);
    expect((await sandbox.contextOf("pi:p")).tokens).toBe(50);
    sandbox.append(FILE, [
      entry("model_change", "d", 4, { modelId: "second" }),
      entry("compaction", "e", 5, { usage: { output: 4_000 } }),
      entry("branch_summary", "f", 6, { usage: { output: 50_000 } }),
    ]);
    expect(await sandbox.byModel("output")).toEqual({ first: 1, warmer: 20, unknown: 300, second: 54_000 });
    expect(await sandbox.contextOf("pi:p")).toBeNull();
  });

  test("a file of the first format counts once after pi has given it ids", async () => {
    await using sandbox = new HistorySandbox();
    sandbox.append(FILE, [header, answer(undefined, 1, 1), answer(undefined, 10, 2)]);
    expect(await sandbox.outputs()).toEqual({ p: 11 });
    sandbox.write(FILE, "");
    sandbox.append(FILE, [{ ...header, version: 3 }, answer("a", 1, 1), answer("b", 10, 2), answer("c", 100, 3)]);
    expect(await sandbox.outputs()).toEqual({ p: 111 });
  });

  test("a folder from its settings or the environment is read", async () => {
    await using sandbox = new HistorySandbox();
    sandbox.write(".pi/agent/settings.json", { sessionDir: "~/talks" });
    sandbox.env.PI_CODING_AGENT_SESSION_DIR = sandbox.path("more");
    sandbox.append("talks/p.jsonl", [header, answer("a", 1, 1)]);
    sandbox.append("more/q.jsonl", [{ ...header, id: "q" }, answer("b", 10, 2)]);
    expect(await sandbox.report()).toMatchObject({ totals: { output: 11 }, warnings: [] });
  });

  test("a relative folder in its settings is a warning", async () => {
    await using sandbox = new HistorySandbox();
    sandbox.write(".pi/agent/settings.json", { sessionDir: ".pi/sessions" });
    expect((await sandbox.report()).warnings).toEqual([expect.stringContaining('sessionDir is ".pi/sessions"')]);
  });
});
