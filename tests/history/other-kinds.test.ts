import { Database } from "bun:sqlite";
import { describe, expect, test } from "bun:test";
import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { counted, HistorySandbox, meta, NOON, timeAt, turn } from "../harness/transcript-rows";

const spoken = async (home, session) =>
  (await home.json("show", session)).entries.map(({ role, text }) => `${role}: ${text}`);

function databaseAt(home, name, schema) {
  mkdirSync(dirname(home.path(name)), { recursive: true });
  const database = new Database(home.path(name));
  database.run(schema);
  return database;
}

describe("Codex", () => {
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
      "a record and its count are one request",
      [record("a", 5, 1), counted(5, 5, 2), record("b", 5, 3), counted(10, 5, 4)],
      10,
    ],
    ["in the other order too", [counted(5, 5, 1), record("a", 5, 2), counted(10, 5, 3), record("b", 5, 4)], 10],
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
    await using home = new HistorySandbox();
    home.codex("a", meta("a"), turn("t"));
    for (const row of rows) {
      home.codex("a", row);
      await home.totals();
    }
    expect(await home.outputs()).toEqual({ a: output });
  });

  test("a fork does not count its parent's compaction again", async () => {
    await using home = new HistorySandbox();
    const before = [turn("t1"), record("a", 5, 1), counted(5, 5, 2), record("b", 70, 3)];
    home.codex("a", meta("a"), ...before);
    home.codex(
      "b",
      meta("b", { forked_from_id: "a" }),
      ...before,
      turn("t2"),
      record("c", 300, 9),
      counted(305, 300, 10),
    );
    expect(await home.outputs()).toEqual({ a: 75, b: 300 });
  });

  test("each request has the tier of its time", async () => {
    await using home = new HistorySandbox();
    const tiers = ["priority", "flex", "default", "fast", undefined];
    home.codex("a", meta("a"), turn("t", "gpt-5.4"));
    for (const [index, service_tier] of tiers.entries())
      home.codex("a", settings({ service_tier }), counted(1e5 * (index + 1), 1e5, 86_400 * index));
    expect((await home.report()).rows.map(({ cost }) => cost)).toEqual([3, 0.75, 1.5, 3, 1.5]);
  });

  test("a tier in its settings is a warning only for requests that record none", async () => {
    await using home = new HistorySandbox();
    home.write(".codex/config.toml", 'model = "gpt-5.4"\nservice_tier = "fast"\n');
    home.codex("a", meta("a"), turn("t", "gpt-5.4"), settings({ service_tier: "priority" }), counted(5, 5, 1));
    expect((await home.report()).warnings).toEqual([]);
    home.codex("b", meta("b"), turn("u", "gpt-5.4"), counted(5, 5, 1));
    expect((await home.report()).warnings).toEqual([expect.stringContaining('sets service_tier to "fast"')]);
  });
});

describe("Copilot CLI", () => {
  const event = (type, seconds, data = {}) => ({ type, id: `${type}-${seconds}`, timestamp: timeAt(seconds), data });
  const start = event("session.start", 0, { context: { cwd: "/code/shop" }, selectedModel: "gpt-5.4" });
  const answer = (seconds, outputTokens) => event("assistant.message", seconds, { content: "Done", outputTokens });
  const exit = (seconds, inputTokens, outputTokens, count = 1) =>
    event("session.shutdown", seconds, {
      modelMetrics: { "gpt-5.4": { requests: { count }, usage: { inputTokens, outputTokens } } },
    });
  const resume = event("session.resume", 300);
  const write = (home, ...rows) => home.append(".copilot/session-state/s/events.jsonl", rows);

  function ledger(home, ...rows) {
    using database = databaseAt(
      home,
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
    await using home = new HistorySandbox();
    for (const row of [start, ...rows]) {
      write(home, row);
      await home.totals();
    }
    expect(await home.report()).toMatchObject({ totals: { input, output }, uncountedSessions });
  });

  test("a run's total is not priced as one long request", async () => {
    await using home = new HistorySandbox();
    write(home, start, exit(60, 1e6, 0, 20));
    expect(await home.totals()).toMatchObject({ cost: 2.5, requests: 20 });
  });

  test("its database fills in a run with no exit, and repeats nothing that the events have", async () => {
    await using home = new HistorySandbox();
    const usage = (inputTokens, outputTokens) => ({ model: "gpt-5.4", inputTokens, outputTokens });
    ledger(home, [60, 100, 5]);
    await home.totals();
    write(home, start, answer(60, 5), answer(90, 1), exit(120, 130, 6, 2), resume, answer(360, 20));
    write(
      home,
      event("session.resume", 600),
      event("session.usage_record", 660, { usage: usage(3_000, 300) }),
      answer(660),
    );
    write(
      home,
      event("session.compaction_complete", 720, { success: true, compactionTokensUsed: usage(40_000, 4_000) }),
    );
    ledger(home, [360, 200, 20], [660, 3_000, 300], [720, 40_000, 4_000]);
    const totals = { input: 43_330, output: 4_326, requests: 5 };
    expect(await home.report()).toMatchObject({ totals, warnings: [] });
    expect((await home.report("blocks")).totals).toMatchObject(totals);
  });

  test("an older flat file is counted and shown, once if it was moved to a folder too", async () => {
    await using home = new HistorySandbox();
    const rows = [start, event("user.message", 1, { content: "Rename the otter" }), answer(2), exit(60, 100, 5)];
    home.append(".copilot/session-state/s.jsonl", rows);
    expect(await home.outputs()).toEqual({ s: 5 });
    write(home, ...rows);
    expect(await home.outputs()).toEqual({ s: 5 });
    expect(await spoken(home, "s")).toEqual(["user: Rename the otter", "assistant: Done"]);
  });
});

