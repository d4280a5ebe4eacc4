import { expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { FakeAgent } from "../harness/fake-agent";
import { Sandbox } from "../harness/sandbox";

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

async function twoSessions(sandbox) {
  await sandbox.startDaemon();
  await new FakeAgent(sandbox, "abc1", { project: "api" }).prompt("Fix a/b login");
  await new FakeAgent(sandbox, "abc2", { project: "web" }).prompt();
  await sandbox.reaches("claude:abc2", "working");
}

test("a session is named by its id, title or project", async () => {
  await using sandbox = new Sandbox();
  await twoSessions(sandbox);
  for (const name of ["claude:abc1", "abc1", "API", "fix a/b login"]) {
    expect((await sandbox.json("explain", name)).session.id).toBe("claude:abc1");
  }
});

test("a prefix that two sessions share is refused", async () => {
  await using sandbox = new Sandbox();
  await twoSessions(sandbox);
  expect(await sandbox.beckon("explain", "abc")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("matches 2 sessions"),
  });
});

test("a name that matches no session is refused", async () => {
  await using sandbox = new Sandbox();
  await twoSessions(sandbox);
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
