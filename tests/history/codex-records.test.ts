import { describe, expect, test } from "bun:test";
import { counted, HistorySandbox, meta, timeAt, turn } from "../harness/transcript-rows";

describe("Codex's usage records and service tiers", () => {
  const record = (response_id, output_tokens, seconds, more) => ({
    timestamp: timeAt(seconds),
    type: "token_usage_record",
    payload: { response_id, usage: { output_tokens }, ...more },
  });
  const settings = (thread_settings) => ({
    timestamp: timeAt(0),
    type: "event_msg",
    payload: { type: "thread_settings_applied", thread_settings },
  });

  test.each([
    [
      "a record and its count are one model call",
      [record("a", 5, 1), counted(5, 5, 2), record("b", 5, 3), counted(10, 5, 4)],
      10,
    ],
    [
      "a count and its record are one model call in that order too",
      [counted(5, 5, 1), record("a", 5, 2), counted(10, 5, 3), record("b", 5, 4)],
      10,
    ],
    [
      "a compaction has only a record",
      [record("a", 5, 1), counted(5, 5, 2), record("b", 70, 3), counted(5, 0, 4), record("c", 2, 5), counted(7, 2, 6)],
      77,
    ],
    ["records need no counts, and may repeat", [record("a", 5, 1), record("b", 5, 2), record("b", 5, 3)], 10],
    [
      "a repeated count takes no record",
      [counted(5, 5, 1), counted(5, 5, 2), record("b", 5, 3), counted(5, 5, 4), counted(10, 5, 5)],
      10,
    ],
    ["another thread's record is not counted", [record("a", 5, 1, { thread_id: "other" }), record("b", 2, 2)], 2],
  ])("%s", async (_what, rows, output) => {
    await using sandbox = new HistorySandbox();
    sandbox.codex("a", meta("a"), turn("t"));
    for (const row of rows) {
      sandbox.codex("a", row);
      await sandbox.totals();
    }
    expect(await sandbox.outputs()).toEqual({ a: output });
  });

  test("a fork does not count its parent's compaction again", async () => {
    await using sandbox = new HistorySandbox();
    const before = [turn("t1"), record("a", 5, 1), counted(5, 5, 2), record("b", 70, 3)];
    sandbox.codex("a", meta("a"), ...before);
    sandbox.codex(
      "b",
      meta("b", { forked_from_id: "a" }),
      ...before,
      turn("t2"),
      record("c", 300, 9),
      counted(305, 300, 10),
    );
    expect(await sandbox.outputs()).toEqual({ a: 75, b: 300 });
  });

  test("each model call has the tier of its time", async () => {
    await using sandbox = new HistorySandbox();
    const tiers = ["priority", "flex", "default", "fast", undefined];
    sandbox.codex("a", meta("a"), turn("t", "gpt-5.4"));
    for (const [index, service_tier] of tiers.entries())
      sandbox.codex("a", settings({ service_tier }), counted(1e5 * (index + 1), 1e5, 86_400 * index));
    expect((await sandbox.report()).rows.map(({ cost }) => cost)).toEqual([3, 0.75, 1.5, 3, 1.5]);
  });

  test("a tier in its settings is a warning only for model calls that record none", async () => {
    await using sandbox = new HistorySandbox();
    sandbox.write(".codex/config.toml", 'model = "gpt-5.4"\nservice_tier = "fast"\n');
    sandbox.codex("a", meta("a"), turn("t", "gpt-5.4"), settings({ service_tier: "priority" }), counted(5, 5, 1));
    expect((await sandbox.report()).warnings).toEqual([]);
    sandbox.codex("b", meta("b"), turn("u", "gpt-5.4"), counted(5, 5, 1));
    expect((await sandbox.report()).warnings).toEqual([expect.stringContaining('sets service_tier to "fast"')]);
  });
});
