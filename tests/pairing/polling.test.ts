import { expect, test } from "bun:test";
import { TlsClient } from "../harness/device";
import { started } from "../harness/sample-sessions";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";

const poll = (phone, version) => phone.fetch(`/v1/live/next?after=${version}`);

test("a poll with a version from before a restart is answered at once", async () => {
  await using sandbox = new Sandbox();
  const daemon = await sandbox.startDaemon();
  const phone = await TlsClient.paired(sandbox);
  const first = await (await phone.fetch("/v1/live/next")).json();
  expect(first.snapshot.sessions).toEqual([]);
  daemon.kill();
  await daemon.exited;
  await sandbox.startDaemon();
  const second = await (await until("the port to open", () => poll(phone, first.version).catch(() => null))).json();
  expect(second.snapshot.sessions).toEqual([]);
});

test("a poll waits for a change", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const phone = await TlsClient.paired(sandbox);
  const { version } = await (await poll(phone, "")).json();
  const changed = poll(phone, version);
  await sandbox.json("snooze", "1h");
  expect((await (await changed).json()).snapshot).not.toBeNull();
});

test("a held poll gives a revoked device nothing", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const phone = await TlsClient.paired(sandbox);
  const { version } = await (await poll(phone, "")).json();
  const cut = poll(phone, version);
  await sandbox.json("devices", "revoke", "Phone");
  expect([(await cut).status, await (await cut).json()]).toEqual([401, { error: expect.any(Object) }]);
});

test("a subagent's request is held for a phone that polls, until the phone leaves", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const phone = await TlsClient.paired(sandbox);
  const leaving = new AbortController();
  const next = async (version) =>
    (await (await phone.fetch(`/v1/live/next?after=${version}`, { signal: leaving.signal })).json()).version;
  const first = await next("");
  const polling = (async () => {
    for (let version = first; ; ) version = await next(version);
  })().catch(() => {});

  const agent = await started(sandbox, "api", "Delegate the work");
  // With its own status at hand, Beckon shows a subagent's request only once it has chosen to hold it.
  agent.register({ status: "busy" });
  await until("its status", async () => (await sandbox.beckon("explain", agent.id)).stdout.includes("reports"));
  const { decision } = await agent.hold("Bash", { command: "npm test" }, { agent_id: "helper" });
  await until("the request to be answerable", async () => (await agent.session()).can.includes("answer"));
  leaving.abort();
  await polling;
  expect(await decision).toBeNull();
});
