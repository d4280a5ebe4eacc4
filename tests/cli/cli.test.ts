import { expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { FakeAgent } from "../harness/fake-agent";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";

test.each([
  [["statsu"], "Did you mean status?"],
  [["status", "--nope"], "unknown option"],
  [["explain"], "missing required argument"],
  [["events", "--since", "soon"], "whole number"],
  [["snooze", "forever"], "not a duration"],
  [["setup", "nobody"], "It knows: claude"],
  [["mute", "--off"], "Name the session"],
])("beckon %p is wrong usage", async (args, advice) => {
  await using sandbox = new Sandbox();
  expect(await sandbox.beckon(...args)).toEqual({ code: 2, stdout: "", stderr: expect.stringContaining(advice) });
});

test("demo shows labelled samples and leaves nothing behind", async () => {
  await using sandbox = new Sandbox();
  const { sessions } = await sandbox.json("demo");
  expect(sessions.map(({ state }) => state)).toEqual(["approval", "question", "error", "done", "working"]);
  expect(sessions.filter(({ title }) => !title.startsWith("Sample: "))).toEqual([]);
  expect([...readdirSync(sandbox.home), ...readdirSync(sandbox.tmp)]).toEqual([]);
});

test("a session is named by id, prefix, title or project, and never by guess", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  await new FakeAgent(sandbox, "abc1", { project: "api" }).prompt("Fix a/b login");
  await new FakeAgent(sandbox, "abc2", { project: "web" }).prompt();
  await sandbox.reaches("claude:abc2", "working");

  for (const name of ["claude:abc1", "abc1", "API", "fix a/b login"]) {
    expect((await sandbox.json("explain", name)).session.id).toBe("claude:abc1");
  }
  expect(await sandbox.beckon("explain", "abc")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("matches 2 sessions"),
  });
  for (const name of ["zzz", "", "..", "%"]) {
    expect(await sandbox.beckon("explain", name)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("No session matches"),
    });
  }
});

test("explain lists the evidence with its source, and the state after each", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const agent = new FakeAgent(sandbox, "one");
  await agent.ask();
  await agent.reaches("approval");
  const { stdout } = await sandbox.beckon("explain", "one");
  expect(stdout).toMatch(/request +Bash: npm test/);
  expect(stdout).toMatch(/● working +hook +turn started\n.*▲ approval +hook +asks: Bash: npm test/);
});

test("mute and snooze hold alerts back until they are turned off, and outlive the daemon", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const agent = new FakeAgent(sandbox, "one");
  await agent.prompt();
  await agent.reaches("working");
  async function verdictOnNextWait() {
    const verdicts = async () =>
      (await sandbox.json("explain", "one")).steps.filter(({ evidence }) => evidence.includes("alert"));
    const before = (await verdicts()).length;
    await agent.ask();
    return (await until("a verdict", async () => (await verdicts())[before])).evidence;
  }

  for (const [on, off, verdict] of [
    [["mute", "one"], ["mute", "one", "--off"], "no alert: muted"],
    [["mute", "--project", "shop"], ["mute", "--project", "shop", "--off"], "no alert: muted"],
    [["mute", "--project", "."], ["mute", "--project", ".", "--off"], "no alert: muted"],
    [["snooze", "1h30m"], ["snooze", "off"], "no alert: snoozed"],
  ]) {
    await sandbox.json(...on);
    await sandbox.beckon("stop");
    await sandbox.startDaemon();
    expect(await verdictOnNextWait()).toBe(verdict);
    expect(await sandbox.json(...off)).toEqual({ sessions: [], projects: [], snoozedUntil: null });
  }
  expect(await verdictOnNextWait()).toBe("alert sent");
});

test("no command lets an agent's text reach the terminal as control codes", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const hostile = "a\x1b]0;title\x07b\x1b[2Jc\x9b1md\u202ee\rf";
  const agent = new FakeAgent(sandbox, "one", { project: hostile });
  await agent.prompt(hostile);
  await agent.ask(hostile);
  await agent.reaches("approval");
  for (const args of [
    ["status"],
    ["status", "--json"],
    ["explain", "one"],
    ["events"],
    ["mute", "--project", hostile],
  ]) {
    const { stdout } = await sandbox.beckon(...args);
    expect(stdout.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
    if (!args.includes("--json")) expect(stdout).toContain("abcde f");
  }
  expect((await sandbox.json("status")).sessions[0].request.summary).toBe(hostile);
});

test("status is coloured on a terminal, unless NO_COLOR is set", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  await new FakeAgent(sandbox, "one").ask();
  await sandbox.reaches("claude:one", "approval");
  async function onTerminal(env) {
    let text = "";
    const terminal = { data: (_terminal, bytes) => (text += Buffer.from(bytes)) };
    Bun.spawn([sandbox.binary, "status"], { env: { ...sandbox.env, ...env }, terminal });
    return until("the table", () => text.includes("npm test") && text);
  }
  expect(await onTerminal({})).toContain("\x1b[31m▲ approval");
  expect(await onTerminal({ NO_COLOR: "1" })).not.toContain("\x1b");
});

test("pinning stars a session and leaves the order alone, as its help says", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  for (const name of ["a", "b"])
    await sandbox.json("notify", "--agent", "job", "--session", name, "--state", "working");
  const listed = async () => (await sandbox.json("status")).sessions.map(({ id }) => id);
  const before = await listed();
  await sandbox.json("pin", before[1]);
  expect(await listed()).toEqual(before);
  expect((await sandbox.beckon("pin", "--help")).stdout).toContain("lists stay in attention order");
});