describe("Gemini CLI", () => {
  const header = { sessionId: "g", startTime: timeAt(0) };
  const asked = { id: "u", type: "user", timestamp: timeAt(0), content: "Count the herons" };
  const answer = (id, output) => ({
    id,
    type: "gemini",
    timestamp: timeAt(1),
    model: "gemini-2.5-pro",
    content: `Reply ${id}`,
    tokens: { output },
  });

  test.each([
    [".gemini/projects.json", { projects: { "/code/shop": "shop" } }],
    [".gemini/trustedFolders.json", { "/code/shop": "TRUST_FOLDER" }],
    [".gemini/tmp/shop/.project_root", "/code/shop"],
  ])("a whole document in a hashed folder gets its project from %s", async (file, content) => {
    await using home = new HistorySandbox();
    home.write(file, content);
    const path = `.gemini/tmp/${new Bun.CryptoHasher("sha256").update("/code/shop").digest("hex")}/chats/session-1.json`;
    home.write(path, { ...header, messages: [asked, answer("a", 1)] });
    await home.totals();
    home.write(path, { ...header, summary: "Birds", messages: [asked, answer("a", 1), answer("b", 10)] });
    expect((await home.report("project")).rows).toMatchObject([{ project: "shop", output: 11 }]);
    expect((await home.json("search", "herons")).results).toMatchObject([{ title: "Birds" }]);
  });

  test("messages that are set anew count once, and a rewind takes nothing back", async () => {
    await using home = new HistorySandbox();
    const anew = { $set: { messages: [asked, answer("a", 1), answer("c", 100)] } };
    home.append(".gemini/tmp/shop/chats/session-1.jsonl", [
      header,
      asked,
      answer("a", 1),
      answer("b", 10),
      { $rewindTo: "b" },
      anew,
    ]);
    expect(await home.outputs()).toEqual({ g: 111 });
    expect(await spoken(home, "g")).toEqual([
      "user: Count the herons",
      ...["a", "b", "c"].map((id) => `assistant: Reply ${id}`),
    ]);
  });
});

