import { expect, test } from "bun:test";
import { existsSync, statSync } from "node:fs";
import { FakeAgent } from "../harness/fake-agent";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";
import { idleFor, SERVICES } from "./services";

const projectsOf = (service) => service.received.map(({ project }) => project);
const agents = (sandbox, ...names) => names.map((name) => new FakeAgent(sandbox, name, { project: name }));
const alerted = (sandbox, { id }) =>
  until("its alert", async () => (await sandbox.events("alert")).some(({ session }) => session === id));

test("at the desk a channel follows only a wait that lasts, a locked screen hurries it, and mute holds it", async () => {
  await using sandbox = new Sandbox({ env: { DISPLAY: ":99" } });
  sandbox.write(sandbox.paths.config, { channels: { delay: 3_600 } });
  await sandbox.startDaemon();
  const service = new SERVICES.webhook(sandbox);
  idleFor(sandbox, 0);
  await service.add();
  const [answered, muted, lasting] = agents(sandbox, "answered", "muted", "lasting");
  for (const agent of [answered, muted, lasting]) await agent.ask().then(() => alerted(sandbox, agent));
  await answered.prompt();
  await answered.reaches("working");
  await sandbox.json("mute", "muted");
  expect(service.tries).toEqual([]);
  await sandbox.post("/v1/menu/presence", { pid: process.pid, sequence: 1, locked: true });
  await until("the alert", () => service.received.length > 0);
  await sandbox.json("channels", "test");
  expect(projectsOf(service)).toEqual(["lasting", "Beckon"]);
});

test("a restart repeats nothing that was delivered, keeps a retry, and drops one whose wait has ended", async () => {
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

test("with no keychain a secret is in a private file, which doctor reports and removal empties", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  await new SERVICES.webhook(sandbox).add();
  expect(statSync(sandbox.paths.secrets).mode & 0o777).toBe(0o600);
  expect((await sandbox.beckon("doctor")).stdout).toMatch(/! Keychain .*secrets\.json/s);
  await sandbox.json("channels", "remove", "webhook");
  expect(existsSync(sandbox.paths.secrets)).toBe(false);
});
