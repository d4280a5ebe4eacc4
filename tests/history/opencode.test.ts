import { describe, expect, test } from "bun:test";
import { HistorySandbox, NOON } from "../harness/transcript-rows";
import { databaseAt, spoken } from "./stores";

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
    await using sandbox = new HistorySandbox();
    const part = { type: "text", text: "Trap the moles" };
    sandbox.write(`${DATA}/storage/session/p/ses.json`, {
      directory: "/code/shop",
      title: "Moles",
      time: { created: NOON },
    });
    sandbox.write(`${DATA}/storage/session/p/child.json`, { parentID: "ses", directory: "/elsewhere" });
    sandbox.write(`${DATA}/storage/message/ses/msg1.json`, { role: "user", time: { created: NOON } });
    sandbox.write(`${DATA}/storage/part/msg1/prt1.json`, part);
    sandbox.write(`${DATA}/storage/message/ses/msg2.json`, answer(1, 1));
    sandbox.write(`${DATA}/storage/message/child/msg3.json`, answer(10, 2));
    expect((await sandbox.report("session")).rows).toMatchObject([
      { key: "opencode:ses", project: "shop", output: 11 },
    ]);
    expect((await sandbox.json("search", "trap")).results).toMatchObject([{ title: "Moles" }]);

    using database = databaseAt(sandbox, `${DATA}/opencode.db`, FIRST);
    add(database, "message", "msg1", 0, { role: "user" }, "ses");
    add(database, "part", "prt1", 0, part, "msg1", "ses");
    add(database, "message", "msg2", 1, answer(1, 1), "ses");
    add(database, "message", "msg4", 3, answer(100, 3), "ses");
    expect(await sandbox.outputs()).toEqual({ ses: 111 });
    expect(await spoken(sandbox, "ses")).toEqual(["user: Trap the moles"]);
  });

  test.each([
    ["alone", SECOND, 110],
    ["beside the older tables, whose messages it copies", FIRST + SECOND, 111],
  ])("OpenCode 2's table is read %s", async (_what, schema, output) => {
    await using sandbox = new HistorySandbox();
    using database = databaseAt(sandbox, `${DATA}/opencode-next.1.db`, schema);
    const whole = (output, content) => ({ model: { id: "gpt-5.4" }, tokens: { output }, content });
    if (schema !== SECOND) {
      add(database, "message", "old", 5, answer(1, 4), "ses");
      add(database, "session_message", "copy", 5, whole(1, []), "ses", "assistant");
    }
    const tool = { type: "tool", name: "bash", state: { input: { command: "dig" }, error: { message: "No spade" } } };
    add(database, "session_message", "a", 10, { text: "Dig" }, "ses", "user");
    add(database, "session_message", "b", 11, whole(10, [{ type: "text", text: "Digging" }, tool]), "ses", "assistant");
    add(database, "session_message", "c", 12, { tokens: { output: 100 } }, "ses", "compaction");
    expect(await sandbox.byModel("output")).toEqual({ "gpt-5.4": output });
    expect(await spoken(sandbox, "ses")).toEqual(["user: Dig", "assistant: Digging", "call: dig", "result: No spade"]);
  });

  test("OPENCODE_DB is followed, and a database with unknown tables is a warning", async () => {
    await using sandbox = new HistorySandbox();
    sandbox.env.OPENCODE_DB = sandbox.path("mine/store.sqlite");
    using database = databaseAt(sandbox, "mine/store.sqlite", FIRST);
    add(database, "message", "m", 1, answer(7, 1), "ses");
    databaseAt(sandbox, `${DATA}/opencode.db`, "CREATE TABLE project (id); CREATE TABLE talk (id)").close();
    expect(await sandbox.json("usage")).toMatchObject({
      totals: { output: 7 },
      warnings: [expect.stringContaining("none of the tables")],
    });
  });
});
