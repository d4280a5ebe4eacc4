import { readFileSync, writeFileSync } from "node:fs";
import { Client } from "../../src/cli/client";
import { FakeAgent } from "../harness/fake-agent";
import { spoolText } from "../harness/fakes";
import { Sandbox } from "../harness/sandbox";
import { said } from "../harness/transcript-rows";
import { until } from "../harness/wait";
import { withoutNetwork } from "../hosts/machine";
import { withHistory } from "./history";
import { QUIET } from "./hook";
import { cpuMsOf, interleaved, measured, median, report } from "./measure";

const [SETTLE_MS, IDLE_MS] = [35_000, 30_000];

const megabytesOf = ({ pid }) => Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1]) / 1000;

function compiled(sandbox, name, source) {
  const outfile = `${sandbox.tmp}/${name}`;
  measured(sandbox, [
    process.execPath,
    "build",
    "--compile",
    "--bytecode",
    sandbox.write(`${name}.ts`, source),
    "--outfile",
    outfile,
  ]);
  return outfile;
}

export async function idle() {
  await using sandbox = withHistory();
  measured(sandbox, [sandbox.binary, "history"]);
  const baseline = sandbox.spawn([
    compiled(sandbox, "serve", 'Bun.serve({ unix: "empty.sock", fetch: () => new Response() });'),
  ]);
  const daemon = await sandbox.startDaemon();
  for (let index = 0; index < 20; index += 1) {
    const agent = new FakeAgent(sandbox, `session${index}`);
    agent.record(said("Hello"));
    await (index % 2 ? agent.ask() : agent.hook("SessionStart"));
  }
  await Bun.sleep(SETTLE_MS);
  const before = cpuMsOf(daemon);
  await Bun.sleep(IDLE_MS);
  report("Idle CPU against one core", cpuMsOf(daemon) - before, IDLE_MS, 0.003);
  report("Idle memory against an empty `Bun.serve`", megabytesOf(daemon), megabytesOf(baseline), 3, "MB");
  const commands = [[sandbox.binary, "status"], [compiled(sandbox, "empty", "")]];
  const [status, empty] = await interleaved(
    commands.map((command) => () => measured(sandbox, command)),
    200,
  );
  report("`beckon status` against an empty program", median(status), median(empty), 2);
  await sandbox.json("pair");
  await Bun.sleep(SETTLE_MS);
  report("Idle memory after `beckon pair`", megabytesOf(daemon), megabytesOf(baseline), undefined, "MB");
}

/** Writes events as the hook does, by turns for each session, and each changes a state. */
function feeder(sandbox, sessions) {
  let sent = 0;
  return async (events) => {
    for (const end = sent + events; sent < end; ) {
      for (const stop = Math.min(end, sent + 50); sent < stop; sent += 1) {
        const round = Math.floor(sent / sessions);
        const payload = {
          session_id: `s${sent % sessions}`,
          cwd: "/bench",
          prompt_id: `t${round >> 1}`,
          hook_event_name: round % 2 ? "Stop" : "UserPromptSubmit",
          prompt: "Go on",
        };
        writeFileSync(`${sandbox.paths.spool}/${sent}`, spoolText(process.pid, payload));
      }
      while (sandbox.spooled().length > 0) await Bun.sleep(2);
    }
  };
}

async function quietDaemon(sandbox) {
  sandbox.write(sandbox.paths.config, QUIET);
  return sandbox.startDaemon();
}

export async function scale() {
  const costs = [];
  for (const sessions of [500, 50]) {
    await using sandbox = new Sandbox();
    const daemon = await quietDaemon(sandbox);
    const feed = feeder(sandbox, sessions);
    await feed(3_000);
    const before = cpuMsOf(daemon);
    await feed(7_000);
    costs.push((cpuMsOf(daemon) - before) / 7_000);
    if (sessions === 500) continue;
    report("CPU for an event with 500 sessions against 50", ...costs, 2);
    const settled = () => Bun.sleep(5_000).then(() => megabytesOf(daemon));
    const early = await settled();
    await feed(90_000);
    report("Memory after 100,000 events against after 10,000", await settled(), early, 1.2, "MB");
  }
}

export async function hosts() {
  const results = [];
  await using machines = new AsyncDisposableStack();
  const here = machines.use(new Sandbox());
  const others = Object.fromEntries(
    Array.from({ length: 20 }, (_, index) => [`host${index}`, machines.use(new Sandbox())]),
  );
  withoutNetwork(here, others);
  const daemon = await quietDaemon(here);
  const tell = (name, session, state) =>
    others[name].post("/v1/notify", { agent: name, session: `s${session}`, state });
  const added = [];
  for (const [name, machine] of Object.entries(others)) {
    await quietDaemon(machine);
    for (let session = 0; session < 25; session += 1) await tell(name, session, "idle");
    await here.json("hosts", "add", name);
    if (![1, 20].includes(added.push(name))) continue;
    await until("every session", async () => (await here.sessions()).length === 25 * added.length);
    const client = new Client(here.paths);
    const events = client.follow((await client.health()).cursor);
    const delays = [];
    for (let round = 0; round < 600; round += 1) {
      const start = performance.now();
      await Promise.all([tell(added[(round >> 1) % added.length], 0, round % 2 ? "idle" : "working"), events.next()]);
      delays.push(performance.now() - start);
    }
    await events.return();
    await Bun.sleep(3_000);
    results.unshift({ delay: median(delays), megabytes: megabytesOf(daemon) });
  }
  report("Event delay with 20 hosts of 25 sessions against one", ...results.map(({ delay }) => delay));
  report("Memory with 20 hosts against one", ...results.map(({ megabytes }) => megabytes), undefined, "MB");
}
