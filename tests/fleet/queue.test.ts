import { expect, test } from "bun:test";
import { withInbox } from "../harness/inbox";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";

const heldFor = async (sandbox) => (await sandbox.json("queue", "a")).heldFor;

test("a queue waits out a dialog and an error", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const agent = withInbox(sandbox, "a");
  await agent.ask();
  await agent.reaches("approval");
  for (const number of [1, 2, 3]) await sandbox.json("queue", "a", `Task ${number}`);
  expect(await heldFor(sandbox)).toBe("It is sent when this turn ends.");
  await agent.hook("StopFailure");
  await agent.reaches("error");
  expect([await heldFor(sandbox), agent.heard]).toEqual([
    "The last turn failed. It is sent when a turn ends well.",
    [],
  ]);

  await agent.finish();
  await until("the first to leave the queue", async () => (await agent.session()).queued === 2);
  expect(agent.heard).toEqual(["Task 1"]);
});

test("a prompt in doubt after a crash holds the queue until the user decides", async () => {
  await using sandbox = new Sandbox();
  const daemon = await sandbox.startDaemon();
  const agent = withInbox(sandbox, "a");
  await agent.prompt();
  await agent.reaches("working");
  for (const number of [1, 2, 3]) await sandbox.json("queue", "a", `Task ${number}`);
  await agent.hook("Stop");
  await until("the first to leave the queue", async () => (await agent.session()).queued === 2);
  agent.deaf = true;
  await agent.hook("Stop");
  await until("the second", () => agent.heard.length === 2);
  daemon.kill("SIGKILL");
  await daemon.exited;
  await sandbox.startDaemon();
  agent.deaf = false;
  await agent.finish();
  await agent.reaches("done");
  expect(await heldFor(sandbox)).toContain("may have arrived already");
  await sandbox.json("queue", "a", "--edit", "2", "Task 4");
  await sandbox.json("queue", "a", "--remove", "1");
  await agent.reaches("working");
  expect(agent.heard).toEqual(["Task 1", "Task 2", "Task 4"]);
});
