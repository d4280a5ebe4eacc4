import { Database } from "bun:sqlite";
import { expect, setSystemTime, test } from "bun:test";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { Alerter } from "../../src/alerts/alerter";
import { withDefaults } from "../../src/system/config";
import { Deadlines } from "../../src/watch/deadlines";
import { Reaper } from "../../src/watch/reaper";
import { fakeClock } from "../harness/clock";
import { FakeAgent } from "../harness/fake-agent";
import { FakeBanners, FakeProcesses } from "../harness/fakes";
import { TestLedger } from "../harness/ledger";
import { Sandbox } from "../harness/sandbox";
import { describeWith } from "../harness/tools";
import { reply, said } from "../harness/transcript-rows";
import { until } from "../harness/wait";

const UNHARMED = { code: 0, stdout: "", stderr: "" };

async function finding(sandbox, name) {
  const { checks } = JSON.parse((await sandbox.beckon("doctor", "--json")).stdout);
  return checks.find((check) => check.name === name)?.detail;
}

async function stopped(daemon) {
  daemon.kill();
  await daemon.exited;
}

/** Puts the data folder on a 4 MB disk, which is mounted only in the tests' own namespace. */
async function onSmallDisk(sandbox) {
  mkdirSync(sandbox.paths.home);
  await sandbox.output(["mount", "-t", "tmpfs", "-o", "size=4m,mode=700", "none", sandbox.paths.home]);
  sandbox.defer(() => sandbox.run(["umount", "--lazy", sandbox.paths.home]));
}

describeWith(["mount", "unshare", "nsenter"], "a hostile machine", () => {
  test("Beckon recovers from a full disk, which harms no agent", async () => {
    await using sandbox = new Sandbox();
    await onSmallDisk(sandbox);
    const daemon = await sandbox.startDaemon();
    const agent = new FakeAgent(sandbox, "a");
    await agent.prompt();
    await agent.reaches("working");
    daemon.kill("SIGSTOP");
    await agent.hook("Stop");
    await sandbox.run(["sh", "-c", `cat /dev/zero >${sandbox.paths.home}/filler`]);
    daemon.kill("SIGCONT");
    expect(await new FakeAgent(sandbox, "b").hook("SessionStart")).toEqual(UNHARMED);
    expect(await finding(sandbox, "Disk")).toContain("Only 0 MB are free");
    rmSync(`${sandbox.paths.home}/filler`);
    await agent.reaches("done");
    expect(daemon.exitCode).toBeNull();
  });

  test("Beckon recovers from a read-only data folder, which harms no agent", async () => {
    await using sandbox = new Sandbox();
    await onSmallDisk(sandbox);
    await stopped(await sandbox.startDaemon());
    const agent = new FakeAgent(sandbox, "a");
    await sandbox.output(["mount", "-o", "remount,bind,ro", sandbox.paths.home]);
    expect(await agent.hook("SessionStart")).toEqual(UNHARMED);
    expect((await sandbox.beckon("start")).stderr).toMatch(/read-only/i);
    expect(await finding(sandbox, "Disk")).toContain("cannot be written to");
    await sandbox.output(["mount", "-o", "remount,bind,rw", sandbox.paths.home]);
    await sandbox.startDaemon();
    await agent.prompt();
    await agent.reaches("working");
  });

  test("the daemon polls only while the system has no file watchers left", async () => {
    await using sandbox = new Sandbox();
    // Each user namespace has its own limit, so this one binds only the daemon.
    const allow = (count) => `echo ${count} >/proc/sys/user/max_inotify_watches`;
    const daemon = sandbox.spawn([
      "unshare",
      "--map-root-user",
      "sh",
      "-c",
      `${allow(0)} && exec ${sandbox.binary} daemon`,
    ]);
    await until("the daemon", async () => (await sandbox.beckon("status")).code === 0);
    const agent = new FakeAgent(sandbox, "a");
    await agent.ask();
    await agent.reaches("approval");
    await until("the cause", async () => (await finding(sandbox, "Watching")).includes("out of file watchers"));
    await sandbox.output([
      "nsenter",
      "--target",
      String(daemon.pid),
      "--user",
      "--preserve-credentials",
      "sh",
      "-c",
      allow(1000),
    ]);
    await until("watchers again", async () => !(await (await sandbox.api("/v1/health")).json()).polling);
  });
});

test.each([
  ["header", 0],
  ["middle", 8_192],
])("a database with a damaged %s is set aside whole", async (_, from) => {
  await using sandbox = new Sandbox();
  await stopped(await sandbox.startDaemon());
  const damaged = readFileSync(sandbox.paths.database).fill(0xab, from, from + 12_288);
  writeFileSync(sandbox.paths.database, damaged);
  expect(await finding(sandbox, "Database")).toContain("It is damaged");
  await sandbox.startDaemon();
  const agent = new FakeAgent(sandbox, "a");
  await agent.prompt();
  await agent.reaches("working");
  const [aside] = setAside(sandbox);
  expect(readFileSync(`${sandbox.paths.home}/${aside}`).equals(damaged)).toBe(true);
  expect(await finding(sandbox, "Database")).toContain(aside);
});

/** Overwrites every page but the first, in place, as a failing disk would. */
function damage(path) {
  using database = new Database(path);
  const [[pageBytes]] = database.query("PRAGMA page_size").values();
  // A write makes other connections read their pages anew.
  database.run("PRAGMA application_id = 1; PRAGMA wal_checkpoint(TRUNCATE)");
  writeFileSync(path, readFileSync(path).fill(0xab, pageBytes), { flag: "r+" });
}

const setAside = (sandbox) => readdirSync(sandbox.paths.home).filter((name) => /damaged-\d+$/.test(name));

