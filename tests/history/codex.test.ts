import { describe, expect, test } from "bun:test";
import { readFileSync, rmSync } from "node:fs";
import { History } from "../../src/history";
import { digestOf } from "../../src/history/digest";
import { counted, HistorySandbox, meta, NOON, timeAt, trigger, turn } from "../harness/transcript-rows";

async function digest(sandbox, ...sessions) {
  using history = new History(sandbox.env);
  return await digestOf(history, sessions);
}

test("a session is its header's id, so an archived or compressed copy adds nothing", async () => {
  await using sandbox = new HistorySandbox();
  const bytes = readFileSync(sandbox.codex("x", meta("a"), turn("t1"), counted(5, 5, 1)));
  sandbox.write(".codex/archived_sessions/rollout-moved.jsonl", bytes);
  sandbox.write(".codex/sessions/rollout-a.jsonl.zst", Bun.zstdCompressSync(bytes));
  const other = sandbox.codex("y", meta("b"), turn("t2"), counted(70, 70, 1));
  sandbox.write(`${other}.zst`, Bun.zstdCompressSync(readFileSync(other)));
  rmSync(other);
  expect(await sandbox.outputs()).toEqual({ a: 5, b: 70 });
});

test.each([
  ["totals are never summed", [counted(5, 5, 1), counted(12, 7, 2)], 12],
  ["a null info is no usage", [counted(null, null, 1), counted(5, 5, 2)], 5],
  ["a repeat is skipped", [counted(5, 5, 1), counted(12, 7, 2), counted(5, 5, 3), counted(12, 7, 4)], 12],
  ["equal model calls under a growing total both count", [counted(5, 5, 1), counted(10, 5, 2)], 10],
  ["without `last`, the difference counts", [counted(5, undefined, 1), counted(12, undefined, 2)], 12],
  ["nothing is subtracted across a drop", [counted(50, undefined, 1), counted(7, undefined, 2)], 57],
])("%s", async (_, rows, output) => {
  await using sandbox = new HistorySandbox();
  sandbox.codex("a", meta("a"), turn("t1"), ...rows);
  expect(await sandbox.outputs()).toEqual({ a: output });
});

test("cached and written tokens are parts of the input, and reasoning a part of the output", async () => {
  await using sandbox = new HistorySandbox();
  const usage = {
    input_tokens: 100,
    cached_input_tokens: 60,
    cache_write_input_tokens: 10,
    output_tokens: 9,
    reasoning_output_tokens: 4,
  };
  const odd = { input_tokens: 5, cached_input_tokens: 8, output_tokens: 0 };
  sandbox.codex("a", meta("a"), counted(usage, usage, 1), turn("t1"), counted(odd, odd, 2));
  expect((await sandbox.report("model")).rows).toMatchObject([
    { model: "gpt-5.2-codex", input: 0, cacheRead: 8 },
    { model: "unknown", input: 30, cacheRead: 60, cacheWrite: 10, output: 9, cost: null },
  ]);
});