describe("OpenCode", () => {
  const DATA = ".local/share/opencode";
  const SESSION = "(id, parent_id, directory, title, time_created)";
  const FIRST = `CREATE TABLE session ${SESSION}; CREATE TABLE message (id, session_id, time_created, time_updated, data);
    CREATE TABLE part (id, message_id, session_id, time_created, time_updated, data);
    INSERT INTO session VALUES ('ses', NULL, '/code/shop', 'Moles', ${NOON});`;
  const SECOND = `CREATE TABLE session_v2 ${SESSION}; CREATE TABLE session_message (id, session_id, type, time_created, time_updated, data);
    INSERT INTO session_v2 VALUES ('ses', NULL, '/code/shop', 'Moles', ${NOON});`;
  const answer = (output, later) => ({
    role: "assistant",
    modelID: "gpt-5.4",
    time: { created: NOON + later },
    tokens: { output },
  });
  const add = (database, table, id, later, data, ...between) =>
    database.run(`INSERT INTO ${table} VALUES (${"?, ".repeat(between.length + 3)}?)`, [
      id,
      ...between,
      NOON + later,
      NOON + later,
      JSON.stringify(data),
    ]);

  test("its JSON files are counted and shown, and once when they are in the database too", async () => {
    await using home = new HistorySandbox();
    const part = { type: "text", text: "Trap the moles" };
    home.write(`${DATA}/storage/session/p/ses.json`, {
      directory: "/code/shop",
      title: "Moles",
      time: { created: NOON },
    });
    home.write(`${DATA}/storage/session/p/child.json`, { parentID: "ses", directory: "/elsewhere" });
    home.write(`${DATA}/storage/message/ses/msg1.json`, { role: "user", time: { created: NOON } });
    home.write(`${DATA}/storage/part/msg1/prt1.json`, part);
    home.write(`${DATA}/storage/message/ses/msg2.json`, answer(1, 1));
    home.write(`${DATA}/storage/message/child/msg3.json`, answer(10, 2));
    expect((await home.report("session")).rows).toMatchObject([{ key: "opencode:ses", project: "shop", output: 11 }]);
    expect((await home.json("search", "trap")).results).toMatchObject([{ title: "Moles" }]);

    using database = databaseAt(home, `${DATA}/opencode.db`, FIRST);
    add(database, "message", "msg1", 0, { role: "user" }, "ses");
    add(database, "part", "prt1", 0, part, "msg1", "ses");
    add(database, "message", "msg2", 1, answer(1, 1), "ses");
    add(database, "message", "msg4", 3, answer(100, 3), "ses");
    expect(await home.outputs()).toEqual({ ses: 111 });
    expect(await spoken(home, "ses")).toEqual(["user: Trap the moles"]);
  });

  test.each([
    ["alone", SECOND, 110],
    ["beside the older tables, whose messages it copies", FIRST + SECOND, 111],
  ])("OpenCode 2's table is read %s", async (_what, schema, output) => {
    await using home = new HistorySandbox();
    using database = databaseAt(home, `${DATA}/opencode-next.1.db`, schema);
    const whole = (output, content) => ({ model: { id: "gpt-5.4" }, tokens: { output }, content });
    if (schema !== SECOND) {
      add(database, "message", "old", 5, answer(1, 4), "ses");
      add(database, "session_message", "copy", 5, whole(1, []), "ses", "assistant");
    }
    const tool = { type: "tool", name: "bash", state: { input: { command: "dig" }, error: { message: "No spade" } } };
    add(database, "session_message", "a", 10, { text: "Dig" }, "ses", "user");
    add(database, "session_message", "b", 11, whole(10, [{ type: "text", text: "Digging" }, tool]), "ses", "assistant");
    add(database, "session_message", "c", 12, { tokens: { output: 100 } }, "ses", "compaction");
    expect(await home.byModel("output")).toEqual({ "gpt-5.4": output });
    expect(await spoken(home, "ses")).toEqual(["user: Dig", "assistant: Digging", "call: dig", "result: No spade"]);
  });

  test("OPENCODE_DB is followed, and a database with unknown tables is a warning", async () => {
    await using home = new HistorySandbox();
    home.env.OPENCODE_DB = home.path("mine/store.sqlite");
    using database = databaseAt(home, "mine/store.sqlite", FIRST);
    add(database, "message", "m", 1, answer(7, 1), "ses");
    databaseAt(home, `${DATA}/opencode.db`, "CREATE TABLE project (id); CREATE TABLE talk (id)").close();
    expect(await home.json("usage")).toMatchObject({
      totals: { output: 7 },
      warnings: [expect.stringContaining("none of the tables")],
    });
  });
});

describe("pi", () => {
  const entry = (type, id, seconds, more) => ({ type, id, timestamp: timeAt(seconds), ...more });
  const header = entry("session", "p", 0, { cwd: "/code/shop" });
  const answer = (id, output, seconds) =>
    entry("message", id, seconds, { message: { role: "assistant", model: "first", usage: { input: 50, output } } });
  const FILE = ".pi/agent/sessions/--shop--/p.jsonl";

  test("summaries, usage entries and tools' own requests count, each for its model", async () => {
    await using home = new HistorySandbox();
    home.append(FILE, [
      header,
      answer("a", 1, 1),
      entry("usage", "b", 2, { kind: "cache_warm", model: "warmer", usage: { output: 20 } }),
      entry("message", "c", 3, { message: { role: "toolResult", usage: { input: 9, output: 300 } } }),
    ]);
    expect((await home.contextOf("pi:p")).tokens).toBe(50);
    home.append(FILE, [
      entry("model_change", "d", 4, { modelId: "second" }),
      entry("compaction", "e", 5, { usage: { output: 4_000 } }),
      entry("branch_summary", "f", 6, { usage: { output: 50_000 } }),
    ]);
    expect(await home.byModel("output")).toEqual({ first: 1, warmer: 20, unknown: 300, second: 54_000 });
    expect(await home.contextOf("pi:p")).toBeNull();
  });

  test("a file of the first format counts once after pi has given it ids", async () => {
    await using home = new HistorySandbox();
    home.append(FILE, [header, answer(undefined, 1, 1), answer(undefined, 10, 2)]);
    expect(await home.outputs()).toEqual({ p: 11 });
    home.write(FILE, "");
    home.append(FILE, [{ ...header, version: 3 }, answer("a", 1, 1), answer("b", 10, 2), answer("c", 100, 3)]);
    expect(await home.outputs()).toEqual({ p: 111 });
  });

  test("a folder from its settings or the environment is read, and a relative one is a warning", async () => {
    await using home = new HistorySandbox();
    home.write(".pi/agent/settings.json", { sessionDir: "~/talks" });
    home.env.PI_CODING_AGENT_SESSION_DIR = home.path("more");
    home.append("talks/p.jsonl", [header, answer("a", 1, 1)]);
    home.append("more/q.jsonl", [{ ...header, id: "q" }, answer("b", 10, 2)]);
    expect(await home.report()).toMatchObject({ totals: { output: 11 }, warnings: [] });
    home.write(".pi/agent/settings.json", { sessionDir: ".pi/sessions" });
    expect((await home.report()).warnings).toEqual([expect.stringContaining('sessionDir is ".pi/sessions"')]);
  });
});
