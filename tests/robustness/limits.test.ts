import { expect, test } from "bun:test";
import { connect } from "node:net";
import { FakeAgent } from "../harness/fake-agent";
import { spoolText } from "../harness/fakes";
import { TestLedger } from "../harness/ledger";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";

const DEEP = `${"[".repeat(3_000)}${"]".repeat(3_000)}`;
const health = async (sandbox) => (await sandbox.api("/v1/health")).json();

async function working(sandbox) {
  await sandbox.startDaemon();
  const agent = new FakeAgent(sandbox, "a");
  await agent.prompt();
  return agent;
}

async function expectCounted(sandbox, counts) {
  await until(
    async () => JSON.stringify(await health(sandbox)),
    async () => Bun.deepMatch(counts, await health(sandbox)),
  );
}

async function expectStillFollowed(agent) {
  await agent.hook("Stop");
  await agent.reaches("done");
}

test("an unknown event or transcript row is counted and skipped", async () => {
  await using sandbox = new Sandbox();
  const agent = await working(sandbox);
  await agent.hook("FromTheFuture");
  agent.record({ type: "from-the-future" });
  await expectCounted(sandbox, { rejectedEvents: 0, faultyLines: 0, skippedEvents: 1, skippedRecords: 1 });
  await expectStillFollowed(agent);
});

test("an event or transcript row that is nested too deeply is refused with a warning", async () => {
  await using sandbox = new Sandbox();
  const agent = await working(sandbox);
  agent.record({ type: "user", deep: JSON.parse(DEEP) });
  sandbox.write(
    `${sandbox.paths.spool}/deep`,
    spoolText(agent.pid, { session_id: "a", hook_event_name: "PreToolUse", tool_input: JSON.parse(DEEP) }),
  );
  await expectCounted(sandbox, { rejectedEvents: 1, faultyLines: 1, skippedEvents: 0, skippedRecords: 0 });
  expect((await sandbox.beckon("status")).stderr.match(/limit of 200/g)).toHaveLength(2);
  await expectStillFollowed(agent);
});

test.each([
  ["nested too deeply", DEEP, "limit of 200"],
  ["too large", "x".repeat(300_000), "limit of 256 kB"],
])("a body that is %s is refused with the limit named", async (_case, body, limit) => {
  await using sandbox = new Sandbox();
  const agent = await working(sandbox);
  const { error } = await (await sandbox.api("/v1/notify", { method: "POST", body })).json();
  expect(error.message).toContain(limit);
  await expectStillFollowed(agent);
});

/** Opens a stream and never reads from it. */
function stall(sandbox, route) {
  const socket = connect(sandbox.paths.socket)
    .on("error", () => {})
    .pause();
  sandbox.defer(() => socket.destroy());
  return new Promise((resolve) =>
    socket.write(`GET /v1/${route} HTTP/1.1\r\nHost: localhost\r\n\r\n`, () => resolve(socket)),
  );
}

const stallEachStream = (sandbox) => Promise.all(["events", "live", "feed"].map((route) => stall(sandbox, route)));

test("clients that stop reading hold up nobody", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  await stallEachStream(sandbox);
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
});

test("one client too many is refused until there is room", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const stalled = await stallEachStream(sandbox);
  while (stalled.length < 500) stalled.push(await stall(sandbox, "events"));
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
