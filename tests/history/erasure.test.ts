// Every byte of every file in the data folder is searched, so that no new table or file can be missed.
import { expect, test } from "bun:test";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { FakeAgent } from "../harness/fake-agent";
import { counted, HistorySandbox, meta, reply, said, turn } from "../harness/transcript-rows";
import { until } from "../harness/wait";

const WORDS = ["okapiprompt", "okapireply", "okapicommand", "okapititle", "okapifile", "okapiqueued", "okapibroken"];
const PLACE_AND_COUNTS = ["zebra", "42424242", "31313131"];

/** Gives each of these words that some file holds, with the file's name. It skips the settings, which are the user's. */
function found(sandbox, words) {
  const { home: folder } = sandbox.paths;
  return readdirSync(folder, { recursive: true }).flatMap((name) => {
    const path = join(folder, name);
    if (name === "config.jsonc" || !statSync(path, { throwIfNoEntry: false })?.isFile()) return [];
    const bytes = readFileSync(path);
    return words.filter((word) => bytes.includes(word)).map((word) => `${word} in ${name}`);
  });
}

/** Makes a session that leaves something in every place that a session can, and another that must be left alone. */
async function work(sandbox, name = "3f6c1d52-secret") {
  const agent = new FakeAgent(sandbox, name, { project: "zebra" });
  const { cwd } = agent;
  const content = [{ type: "tool_use", id: "t", name: "Write", input: { file_path: "/okapifile.ts", content: "" } }];
  agent.record(said("okapiprompt now", 0, { cwd }), reply(name, 31313131, { cwd, content }));
  agent.record({ type: "custom-title", customTitle: "okapititle" });
  await agent.prompt("okapiprompt now");
  for (const round of [1, 2, 3, 4]) {
    const held = await agent.hold("Bash", { command: `okapicommand ${round}; `.repeat(round * 90) });
    await sandbox.json("approve", agent.id);
    await held.decision;
  }
  await agent.hook("Stop", { last_assistant_message: "okapireply" });
  await agent.reaches("done");
  await sandbox.post(`/v1/sessions/${agent.id}/queue`, { text: "okapiqueued" });
  return agent;
}

async function lived(sandbox) {
  await sandbox.json("start");
  sandbox.defer(() => sandbox.beckon("stop"));
  const agent = await work(sandbox);
  await agent.hook("Stop", { session_id: 5, prompt: "okapibroken" });
  await agent.hook("SessionEnd");
  await agent.reaches("ended");
  sandbox.write(join(agent.transcript, "../summary.jsonl"), '{"type": "summary"}\n');
  sandbox.codex("a", meta("a", { cwd: agent.cwd }), turn("t"), counted(42424242, 42424242, 1));
  sandbox.claude("other", said("Keep me"), reply("m", 7));
  sandbox.write(".beckon/history-text.db.damaged-1", "okapiprompt");
  await sandbox.json("history");
  const words = [...WORDS.filter((word) => word !== "okapiqueued"), ...PLACE_AND_COUNTS];
  expect(words.filter((word) => found(sandbox, [word]).length === 0)).toEqual([]);
}

test.each([true, false])("forget leaves only ids, and so does reading on; daemon: %p", async (daemon) => {
  await using sandbox = new HistorySandbox();
  await lived(sandbox);
  if (!daemon) await sandbox.json("stop");
  await sandbox.json("forget", "--project", "Zebra");
  expect(found(sandbox, [...WORDS, ...PLACE_AND_COUNTS])).toEqual([]);

  sandbox.append(".codex/archived_sessions/rollout-a.jsonl", [meta("a", { cwd: "/zebra" }), counted(42424242, 1, 1)]);
  await sandbox.json("reindex");
  expect(found(sandbox, [...WORDS, ...PLACE_AND_COUNTS])).toEqual([]);
  expect(await sandbox.outputs()).toEqual({ other: 7 });
});

test("a session that is forgotten while it runs goes when it ends", async () => {
  await using sandbox = new HistorySandbox();
  await sandbox.startDaemon();
  const agent = await work(sandbox);
  expect((await sandbox.beckon("forget", agent.id)).stderr).toContain("still running");
  await agent.reaches("done");
  await agent.hook("SessionEnd");
  await until("its traces to go", () => found(sandbox, [...WORDS, ...PLACE_AND_COUNTS]).length === 0);
});

test("a session that only the daemon knows can be forgotten", async () => {
  await using sandbox = new HistorySandbox();
  await sandbox.startDaemon();
  const notify = (state) =>
    sandbox.json("notify", "--agent", "job", "--session", "x", "--state", state, "--message", WORDS[0]);
  await notify("approval");
  expect(await sandbox.json("forget", "job:x")).toEqual({ forgotten: ["job:x"] });
  expect(found(sandbox, WORDS)).toEqual([]);
});

test("forget names a fork that holds the same prompt", async () => {
  await using sandbox = new HistorySandbox();
  const prompt = said("Shared");
  sandbox.claude("first", prompt);
  sandbox.claude("fork", prompt);
  sandbox.claude("alike", said("Shared", 9));
  expect((await sandbox.beckon("forget", "first")).stderr).toMatch(/^claude:fork is a fork[^\n]*\n$/);
});

const SETTINGS = [{ exclude: ["ZEBRA"] }, { text: false }];

test.each(SETTINGS)("history %j: a command deletes the text with no daemon, and it can come back", async (history) => {
  await using sandbox = new HistorySandbox();
  await lived(sandbox);
  await sandbox.json("stop");
  sandbox.configure({ history });
  await sandbox.json("usage");
  expect(found(sandbox, WORDS)).toEqual([]);
  sandbox.configure({});
  expect((await sandbox.json("search", "okapiprompt")).results).toHaveLength(1);
});

test.each(SETTINGS)("history %j: the daemon deletes the text, also of a session that ends later", async (history) => {
  await using sandbox = new HistorySandbox();
  await lived(sandbox);
  sandbox.configure({ history });
  await until(
    () => found(sandbox, WORDS).join(),
    () => found(sandbox, WORDS).length === 0,
    60_000,
  );
  const later = await work(sandbox, "later");
  expect((await later.session()).lastReply).toBe("okapireply");
  await later.hook("SessionEnd");
  await until("the later text to go", () => found(sandbox, WORDS).length === 0);
  expect(await later.session()).toMatchObject({ state: "ended", resume: expect.stringContaining("later") });
});
