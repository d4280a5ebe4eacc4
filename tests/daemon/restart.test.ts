import { expect, test } from "bun:test";
import { FakeAgent } from "../harness/fake-agent";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";

const states = async (sandbox) => (await sandbox.events("state")).map(({ state }) => state);

async function crash(child) {
  child.kill("SIGKILL");
  await child.exited;
}

test("events from while the daemon was down apply once, in order and without alerts", async () => {
  await using sandbox = new Sandbox();
  const daemon = await sandbox.startDaemon();
  const agent = new FakeAgent(sandbox, "one");
  await agent.ask();
  await until("the alert", async () => (await sandbox.events("alert")).length);
  await crash(daemon);
  await agent.finish();
  await agent.ask("git push");

  await crash(await sandbox.startDaemon());
  await sandbox.startDaemon();
  expect(await states(sandbox)).toEqual(["working", "approval", "working", "done", "working", "approval"]);
  // A new wait's alert comes after any that the old ones might have raised.
  await new FakeAgent(sandbox, "two").ask();
  await until("the next alert", async () => (await sandbox.events("alert")).length > 1);
  expect((await sandbox.events("alert")).map(({ session }) => session)).toEqual(["claude:one", "claude:two"]);
});

test("an alert that was still to be sent is sent by the next daemon, once", async () => {
  await using sandbox = new Sandbox();
  const daemon = await sandbox.startDaemon();
  const agent = new FakeAgent(sandbox, "one");
  await agent.ask();
  await agent.reaches("approval");
  await crash(daemon);
  await sandbox.startDaemon();
  await until("the alert", async () => (await sandbox.events("alert")).length);
  await new FakeAgent(sandbox, "two").ask();
  await until("the next alert", async () => (await sandbox.events("alert")).length > 1);
  expect((await sandbox.events("alert")).map(({ session }) => session)).toEqual(["claude:one", "claude:two"]);
});

test("a session that died while the daemon was down is listed only as ended", async () => {
  await using sandbox = new Sandbox();
  const daemon = await sandbox.startDaemon();
  const agent = new FakeAgent(sandbox, "one");
  await agent.ask();
  await agent.reaches("approval");
  await crash(daemon);
  await crash(agent.child);
  await sandbox.startDaemon();
  expect(await sandbox.json("status")).toEqual({ sessions: [] });
  expect((await sandbox.json("status", "--all")).sessions).toMatchObject([
    { id: agent.id, state: "ended", request: null },
  ]);
});

test("events --follow carries on where it was", async () => {
  await using sandbox = new Sandbox();
  const daemon = await sandbox.startDaemon();
  const agent = new FakeAgent(sandbox, "one");
  sandbox.spawn([sandbox.binary, "events", "--follow", "--since", "0", "--json"], {
    stdout: Bun.file(sandbox.path("out")),
  });
  await agent.prompt();
  await until("the first event", () => sandbox.read("out"));
  await crash(daemon);
  await agent.hook("Stop");
  await sandbox.startDaemon();
  await until("the second event", () => sandbox.read("out").includes('"done"'));
  expect(Bun.JSONL.parse(sandbox.read("out"))).toMatchObject([
    { cursor: 1, state: "working" },
    { cursor: 2, state: "done" },
  ]);
});
