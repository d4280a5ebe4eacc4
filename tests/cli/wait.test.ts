import { expect, test } from "bun:test";
import { FakeAgent } from "../harness/fake-agent";
import { Sandbox } from "../harness/sandbox";

async function working(sandbox) {
  await sandbox.startDaemon();
  const agent = new FakeAgent(sandbox, "a");
  await agent.prompt();
  await agent.reaches("working");
  return agent;
}

test("wait blocks until the session rests", async () => {
  await using sandbox = new Sandbox();
  const agent = await working(sandbox);
  const resting = sandbox.beckon("wait", "a");
  await agent.hook("Stop");
  expect(await resting).toMatchObject({ code: 0, stdout: "done\n" });
});

test("wait fails when its time is up", async () => {
  await using sandbox = new Sandbox();
  await working(sandbox);
  expect(await sandbox.beckon("wait", "a", "--timeout", "0.2s")).toMatchObject({
    code: 1,
    stderr: "Timed out: claude:a is working.\n",
  });
});

test("waiting for an unknown state is wrong usage", async () => {
  await using sandbox = new Sandbox();
  await working(sandbox);
  expect((await sandbox.beckon("wait", "a", "--for", "finished")).code).toBe(2);
});

test("wait fails when the session is killed before it reaches a wanted state", async () => {
  await using sandbox = new Sandbox();
  const agent = await working(sandbox);
  const failing = sandbox.beckon("wait", "a", "--for", "error,question");
  await agent.hook("Stop");
  await agent.reaches("done");
  await sandbox.json("kill", "a");
  expect([await agent.child.exited, agent.child.signalCode, (await failing).code]).toEqual([143, "SIGTERM", 1]);
});