describe("a child", () => {
  const PARENT = [meta("parent"), turn("t1"), counted(1, 1, 1), counted(11, 10, 5)];
  const replayed = (seconds) => [turn("t1"), counted(1, 1, seconds), counted(11, 10, seconds)];
  const spawned = { source: { subagent: { thread_spawn: { parent_thread_id: "parent" } } } };
  const forked = { forked_from_id: "parent" };

  test.each([
    [
      "ends its replay at its first new turn",
      [meta("child", forked), ...replayed(60), turn("t2"), counted(111, 100, 60)],
    ],
    [
      "is told by a copied header",
      [meta("child", spawned), meta("parent"), ...replayed(60), turn("t2"), counted(111, 100, 70)],
    ],
    [
      "with a parent but no replay counts in full",
      [meta("child", spawned), turn("t1"), counted(1, 1, 60), counted(100, 99, 60)],
    ],
    [
      "that names its parent as a subagent does",
      [
        meta("child", { thread_source: "subagent", parent_thread_id: "parent" }),
        meta("parent"),
        ...replayed(60),
        turn("t2"),
        counted(111, 100, 70),
      ],
    ],
    [
      "starts at its ordinal",
      [
        meta("child", { ...spawned, subagent_history_start_ordinal: 7 }),
        counted(11, 10, 60, { ordinal: 6 }),
        counted(111, 100, 60, { ordinal: 7 }),
      ],
    ],
    [
      "with no turn ids is matched by counters",
      [meta("child", forked), counted(1, 1, 60), counted(11, 10, 61), counted(111, 100, 62)],
    ],
    [
      "skips a repeat just after the boundary",
      [meta("child", forked), ...replayed(60), turn("t2"), counted(11, 10, 70), counted(111, 100, 71)],
    ],
    [
      "whose counter restarts counts totals that its parent had",
      [
        meta("child", forked),
        ...replayed(60),
        turn("t2"),
        counted(1, 1, 70),
        counted(11, 10, 71),
        counted(100, 89, 72),
      ],
    ],
  ])("%s", async (_, rows) => {
    await using sandbox = new HistorySandbox();
    sandbox.codex("parent", ...PARENT);
    sandbox.codex("child", ...rows);
    const isFork = "forked_from_id" in rows[0].payload;
    expect(await sandbox.outputs()).toEqual(isFork ? { parent: 11, child: 100 } : { parent: 111 });
    expect((await sandbox.totals()).approximate).toBe(false);
  });

  test("with no parent file starts where it was set to work", async () => {
    await using sandbox = new HistorySandbox();
    sandbox.codex(
      "child",
      meta("child", spawned),
      meta("parent"),
      ...PARENT.slice(1),
      turn("t2"),
      trigger(),
      counted(111, 100, 70),
    );
    expect(await sandbox.totals()).toMatchObject({ output: 100, approximate: false });
  });

  test("with nothing else to go by drops its first second, until the parent appears", async () => {
    await using sandbox = new HistorySandbox();
    sandbox.codex(
      "child",
      meta("child", forked),
      ...replayed(60),
      turn("t2"),
      counted(111, 100, 60),
      counted(1111, 1000, 70),
    );
    expect(await sandbox.totals()).toMatchObject({ output: 1000, approximate: true });
    sandbox.codex("parent", ...PARENT);
    expect(await sandbox.totals()).toMatchObject({ output: 1111, approximate: false });
  });

  test.each(["was never seen", "was read and deleted"])("and its sibling count once a parent that %s", async (fate) => {
    await using sandbox = new HistorySandbox();
    if (fate !== "was never seen") {
      const path = sandbox.codex("parent", ...PARENT);
      await sandbox.totals();
      rmSync(path);
    }
    sandbox.codex("one", meta("one", forked), ...replayed(60), turn("t2"), counted(111, 100, 70));
    sandbox.codex("two", meta("two", forked), ...replayed(90), turn("t3"), counted(1011, 1000, 99));
    expect(await sandbox.outputs()).toEqual({ parent: 11, one: 100, two: 1000 });
    await sandbox.json("reindex");
    expect(await sandbox.outputs()).toEqual({ parent: 11, one: 100, two: 1000 });
  });

  test("gives no limits from its replay", async () => {
    await using sandbox = new HistorySandbox();
    const rate_limits = { primary: { used_percent: 5, window_minutes: 300 } };
    sandbox.codex("parent", ...PARENT);
    sandbox.codex("child", meta("child", forked), turn("t1"), counted(1, 1, 60, { rate_limits }), turn("t2"));
    expect((await digest(sandbox)).limits).toEqual([]);
  });
});

test("limits are the newest reading of each window, by its length and id, from any row", async () => {
  await using sandbox = new HistorySandbox();
  const window = (used_percent, window_minutes, more) => ({ used_percent, window_minutes, ...more });
  const first = {
    primary: window(10, 299, { resets_in_seconds: 60 }),
    secondary: window(20, 10_079, { resets_in_seconds: 60 }),
  };
  sandbox.codex("a", meta("a"), counted(1, 1, 1, { rate_limits: first }));
  const later = { secondary: window(30, 300, { resets_at: NOON / 1000 + 600 }) };
  const spark = { limit_id: "spark", primary: window(40, 300) };
  sandbox.codex(
    "b",
    meta("b"),
    counted(null, null, 5, { rate_limits: later }),
    counted(null, null, 6, { rate_limits: spark }),
  );
  const { limits } = await sandbox.json("limits");
  expect(limits.map(({ id, minutes, usedPercent, resetsAt }) => [id, minutes, usedPercent, resetsAt])).toEqual([
    ["codex", 300, 30, timeAt(600)],
    ["spark", 300, 40, null],
    ["codex", 10_080, 20, timeAt(61)],
  ]);
  expect((await sandbox.beckon("limits")).stdout).toContain("codex weekly limit: has reset since it was read");
});

test("context use is Codex's own figure", async () => {
  await using sandbox = new HistorySandbox();
  const last = { input_tokens: 60_000, output_tokens: 2_000, total_tokens: 62_000 };
  sandbox.codex("a", meta("a"), counted(last, last, 1, { window: 112_000 }));
  const { context } = (await digest(sandbox, "codex:a")).sessions["codex:a"];
  expect(context).toEqual({ tokens: 62_000, window: 112_000, percent: 50 });
});
