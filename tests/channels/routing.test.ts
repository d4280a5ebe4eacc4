import { expect, test } from "bun:test";
import { FakeAgent } from "../harness/fake-agent";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";
import { idleFor, SERVICES } from "./services";

const projectsOf = (service) => service.received.map(({ project }) => project);
const agents = (sandbox, ...names) => names.map((name) => new FakeAgent(sandbox, name, { project: name }));
const alerted = (sandbox, { id }) =>
  until("its alert", async () => (await sandbox.events("alert")).some(({ session }) => session === id));

/** Starts a daemon whose user is at the computer, with a channel that would follow a wait only after an hour. */
async function delayedChannel(sandbox) {
  sandbox.write(sandbox.paths.config, { channels: { delay: 3_600 } });
  await sandbox.startDaemon();
  const service = new SERVICES.webhook(sandbox);
  idleFor(sandbox, 0);
  await service.add();
  return service;
}

/** Has an agent ask in each of these projects, and waits for the alert of each. */
async function asking(sandbox, ...names) {
  const all = agents(sandbox, ...names);
  for (const agent of all) await agent.ask().then(() => alerted(sandbox, agent));
  return all;
}

/** Locks the screen, and gives the projects that the channel then hears of. A test message marks the end. */
async function sentOnLock(sandbox, service) {
  await sandbox.post("/v1/menu/presence", { pid: process.pid, sequence: 1, locked: true });
  await until("the alert", () => service.received.length > 0);
  await sandbox.json("channels", "test");
  return projectsOf(service);
}

test("a channel's message is put off while the user is there, and goes when the screen is locked", async () => {
  await using sandbox = new Sandbox({ env: { DISPLAY: ":99" } });
  const service = await delayedChannel(sandbox);
  await asking(sandbox, "lasting");
  expect(service.tries).toEqual([]);
  expect(await sentOnLock(sandbox, service)).toEqual(["lasting", "Beckon"]);
});

test("a channel hears nothing of a wait that ended during the delay", async () => {
  await using sandbox = new Sandbox({ env: { DISPLAY: ":99" } });
  const service = await delayedChannel(sandbox);
  const [answered] = await asking(sandbox, "answered", "lasting");
  await answered.prompt();
  await answered.reaches("working");
  expect(service.tries).toEqual([]);
  expect(await sentOnLock(sandbox, service)).toEqual(["lasting", "Beckon"]);
});

test("a channel hears nothing of a session that was muted during the delay", async () => {
  await using sandbox = new Sandbox({ env: { DISPLAY: ":99" } });
  const service = await delayedChannel(sandbox);
  await asking(sandbox, "muted", "lasting");
  await sandbox.json("mute", "muted");
  expect(service.tries).toEqual([]);
  expect(await sentOnLock(sandbox, service)).toEqual(["lasting", "Beckon"]);
});

test("after a restart, only the deliveries that are still due are sent", async () => {
  await using sandbox = new Sandbox();
  const daemon = await sandbox.startDaemon();
  const service = new SERVICES.webhook(sandbox);
  await service.add();
  const [delivered, over, retried] = agents(sandbox, "delivered", "over", "retried");
  await delivered.ask();
  await until("the first", () => service.received.length === 1);
  service.refuse = () => new Response("", { status: 429, headers: { "Retry-After": "15" } });
  service.faults = [429];
  await Promise.all([over.ask(), retried.ask()]);
  await Promise.all([alerted(sandbox, over), alerted(sandbox, retried)]);
  await until("the refusal", async () => (await sandbox.json("channels")).channels[0].problem);
  daemon.kill("SIGKILL");
  await daemon.exited;
  await over.prompt();
  await sandbox.startDaemon();
  await until("the retry", () => service.received.length === 2);
  await sandbox.json("channels", "test");
  expect(projectsOf(service)).toEqual(["delivered", "retried", "Beckon"]);
});
