import { expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { FakeAgent } from "../harness/fake-agent";
import { withInbox } from "../harness/inbox";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";

const COMMAND = { command: "make" };
const held = (sandbox) => readdirSync(sandbox.paths.held);

async function end(child, signal = "SIGKILL") {
  child.kill(signal);
  await child.exited;
}

/** Starts a daemon, and opens a request whose dialog the agent has reported. */
async function asking(sandbox) {
  const daemon = await sandbox.startDaemon();
  const agent = new FakeAgent(sandbox, "one");
  await agent.prompt();
  const request = await agent.hold("Bash", COMMAND);
  const showDialog = () => agent.register({ status: "waiting", waitingFor: "permission prompt" });
  showDialog();
  await until("the dialog", async () => (await sandbox.json("explain", "one")).steps.at(-1).source === "registry");
  return { daemon, agent, showDialog, ...request };
}

test("a request can still be answered, unchanged, after a stop and a crash", async () => {
  await using sandbox = new Sandbox();
  const { daemon, id, decision } = await asking(sandbox);
  const shown = await sandbox.json("request", "one");
  await end(daemon, "SIGTERM");
  await end(await sandbox.startDaemon());
  await sandbox.startDaemon();
  expect(await sandbox.json("request", "one")).toEqual(shown);
  await sandbox.json("approve", "one", "--request", id);
  expect([await decision, held(sandbox)]).toEqual([{ behavior: "allow" }, []]);
});

test.each([
  ["its call has finished", ({ agent, callId }) => agent.result(callId, "user")],
  ["the agent is at work again", ({ agent }) => agent.register({ status: "busy" })],
  ["another dialog has opened", ({ showDialog }) => showDialog()],
])("a hook is let go with no answer if meanwhile %s", async (_what, happen) => {
  await using sandbox = new Sandbox();
  const request = await asking(sandbox);
  await end(request.daemon);
  await happen(request);
  await sandbox.startDaemon();
  expect((await sandbox.post(`/v1/requests/${request.id}`, { decision: "allow" })).status).toBe(409);
  expect([await request.decision, held(sandbox)]).toEqual([null, []]);
});

test("a hook ends with its agent while no daemon runs", async () => {
  await using sandbox = new Sandbox();
  const { daemon, agent, decision } = await asking(sandbox);
  await end(daemon);
  await end(agent.child);
  expect([await decision, held(sandbox)]).toEqual([null, []]);
});

test("a hook ends with an agent that nothing reaps", async () => {
  await using sandbox = new Sandbox();
  const daemon = await sandbox.startDaemon();
  sandbox.spawn(["sh", "-c", "sleep 600 & echo $! >pid; exec sleep 600"]);
  const pid = Number(await until("the agent", () => sandbox.read("pid")));
  const agent = new FakeAgent(sandbox, "one", { pid });
  await agent.prompt();
  const { decision } = await agent.hold("Bash", COMMAND);
  await end(daemon);
  process.kill(pid, "SIGKILL");
  expect([await decision, held(sandbox), process.kill(pid, 0)]).toEqual([null, [], true]);
});

test("a kept request that is damaged is left to the terminal", async () => {
  await using sandbox = new Sandbox();
  const { daemon, agent, decision } = await asking(sandbox);
  await end(daemon);
  sandbox.write(`${sandbox.paths.held}/${held(sandbox).find((name) => name.endsWith(".kept"))}`, "600 1\n{");
  await sandbox.startDaemon();
  expect(await agent.session()).toMatchObject({ state: "approval", cannot: { answer: expect.any(String) } });
  expect([await decision, held(sandbox)]).toEqual([null, []]);
});

test("a resting session's reply transport outlasts a restart, and is forgotten with the session", async () => {
  await using sandbox = new Sandbox();
  const daemon = await sandbox.startDaemon();
  const agent = withInbox(sandbox, "one");
  await agent.finish();
  await agent.reaches("done");
  await end(daemon);
  await sandbox.startDaemon();
  await sandbox.json("send", "one", "Task 1");
  expect((await sandbox.json("queue", "one", "Task 2")).queue).toHaveLength(1);
  expect(agent.heard).toEqual(["Task 1"]);
  await end(agent.child);
  await agent.reaches("ended");
  expect(held(sandbox)).toEqual([]);
});
