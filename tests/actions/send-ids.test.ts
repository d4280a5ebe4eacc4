import { expect, test } from "bun:test";
import { withInbox } from "../harness/inbox";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";
import { storedBytes } from "../history/sample-run";
import { withoutNetwork } from "../hosts/machine";

async function finished(sandbox, name) {
  const agent = withInbox(sandbox, name);
  await agent.finish();
  await agent.reaches("done");
  return agent;
}

test("a send that is repeated reaches the agent once, even if the daemon is killed in between", async () => {
  await using sandbox = new Sandbox();
  const daemon = await sandbox.startDaemon();
  const [agent] = await Promise.all([finished(sandbox, "a"), finished(sandbox, "b")]);
  const send = (body, session = "claude:a") => sandbox.post(`/v1/sessions/${session}/send`, body);
  const one = { text: "Task 1", id: "one" };
  const [first, meanwhile] = await Promise.all([send(one), send(one)]);
  expect(first).toMatchObject({ status: 200, session: "claude:a" });
  expect([meanwhile, await send(one)]).toEqual([first, first]);
  for (const misused of [send({ ...one, text: "Task 9" }), send(one, "claude:b")])
    expect(await misused).toMatchObject({ status: 400, error: { message: expect.stringContaining("Use a new id") } });
  expect((await send({ text: "Task 9", id: "x".repeat(129) })).status).toBe(400);

  agent.deaf = true;
  const two = { text: "Task 2", id: "two" };
  const cutOff = send(two).catch(() => {});
  await until("the second", () => agent.heard.length === 2);
  daemon.kill("SIGKILL");
  await Promise.all([daemon.exited, cutOff]);
  await sandbox.startDaemon();
  expect(await send(one)).toEqual(first);
  expect(await send(two)).toMatchObject({ status: 504, error: { code: "unconfirmed" } });
  expect(agent.heard).toEqual(["Task 1", "Task 2"]);
  expect(storedBytes(sandbox)).not.toContain("Task 2");
});

test("a host's session gets a repeated send once, and queues a repeated prompt once", async () => {
  await using here = new Sandbox();
  await using there = new Sandbox();
  withoutNetwork(here, { there });
  await Promise.all([here.startDaemon(), there.startDaemon()]);
  const agent = await finished(there, "a");
  await here.json("hosts", "add", "there");
  await here.reaches("claude:a", "done");
  const post = (action, text, id) => here.post(`/v1/sessions/claude:a/${action}`, { text, id });
  const first = await post("send", "Task 1", "one");
  expect([first.status, await post("send", "Task 1", "one"), agent.heard]).toEqual([200, first, ["Task 1"]]);

  await post("queue", "Task 2", "two");
  expect((await post("queue", "Task 2", "two")).queue).toMatchObject([{ text: "Task 2" }]);
  await there.json("queue", "a", "--clear");
  expect(await post("queue", "Task 2", "two")).toMatchObject({ status: 200, queue: [] });
  expect((await post("queue", "Task 3", "two")).status).toBe(400);
});
