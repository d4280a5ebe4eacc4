import { expect, test } from "bun:test";
import { connect } from "node:net";
import { FakeAgent } from "../harness/fake-agent";
import { spoolText } from "../harness/fakes";
import { TestLedger } from "../harness/ledger";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";

const DEEP = `${"[".repeat(3_000)}${"]".repeat(3_000)}`;
const health = async (sandbox) => (await sandbox.api("/v1/health")).json();

test("deep nesting and a large body are refused by name, what is unknown is counted, and neither stops anything", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const agent = new FakeAgent(sandbox, "a");
  await agent.prompt();
  await agent.hook("FromTheFuture");
  agent.record({ type: "from-the-future" }, { type: "user", deep: JSON.parse(DEEP) });
  sandbox.write(
    `${sandbox.paths.spool}/deep`,
    spoolText(agent.pid, { session_id: "a", hook_event_name: "PreToolUse", tool_input: JSON.parse(DEEP) }),
  );
  const counted = { rejectedEvents: 1, faultyLines: 1, skippedEvents: 1, skippedRecords: 1 };
  await until(
    async () => JSON.stringify(await health(sandbox)),
    async () => Bun.deepMatch(counted, await health(sandbox)),
  );
  expect((await sandbox.beckon("status")).stderr.match(/limit of 200/g)).toHaveLength(2);
  const refusal = async (body) =>
    (await (await sandbox.api("/v1/notify", { method: "POST", body })).json()).error.message;
  expect(await refusal(DEEP)).toContain("limit of 200");
  expect(await refusal("x".repeat(300_000))).toContain("limit of 256 kB");
  await agent.hook("Stop");
  await agent.reaches("done");
});

test("clients that stop reading hold up nobody, and one too many is refused until there is room", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const stall = (route) => {
    const socket = connect(sandbox.paths.socket)
      .on("error", () => {})
      .pause();
    sandbox.defer(() => socket.destroy());
    return new Promise((resolve) =>
      socket.write(`GET /v1/${route} HTTP/1.1\r\nHost: localhost\r\n\r\n`, () => resolve(socket)),
    );
  };
  const stalled = await Promise.all(["events", "live", "feed"].map(stall));
  for (let round = 0; round < 500; round += 1)
    expect(
      (
        await sandbox.post("/v1/notify", {
          agent: "job",
          session: "a",
          state: "approval",
          message: `${round} ${"x".repeat(1_900)}`,
        })
      ).status,
    ).toBe(200);
  while (stalled.length < 500) stalled.push(await stall("events"));
  await until("a refusal", async () => (await sandbox.beckon("status")).stderr.includes("limit of 500 open requests"));
  for (const socket of stalled) socket.destroy();
  await until("room", async () => (await sandbox.beckon("status")).code === 0);
});

test("a flood of events all apply, in order", async () => {
  await using sandbox = new Sandbox();
  const daemon = await sandbox.startDaemon();
  daemon.kill("SIGSTOP");
  for (let round = 0; round < 1_500; round += 1) {
    const payload = {
      session_id: "a",
      hook_event_name: round % 2 ? "Stop" : "UserPromptSubmit",
      prompt_id: `t${round >> 1}`,
    };
    sandbox.write(`${sandbox.paths.spool}/${round}`, spoolText(process.pid, payload));
  }
  daemon.kill("SIGCONT");
  await until("the spool to empty", () => sandbox.spooled().length === 0);
  expect(await sandbox.events("state")).toHaveLength(1_500);
});

test("the event log stays bounded", () => {
  const { events } = new TestLedger();
  for (let round = 0; round < 53_000; round += 1) events.append({ type: "state" });
  expect(events.after(0, 1)[0].cursor).toBe(3_001);
});

test("a status file in a newer format is counted once, and hooks decide", async () => {
  await using sandbox = new Sandbox();
  sandbox.write(".claude/sessions/42.json", { format: 2 });
  await sandbox.startDaemon();
  const agent = new FakeAgent(sandbox, "a");
  await agent.ask();
  await agent.reaches("approval");
  expect((await (await sandbox.api("/v1/health")).json()).skippedRecords).toBe(1);
});
