// Every byte of every file in the data folder is searched, so that no new table or file can be missed.
import { expect, test } from "bun:test";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { FakeAgent } from "../harness/fake-agent";
import { counted, HistorySandbox, meta, reply, said, turn } from "../harness/transcript-rows";
import { until } from "../harness/wait";

const WORDS = ["okapiprompt", "okapireply", "okapicommand", "okapititle", "okapifile", "okapiqueued", "okapibroken"];
const PLACE_AND_COUNTS = ["zebra", "42424242", "31313131"];

/** Each of these words that some file has, with that file's name. The settings are the user's own. */
function found(home, words) {
  const { home: folder } = home.paths;
  return readdirSync(folder, { recursive: true }).flatMap((name) => {
    const path = join(folder, name);
    if (name === "config.jsonc" || !statSync(path, { throwIfNoEntry: false })?.isFile()) return [];
    const bytes = readFileSync(path);
    return words.filter((word) => bytes.includes(word)).map((word) => `${word} in ${name}`);
  });
}

/** A session that leaves something in every place that a session can, beside one that must be left alone. */
async function work(home, name = "3f6c1d52-secret") {
  const agent = new FakeAgent(home, name, { project: "zebra" });
  const { cwd } = agent;
  const content = [{ type: "tool_use", id: "t", name: "Write", input: { file_path: "/okapifile.ts", content: "" } }];
  agent.record(said("okapiprompt now", 0, { cwd }), reply(name, 31313131, { cwd, content }));
  agent.record({ type: "custom-title", customTitle: "okapititle" });
  await agent.prompt("okapiprompt now");
  for (const round of [1, 2, 3, 4]) {
    const held = await agent.hold("Bash", { command: `okapicommand ${round}; `.repeat(round * 90) });
    await home.json("approve", agent.id);
    await held.decision;
  }
  await agent.hook("Stop", { last_assistant_message: "okapireply" });
  await agent.reaches("done");
  await home.post(`/v1/sessions/${agent.id}/queue`, { text: "okapiqueued" });
  return agent;
}

async function lived(home) {
  await home.json("start");
  home.defer(() => home.beckon("stop"));
  const agent = await work(home);
  await agent.hook("Stop", { session_id: 5, prompt: "okapibroken" });
  await agent.hook("SessionEnd");
  await agent.reaches("ended");
  home.write(join(agent.transcript, "../summary.jsonl"), '{"type": "summary"}\n');
  home.codex("a", meta("a", { cwd: agent.cwd }), turn("t"), counted(42424242, 42424242, 1));
  home.claude("other", said("Keep me"), reply("m", 7));
  home.write(".beckon/history-text.db.damaged-1", "okapiprompt");
  await home.json("history");
  const words = [...WORDS.filter((word) => word !== "okapiqueued"), ...PLACE_AND_COUNTS];
  expect(words.filter((word) => found(home, [word]).length === 0)).toEqual([]);
}

test.each([true, false])("forget leaves only ids, and so does reading on; daemon: %p", async (daemon) => {
  await using home = new HistorySandbox();
  await lived(home);
  if (!daemon) await home.json("stop");
  await home.json("forget", "--project", "Zebra");
  expect(found(home, [...WORDS, ...PLACE_AND_COUNTS])).toEqual([]);

  home.append(".codex/archived_sessions/rollout-a.jsonl", [meta("a", { cwd: "/zebra" }), counted(42424242, 1, 1)]);
  await home.json("reindex");
  expect(found(home, [...WORDS, ...PLACE_AND_COUNTS])).toEqual([]);
  expect(await home.outputs()).toEqual({ other: 7 });
});

test("a session that is forgotten while it runs goes when it ends", async () => {
  await using home = new HistorySandbox();
  await home.startDaemon();
  const agent = await work(home);
  expect((await home.beckon("forget", agent.id)).stderr).toContain("still running");
  await agent.reaches("done");
  await agent.hook("SessionEnd");
  await until("its traces to go", () => found(home, [...WORDS, ...PLACE_AND_COUNTS]).length === 0);
});

test("a session that only the daemon knows can be forgotten", async () => {
  await using home = new HistorySandbox();
  await home.startDaemon();
  const notify = (state) =>
    home.json("notify", "--agent", "job", "--session", "x", "--state", state, "--message", WORDS[0]);
  await notify("approval");
  expect(await home.json("forget", "job:x")).toEqual({ forgotten: ["job:x"] });
  expect(found(home, WORDS)).toEqual([]);
});

test("forget names a fork that holds the same prompt", async () => {
  await using home = new HistorySandbox();
  const prompt = said("Shared");
  home.claude("first", prompt);
  home.claude("fork", prompt);
  home.claude("alike", said("Shared", 9));
  expect((await home.beckon("forget", "first")).stderr).toMatch(/^claude:fork is a fork[^\n]*\n$/);
});

const SETTINGS = [{ exclude: ["ZEBRA"] }, { text: false }];

test.each(SETTINGS)("history %j: a command deletes the text with no daemon, and it can come back", async (history) => {
  await using home = new HistorySandbox();
  await lived(home);
  await home.json("stop");
  home.configure({ history });
  await home.json("usage");
  expect(found(home, WORDS)).toEqual([]);
  home.configure({});
  expect((await home.json("search", "okapiprompt")).results).toHaveLength(1);
});

test.each(SETTINGS)("history %j: the daemon deletes the text, also of a session that ends later", async (history) => {
  await using home = new HistorySandbox();
  await lived(home);
  home.configure({ history });
  await until(
    () => found(home, WORDS).join(),
    () => found(home, WORDS).length === 0,
    60_000,
  );
  const later = await work(home, "later");
  expect((await later.session()).lastReply).toBe("okapireply");
  await later.hook("SessionEnd");
  await until("the later text to go", () => found(home, WORDS).length === 0);
  expect(await later.session()).toMatchObject({ state: "ended", resume: expect.stringContaining("later") });
});
