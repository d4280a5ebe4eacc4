import { Database } from "bun:sqlite";
import { expect, test } from "bun:test";
import { rmSync } from "node:fs";
import { oneLine } from "../../src/core/text";
import { History } from "../../src/history";
import { digestOf } from "../../src/history/digest";
import { counted, HistorySandbox, meta, reply, said, timeAt, turn } from "../harness/transcript-rows";

const answer = (id, tokens, seconds, text, more) =>
  reply(id, { input_tokens: tokens }, { seconds, content: [{ type: "text", text }], ...more });
const movedTo = (id, seconds) => ({ type: "continued-in", timestamp: timeAt(seconds), continuedInSessionId: id });
const spawned = (agent_id, seconds) =>
  said([{ type: "tool_result", tool_use_id: "t", content: "Spawned" }], seconds, {
    toolUseResult: { status: "teammate_spawned", agent_id },
  });
const MATE = { teamName: "crew", agentName: "one" };
const mate = (id, seconds, tokens) => [
  said('<teammate-message teammate_id="team-lead">\nCount\n</teammate-message>', seconds, MATE),
  answer(id, tokens, seconds + 1, "Three otters", MATE),
];
const prompt = (message) => ({ timestamp: timeAt(1), type: "event_msg", payload: { type: "user_message", message } });
const spawnedBy = (parent_thread_id) => ({ source: { subagent: { thread_spawn: { parent_thread_id } } } });

async function listed(sandbox) {
  const { sessions } = await sandbox.json("history");
  return Object.fromEntries(sessions.map(({ session, title, spend }) => [session, [title, spend?.tokens]]));
}

const FIRST = [said("Find the walrus"), answer("m1", 5, 1, "Looking")];
const SECOND = [...FIRST, said("Go on", 10), answer("m2", 70, 11, "Still looking"), spawned("one@crew", 12)];
const MOVES = Object.entries({
  first: [...FIRST, movedTo("second", 5)],
  second: [...SECOND, movedTo("third", 20)],
  third: [...SECOND, { type: "custom-title", customTitle: "Hunt" }, answer("m3", 300, 30, "Found")],
  mate: mate("m4", 13, 4000),
});

test.each([[[0, 1, 2, 3]], [[3, 2, 1, 0]], [[2, 0, 3, 1]]])(
  "a conversation that moved twice is one, whichever file is read first: %j",
  async (order) => {
    await using sandbox = new HistorySandbox();
    for (const [name, rows] of order.map((index) => MOVES[index])) {
      sandbox.claude(name, ...rows);
      await listed(sandbox);
    }
    expect(await listed(sandbox)).toEqual({ "claude:first": ["Hunt", 4375] });
    expect((await sandbox.report("session")).rows).toMatchObject([{ key: "claude:first", tokens: 4375 }]);
    expect((await sandbox.report("blocks")).totals.tokens).toBe(4375);
    const { session, entries } = await sandbox.json("show", "third");
    expect(session).toMatchObject({ resume: "cd /code/shop && claude --resume third", lastAt: timeAt(30) });
    expect(entries.map(({ text }) => text)).toEqual(["Find the walrus", "Looking", "Go on", "Still looking", "Found"]);
    for (const word of ["walrus", "otters"])
      expect((await sandbox.json("search", word)).results).toMatchObject([{ session: "claude:first", matches: 1 }]);
    using history = new History(sandbox.env);
    for (const figures of Object.values((await digestOf(history, ["claude:first", "claude:third"])).sessions))
      expect(figures).toMatchObject({ spend: { tokens: 4375 }, context: { tokens: 300 } });
  },
);

test("a teammate belongs to the lead that spawned it, though another used its name, and is forgotten with it", async () => {
  await using sandbox = new HistorySandbox();
  sandbox.claude("monday", said("Monday"), spawned("one@crew", 1));
  sandbox.claude("friday", said("Friday", 500), spawned("one@crew", 501));
  sandbox.claude("x", ...mate("m1", 3, 5));
  sandbox.claude("y", ...mate("m2", 503, 70));
  expect(await listed(sandbox)).toEqual({ "claude:monday": ["Monday", 5], "claude:friday": ["Friday", 70] });
  await sandbox.json("forget", "monday");
  sandbox.claude("late", ...mate("m3", 9, 300));
  expect(await listed(sandbox)).toEqual({ "claude:friday": ["Friday", 70] });
  using database = new Database(sandbox.paths.text);
  expect(database.query("SELECT 1 FROM entries WHERE text = 'Three otters'").all()).toHaveLength(1);
});