test("a database that is damaged under a running daemon is set aside, and the waiting event applies", async () => {
  await using sandbox = new Sandbox();
  const daemon = await sandbox.startDaemon();
  const agent = new FakeAgent(sandbox, "a");
  await agent.prompt();
  await agent.reaches("working");
  damage(sandbox.paths.database);
  expect(await agent.hook("Stop")).toEqual(UNHARMED);
  await until("a new database", async () => (await sandbox.beckon("status")).stdout.includes("done"));
  expect([setAside(sandbox).length, daemon.exitCode]).toEqual([1, null]);
  expect(await finding(sandbox, "Database")).toContain(setAside(sandbox)[0]);
});

test("damaged history indexes are set aside and built again", async () => {
  await using sandbox = new Sandbox();
  const agent = new FakeAgent(sandbox, "a");
  agent.record(said("Find the needle"));
  agent.record(reply("m", { input_tokens: 7 }));
  const before = await sandbox.json("history");
  expect(before.sessions).toMatchObject([{ title: "Find the needle", spend: { tokens: 7 } }]);
  for (const path of [sandbox.paths.usage, sandbox.paths.text]) damage(path);
  await sandbox.startDaemon();
  expect((await sandbox.api("/v1/menu")).status).toBe(200);
  expect(await sandbox.json("history")).toEqual(before);
  expect(setAside(sandbox)).toHaveLength(2);
});

test("a transcript that is a named pipe holds up nothing", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const agent = new FakeAgent(sandbox, "a");
  mkdirSync(dirname(agent.transcript), { recursive: true });
  await sandbox.output(["mkfifo", agent.transcript]);
  await agent.ask();
  await agent.reaches("approval");
  expect((await (await sandbox.api(`/v1/sessions/${agent.id}/conversation`)).json()).entries).toEqual([]);
});

test("a database from a newer version is refused untouched, and its events wait", async () => {
  await using sandbox = new Sandbox();
  await stopped(await sandbox.startDaemon());
  const newer = new Database(sandbox.paths.database);
  newer.run("PRAGMA user_version = 999");
  newer.close();
  const bytes = readFileSync(sandbox.paths.database);
  expect(await new FakeAgent(sandbox, "a").hook("SessionStart")).toEqual(UNHARMED);
  expect((await sandbox.beckon("start")).stderr).toContain("newer Beckon");
  expect(await finding(sandbox, "Database")).toContain("newer Beckon");
  expect([readFileSync(sandbox.paths.database).equals(bytes), sandbox.spooled().length]).toEqual([true, 1]);
});

test("of daemons that start at once, one runs", async () => {
  await using sandbox = new Sandbox();
  sandbox.defer(() => sandbox.beckon("stop"));
  const starts = await Promise.all([1, 2, 3, 4].map(() => sandbox.json("start")));
  expect(new Set(starts.map(({ pid }) => pid)).size).toBe(1);
});

test("after a suspend the daemon catches up, and doctor names the gap", async () => {
  await using sandbox = new Sandbox();
  const daemon = await sandbox.startDaemon();
  const [finishing, dying] = ["a", "b"].map((name) => new FakeAgent(sandbox, name));
  for (const agent of [finishing, dying]) await agent.prompt().then(() => agent.reaches("working"));
  daemon.kill("SIGSTOP");
  await finishing.hook("Stop");
  dying.child.kill();
  await Bun.sleep(6_000);
  daemon.kill("SIGCONT");
  await Promise.all([finishing.reaches("done"), dying.reaches("ended")]);
  expect(await finding(sandbox, "Watching")).toContain("slept");
});

test("after the clock is set back, a wait stays announced and new turns count", async () => {
  const ledger = new TestLedger();
  const reaper = new Reaper(ledger, new FakeProcesses());
  ledger.finish("agent:a");
  ledger.tell("agent:a", { kind: "announced", wait: ledger.get("agent:a").wait, verdict: "sent" });
  await reaper.check();
  const at = Date.now() - 3_600_000;
  await reaper.check(at);
  const { wait, announced, since } = ledger.get("agent:a");
  expect([announced.includes(wait), since <= at]).toEqual([true, true]);
  ledger.tell("agent:a", { kind: "turn-started", turn: "later", prompt: "Again", at: at + 5 });
  expect(ledger.get("agent:a").state).toBe("working");
});

test("after the clock leaps a day ahead, no wait is announced again and no silent turn is given up", async () => {
  using clock = fakeClock(Date.now());
  const [ledger, processes, banners] = [new TestLedger(), new FakeProcesses(), new FakeBanners()];
  const reaper = new Reaper(ledger, processes);
  const deadlines = new Deadlines(ledger, () => reaper.recheckAfterSleep());
  const settings = () => withDefaults({}).alerts;
  new Alerter({ ledger, banners, settings, startedAt: Date.now(), whyUnwatched: async () => "hidden" });
  for (const [pid, id] of ["agent:asking", "agent:thinking", "agent:dying"].entries())
    ledger.tell(id, { kind: "attached", process: processes.add(pid + 2) });
  ledger.ask("agent:asking");
  for (const id of ["agent:thinking", "agent:dying"]) ledger.work(id);
  await deadlines.start();
  await reaper.check();
  await clock.advance(1_000);

  processes.kill(4);
  setSystemTime(Date.now() + 86_400_000);
  await deadlines.sweep();
  await clock.advance(3_000);
  expect(ledger.list({ ended: true }).map(({ state }) => state)).toEqual(["approval", "working", "ended"]);
  expect([banners.shown.length, banners.withdrawn.length]).toEqual([1, 0]);
  expect(reaper.lastJump.ms).toBeGreaterThan(86_000_000);
});
