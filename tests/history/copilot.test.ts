import { describe, expect, test } from "bun:test";
import { HistorySandbox, timeAt } from "../harness/transcript-rows";
import { databaseAt, spoken } from "./stores";

describe("Copilot CLI", () => {
  const event = (type, seconds, data = {}) => ({ type, id: `${type}-${seconds}`, timestamp: timeAt(seconds), data });
  const start = event("session.start", 0, { context: { cwd: "/code/shop" }, selectedModel: "gpt-5.4" });
  const answer = (seconds, outputTokens) => event("assistant.message", seconds, { content: "Done", outputTokens });
  const exit = (seconds, inputTokens, outputTokens, count = 1) =>
    event("session.shutdown", seconds, {
      modelMetrics: { "gpt-5.4": { requests: { count }, usage: { inputTokens, outputTokens } } },
    });
  const resume = event("session.resume", 300);
  const write = (sandbox, ...rows) => sandbox.append(".copilot/session-state/s/events.jsonl", rows);

  function recordUsage(sandbox, ...rows) {
    using database = databaseAt(
      sandbox,
      ".copilot/session-store.db",
      `CREATE TABLE IF NOT EXISTS sessions (id, cwd);
       CREATE TABLE IF NOT EXISTS assistant_usage_events (session_id, model, input_tokens, output_tokens, cache_read_tokens, cache_write_tokens, created_at)`,
    );
    for (const [seconds, input, output] of rows)
      database.run("INSERT INTO assistant_usage_events VALUES ('s', 'gpt-5.4', ?, ?, 0, NULL, ?)", [
        input,
        output,
        timeAt(seconds),
      ]);
  }

  test.each([
    [
      "totals that carry over a resume",
      [answer(60, 5), exit(120, 100, 5), resume, answer(360, 8), exit(420, 250, 13, 2)],
      250,
      13,
      [],
    ],
    [
      "totals that start again, and grow larger",
      [answer(60, 5), exit(120, 100, 5), resume, answer(360, 8), exit(420, 150, 8)],
      250,
      13,
      [],
    ],
    ["a run with no exit", [answer(60, 5), resume, answer(360, 8), exit(420, 150, 8)], 150, 13, ["copilot:s"]],
    [
      "totals that start again at a compaction",
      [
        answer(60, 50),
        event("session.compaction_complete", 120, {
          success: true,
          compactionTokensUsed: { input: 30, output: 2, cachedInput: 10 },
        }),
        answer(180, 8),
        exit(240, 150, 8),
      ],
      170,
      60,
      ["copilot:s"],
    ],
  ])("%s", async (_what, rows, input, output, uncountedSessions) => {
    await using sandbox = new HistorySandbox();
    for (const row of [start, ...rows]) {
      write(sandbox, row);
      await sandbox.totals();
    }
    expect(await sandbox.report()).toMatchObject({ totals: { input, output }, uncountedSessions });
  });

  test("a run's total is not priced as one long model call", async () => {
    await using sandbox = new HistorySandbox();
    write(sandbox, start, exit(60, 1e6, 0, 20));
    expect(await sandbox.totals()).toMatchObject({ cost: 2.5, requests: 20 });
  });

  test("its database fills in a run with no exit, and repeats nothing that the events have", async () => {
    await using sandbox = new HistorySandbox();
    const usage = (inputTokens, outputTokens) => ({ model: "gpt-5.4", inputTokens, outputTokens });
    recordUsage(sandbox, [60, 100, 5]);
    await sandbox.totals();
    write(sandbox, start, answer(60, 5), answer(90, 1), exit(120, 130, 6, 2), resume, answer(360, 20));
    write(
      sandbox,
      event("session.resume", 600),
      event("session.usage_record", 660, { usage: usage(3_000, 300) }),
      answer(660),
    );
    write(
      sandbox,
      event("session.compaction_complete", 720, { success: true, compactionTokensUsed: usage(40_000, 4_000) }),
    );
    recordUsage(sandbox, [360, 200, 20], [660, 3_000, 300], [720, 40_000, 4_000]);
    const totals = { input: 43_330, output: 4_326, requests: 5 };
    expect(await sandbox.report()).toMatchObject({ totals, warnings: [] });
    expect((await sandbox.report("blocks")).totals).toMatchObject(totals);
  });

  test("an older flat file is counted and shown, once if it was moved to a folder too", async () => {
    await using sandbox = new HistorySandbox();
    const rows = [start, event("user.message", 1, { content: "Rename the otter" }), answer(2), exit(60, 100, 5)];
    sandbox.append(".copilot/session-state/s.jsonl", rows);
    expect(await sandbox.outputs()).toEqual({ s: 5 });
    write(sandbox, ...rows);
    expect(await sandbox.outputs()).toEqual({ s: 5 });
    expect(await spoken(sandbox, "s")).toEqual(["user: Rename the otter", "assistant: Done"]);
  });
});
