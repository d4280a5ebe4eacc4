import { expect, test } from "bun:test";
import { FakeAgent } from "../harness/fake-agent";
import { withInbox } from "../harness/inbox";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";

test("a queue waits out a dialog and an error, and a prompt in doubt is not sent again after a crash", async () => {
  await using sandbox = new Sandbox();
  const daemon = await sandbox.startDaemon();
  const agent = withInbox(sandbox, "a");
  const heldFor = async () => (await sandbox.json("queue", "a")).heldFor;
  await agent.ask();
  await agent.reaches("approval");
  for (const number of [1, 2, 3]) await sandbox.json("queue", "a", `Task ${number}`);
  expect(await heldFor()).toBe("the turn is not finished");
  await agent.hook("StopFailure");
  await agent.reaches("error");
  expect([await heldFor(), agent.heard]).toEqual(["the last turn failed", []]);

  await agent.finish();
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
  expect(await heldFor()).toContain("may have arrived already");
  await sandbox.json("queue", "a", "--edit", "2", "Task 4");
  await sandbox.json("queue", "a", "--remove", "1");
  await agent.reaches("working");
  expect(agent.heard).toEqual(["Task 1", "Task 2", "Task 4"]);
});

test("wait blocks until a state, and fails on a timeout or an end", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const agent = new FakeAgent(sandbox, "a");
  await agent.prompt();
  await agent.reaches("working");
  expect(await sandbox.beckon("wait", "a", "--timeout", "0.2s")).toMatchObject({
    code: 1,
    stderr: "Timed out: claude:a is working.\n",
  });
  expect((await sandbox.beckon("wait", "a", "--for", "finished")).code).toBe(2);
  const [resting, failing] = [sandbox.beckon("wait", "a"), sandbox.beckon("wait", "a", "--for", "error,question")];
  await agent.hook("Stop");
  expect(await resting).toMatchObject({ code: 0, stdout: "done\n" });
  await sandbox.json("kill", "a");
  expect([await agent.child.exited, agent.child.signalCode, (await failing).code]).toEqual([143, "SIGTERM", 1]);
});

test("status gives one line for a bar, and shows pins and groups", async () => {
  await using sandbox = new Sandbox();
  const line = (format) => sandbox.output([sandbox.binary, "status", "--format", format]);
  expect(await line("{state}")).toBe("off");
  await sandbox.startDaemon();
  const [asking, working] = ["a", "b"].map((name) => new FakeAgent(sandbox, name, { project: "<b>#(touch ran)" }));
  await working.prompt();
  await asking.ask();
  await asking.reaches("approval");
  expect(await Promise.all(["line", "tmux", "{waiting}/{total}"].map(line))).toEqual([
    "▲1 ●1",
    "#[fg=red]▲1#[default] #[fg=blue]●1#[default]",
    "1/2",
  ]);
  expect(JSON.parse(await line("waybar"))).toMatchObject({
    class: "approval",
    tooltip: expect.stringContaining("&lt;b&gt;"),
  });
  await sandbox.json("group", "b", "Release");
  await sandbox.json("pin", "b");
  expect((await sandbox.json("status", "--group", "Release")).sessions).toMatchObject([{ id: "claude:b" }]);
  for (const text of [(await sandbox.beckon("status")).stdout, await (await sandbox.api("/v1/menu")).text()])
    expect(text).toContain("★ [Release] Fix");
});