test("Codex's subagents belong to their parent at any depth, and a fork or an orphan stands alone", async () => {
  await using sandbox = new HistorySandbox();
  sandbox.codex("c", meta("c", spawnedBy("b")), turn("t3"), prompt("Deeper job"), counted(300, 300, 3));
  sandbox.codex("b", meta("b", spawnedBy("a")), turn("t2"), prompt("Side job"), counted(70, 70, 2));
  expect(await listed(sandbox)).toEqual({ "codex:b": ["Side job", 370] });
  sandbox.codex("a", meta("a"), turn("t1"), prompt("Delegate"), counted(5, 5, 1));
  sandbox.codex("f", meta("f", { forked_from_id: "a" }), turn("t4"), prompt("Branch"), counted(14, 9, 4));
  expect(await listed(sandbox)).toEqual({ "codex:a": ["Delegate", 375], "codex:f": ["Branch", 9] });
  expect((await sandbox.json("review", "codex:a")).prompts).toEqual(["Delegate"]);
  expect((await sandbox.json("search", "job")).results).toEqual([]);
});

test("files that name each other in a circle stay apart", async () => {
  await using sandbox = new HistorySandbox();
  sandbox.claude("a", said("One"), movedTo("b", 1));
  sandbox.claude("b", said("Two"), movedTo("a", 2));
  sandbox.claude("c", said("Three"), movedTo("c", 3));
  expect(Object.keys(await listed(sandbox)).sort()).toEqual(["claude:a", "claude:b", "claude:c"]);
});

function asOfFirstRelease(path) {
  using database = new Database(path);
  database.run("DROP VIEW members; DROP TABLE ties; DROP INDEX sessions_by_owner; PRAGMA user_version = 1");
  for (const { name } of database.query("SELECT name FROM pragma_table_info('sessions')").all().slice(11))
    database.run(`ALTER TABLE sessions DROP COLUMN ${name}`);
  for (const { name } of database.query("SELECT name FROM pragma_table_info('quarters')").all().slice(11))
    database.run(`ALTER TABLE quarters DROP COLUMN ${name}`);
}

test("indexes that 0.1.0 built are corrected, and keep the sessions whose transcripts are gone", async () => {
  await using sandbox = new HistorySandbox();
  const command = (name) =>
    said(
      `<command-message>${name}</command-message>\n<command-name>/${name}</command-name>\n<command-args>seals</command-args>`,
    );
  const gone = sandbox.claude("gone", command("count"), answer("m0", 9, 1, "Two"));
  sandbox.claude("kept", command("feed"), answer("m9", 8, 1, "Fed"));
  for (const [name, rows] of MOVES) sandbox.claude(name, ...rows);
  await listed(sandbox);
  for (const path of [sandbox.paths.usage, sandbox.paths.text]) asOfFirstRelease(path);
  {
    // Release 0.1.0 took this markup for the user's words.
    using database = new Database(sandbox.paths.text);
    for (const name of ["count", "feed"]) {
      const [raw, typed] = [command(name).message.content, `/${name} seals`];
      const { id } = database
        .query("UPDATE entries SET text = ?, key = key + 1 WHERE text = ? RETURNING id")
        .get(raw, typed);
      database.run("INSERT INTO words (words, rowid, text) VALUES ('delete', ?, ?)", [id, typed]);
      database.run("INSERT INTO words (rowid, text) VALUES (?, ?)", [id, raw]);
      database.run("UPDATE sessions SET title = ? WHERE title = ?", [oneLine(raw, 80), typed]);
    }
  }
  rmSync(gone);
  expect(await listed(sandbox)).toEqual({
    "claude:first": ["Hunt", 4375],
    "claude:gone": ["/count seals", 9],
    "claude:kept": ["/feed seals", 8],
  });
  expect((await sandbox.json("review", "kept")).prompts).toEqual(["/feed seals"]);
  expect((await sandbox.json("search", "seals")).results).toHaveLength(2);
  expect((await sandbox.json("search", "command")).results).toEqual([]);
});
