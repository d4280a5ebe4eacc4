import { expect, test } from "bun:test";
import { existsSync, rmSync } from "node:fs";
import { FakeAgent } from "../harness/fake-agent";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";

const lines = (...rows) => rows.map((row) => `${JSON.stringify(row)}\n`).join("");
const states = async (sandbox) => (await sandbox.events("state")).map(({ state }) => state);

async function crash(child) {
  child.kill("SIGKILL");
  await child.exited;
}

test("a session that began before the daemon appears with its history and no alert", async () => {
  await using sandbox = new Sandbox();
  const agent = new FakeAgent(sandbox, "early");
  const timestamp = new Date(Date.now() - 60_000).toISOString();
  const message = { model: "some-model", stop_reason: "end_turn", content: [{ type: "text", text: "Fixed." }] };
  const rows = [
    { type: "user", timestamp, message: { content: "Fix it" } },
    { type: "assistant", timestamp, message },
  ];
  sandbox.write(agent.transcript, lines(...rows, { type: "ai-title", aiTitle: "The fix" }));
  sandbox.write("shop/.git/HEAD", "ref: refs/heads/feature/x\n");
  agent.register({ status: "idle" });
  await sandbox.startDaemon();

  const expected = { state: "done", since: timestamp, title: "The fix", lastReply: "Fixed.", model: "some-model" };
  expect(await sandbox.sessions()).toMatchObject([
    { ...expected, project: "shop", branch: "feature/x", pid: agent.pid },
  ]);
  await Bun.sleep(800);
  expect(await sandbox.events("alert")).toEqual([]);
});

test("the registry file of a dead process, or of a pid that was reused, is no session", async () => {
  await using sandbox = new Sandbox();
  const [dead, reused] = [new FakeAgent(sandbox, "dead"), new FakeAgent(sandbox, "reused")];
  await crash(dead.child);
  dead.register({ status: "busy" });
  await sandbox.output(["touch", "-t", "202001010000", reused.register({ status: "busy" })]);
  sandbox.write(".claude/sessions/1.json", '{"pid": 1, "sess');
  await sandbox.startDaemon();
  expect(await sandbox.sessions()).toEqual([]);
});

test("a config folder that only a hook names is watched too", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const agent = new FakeAgent(sandbox, "one");
  agent.transcript = sandbox.path("work-account/projects/shop/one.jsonl");
  await agent.prompt();
  agent.register({ status: "waiting", waitingFor: "input needed" }, "work-account");
  await agent.reaches("question");
  rmSync(sandbox.path("work-account/sessions"), { recursive: true });
  await agent.hook("Stop");
  await agent.reaches("done");
});

test("two agents in one folder stay two sessions of that project after a cd", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const [one, two] = [new FakeAgent(sandbox, "one"), new FakeAgent(sandbox, "two")];
  await one.prompt();
  await two.prompt();
  await two.hook("Stop", { cwd: sandbox.path("shop/src") });
  await two.reaches("done");
  expect(await sandbox.sessions()).toMatchObject([
    { id: two.id, project: "shop" },
    { id: one.id, state: "working" },
  ]);
});

test("a process that moves to a new id retires its old row, even with no SessionEnd", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const old = new FakeAgent(sandbox, "old");
  await old.finish();
  await new FakeAgent(sandbox, "new", { pid: old.pid }).hook("SessionStart", { source: "clear" });
  await sandbox.reaches("claude:new", "idle");
  expect(await sandbox.sessions()).toMatchObject([{ id: "claude:new" }, { id: old.id, state: "ended" }]);
});

test("a second process on one session takes it over only while it is the one that works", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const [first, second] = [new FakeAgent(sandbox, "one"), new FakeAgent(sandbox, "one")];
  await first.ask();
  const { request } = await first.reaches("approval");
  first.register({ status: "waiting", waitingFor: "permission prompt" });
  const visit = async () => {
    second.register({ status: "idle", startedAt: Date.now() });
    await second.hook("SessionStart", { source: "resume" });
  };
  await visit();
  await second.hook("SessionEnd");
  await until("the events", () => sandbox.spooled().length === 0);
  expect(await sandbox.sessions()).toMatchObject([{ state: "approval", request, pid: first.pid }]);

  first.register({ status: "idle" });
  await first.reaches("idle");
  await visit();
  await second.hook("UserPromptSubmit", { prompt_id: "elsewhere" });
  expect(await second.reaches("working")).toMatchObject({ pid: second.pid });
  await crash(second.child);
  await until("the first to have it again", async () => (await sandbox.sessions())[0].pid === first.pid);
  expect(await states(sandbox)).not.toContain("ended");
  await crash(first.child);
  await first.reaches("ended");
});

test("without the registry, a yes in the terminal shows by the command's process", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const shell = sandbox.spawn(["sh", "-c", "read -r go; sleep 61 & read -r stop; kill $!"], { stdin: "pipe" });
  sandbox.defer(() => shell.stdin.end());
  const agent = new FakeAgent(sandbox, "one", { pid: shell.pid });
  await agent.ask("sleep 61");
  await agent.reaches("approval");
  // Linux's ps, which the rig uses, rounds down twice. It can date a start two seconds early, and a Mac's only one.
  if (sandbox.isMac) await Bun.sleep(1_000);
  shell.stdin.write("yes\n");
  expect(await agent.reaches("working")).toMatchObject({ request: null });
});

test("status names a transcript that cannot be read, until it has recovered", async () => {
  await using sandbox = new Sandbox();
  const agent = new FakeAgent(sandbox, "one");
  sandbox.write(agent.transcript, "{oops\n");
  agent.register({ status: "idle" });
  await sandbox.startDaemon();
  expect((await sandbox.beckon("status")).stderr).toContain("one.jsonl a line is not JSON");
  sandbox.write(agent.transcript, `{oops\n${"{}\n".repeat(20)}`);
  await until("the warning to go", async () => (await sandbox.beckon("status")).stderr === "");
});

test("a spool that was deleted comes back", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  rmSync(sandbox.paths.spool, { recursive: true });
  await until("the spool", () => existsSync(sandbox.paths.spool));
  const agent = new FakeAgent(sandbox, "one");
  await agent.ask();
  await agent.reaches("approval");
});
