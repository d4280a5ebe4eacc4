import { Database } from "bun:sqlite";
import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { chmodSync, existsSync, writeFileSync } from "node:fs";
import { FakeAgent } from "../harness/fake-agent";
import { Sandbox, USERS_AGENTS } from "../harness/sandbox";
import { Tmux } from "../harness/tmux";
import { describeWith } from "../harness/tools";

/** The checks of the other agents that this machine happens to have. */
const UNRELATED = USERS_AGENTS.filter(({ name }) => name !== "claude").map(({ label }) => `${label} hooks`);

async function doctor(sandbox, ...flags) {
  const { code, stdout } = await sandbox.beckon("doctor", "--json", ...flags);
  const { ok, checks } = JSON.parse(stdout);
  expect(code).toBe(ok ? 0 : 1);
  expect(checks.filter(({ status, fix }) => status !== "ok" && !fix)).toEqual([]);
  const failing = checks
    .filter(({ status, name }) => status === "failure" && !UNRELATED.includes(name))
    .map(({ name }) => name);
  return { stdout, failing, ...Object.fromEntries(checks.map((check) => [check.name, check])) };
}

async function healthy(sandbox) {
  sandbox.program("claude", "echo '99.0.0 (Claude Code)'");
  sandbox.program("notify-send", "echo notify-send 0.8.1");
  sandbox.defer(() => sandbox.beckon("stop"));
  await sandbox.json("setup");
  return (await sandbox.json("start")).pid;
}

describe("a healthy install", () => {
  let sandbox, report;

  beforeAll(async () => {
    sandbox = new Sandbox({ env: { ANTHROPIC_API_KEY: "sk-secret" } });
    sandbox.write(".claude/settings.json", { env: { TOKEN: "sk-secret" } });
    await healthy(sandbox);
    const agent = new FakeAgent(sandbox, "one");
    await agent.prompt("my private plan");
    await agent.ask("echo private");
    report = await doctor(sandbox);
  });
  afterAll(() => sandbox[Symbol.asyncDispose]());

  test("passes by a real event that reaches the daemon", () => {
    expect(report).toMatchObject({
      failing: [],
      "Claude Code hooks": { detail: expect.stringContaining("reached the daemon") },
    });
  });

  test("has its agent's version in the report", () => {
    expect(report["Claude Code"].detail).toContain("99.0.0");
  });

  test("has no secret or prompt in the report", () => {
    expect(report.stdout).not.toMatch(/sk-secret|private/);
  });

  test("gains no session from the check", async () => {
    expect(await sandbox.sessions()).toHaveLength(1);
  });
});

test("without --fix it reports on a bare home and changes nothing", async () => {
  await using sandbox = new Sandbox();
  sandbox.defer(() => sandbox.beckon("stop"));
  sandbox.program("claude", "echo 1.0.0");
  const report = await doctor(sandbox);
  expect([report.failing, report["Claude Code"].status]).toEqual([["Disk", "Daemon", "Claude Code hooks"], "warning"]);
  expect([existsSync(sandbox.paths.home), existsSync(sandbox.path(".claude"))]).toEqual([false, false]);
});

test("--fix sets a bare home up", async () => {
  await using sandbox = new Sandbox();
  sandbox.defer(() => sandbox.beckon("stop"));
  sandbox.program("claude", "echo 1.0.0");
  expect(await doctor(sandbox, "--fix")).toMatchObject({
    failing: [],
    Daemon: { fixed: true },
    "Claude Code hooks": { fixed: true },
  });
});

test.each([
  ["a damaged hook script", ({ paths }) => writeFileSync(paths.hook, "exit 0"), "Claude Code hooks"],
  ["a folder that others can open", ({ paths }) => chmodSync(paths.home, 0o755), "Disk"],
  [
    "a missing hook",
    (sandbox) =>
      sandbox.write(".claude/settings.json", sandbox.read(".claude/settings.json").replace('"Stop"', '"Other"')),
    "Claude Code hooks",
  ],
])("%s is found, and --fix mends it", async (_fault, damage, name) => {
  await using sandbox = new Sandbox();
  await healthy(sandbox);
  damage(sandbox);
  expect((await doctor(sandbox)).failing).toEqual([name]);
  expect(await doctor(sandbox, "--fix")).toMatchObject({ failing: [], [name]: { fixed: true } });
});

test.each([
  ["a broken config", ({ paths }) => writeFileSync(paths.config, "{\noops"), "Settings", "line 2"],
  [
    "broken agent settings",
    (sandbox) => sandbox.write(".claude/settings.json", "{\noops"),
    "Claude Code hooks",
    "line 2",
  ],
  [
    "a newer database",
    ({ paths }) => new Database(paths.database).run("PRAGMA user_version = 999"),
    "Database",
    "newer Beckon",
  ],
])("%s is named, and --fix leaves it to the user", async (_fault, damage, name, cause) => {
  await using sandbox = new Sandbox();
  await healthy(sandbox);
  await sandbox.json("stop");
  damage(sandbox);
  expect((await doctor(sandbox, "--fix"))[name]).toMatchObject({
    status: "failure",
    detail: expect.stringContaining(cause),
    fixed: false,
  });
});

test("--fix sets a damaged history index aside", async () => {
  await using sandbox = new Sandbox();
  await healthy(sandbox);
  writeFileSync(sandbox.paths.text, "x".repeat(5_000));
  expect((await doctor(sandbox, "--fix")).Database.detail).toContain("history-text.db.damaged-");
});

test("restart replaces a daemon that is stuck", async () => {
  await using sandbox = new Sandbox();
  const pid = await healthy(sandbox);
  process.kill(pid, "SIGSTOP");
  expect((await sandbox.json("restart")).pid).not.toBe(pid);
});

describeWith(["tmux"], "terminal control", () => {
  test("is checked for each live session's terminal", async () => {
    await using sandbox = new Sandbox();
    await healthy(sandbox);
    const tmux = new Tmux(sandbox);
    const { pid } = await tmux.open("new-session", "sleep", "600");
    await new FakeAgent(sandbox, "one", { pid }).prompt();
    await sandbox.reaches("claude:one", "working");
    expect((await doctor(sandbox)).tmux.status).toBe("ok");
    sandbox.program("tmux", "echo 'protocol version mismatch' >&2; exit 1");
    const byOwnProgram = (await doctor(sandbox)).tmux;
    await sandbox.output(["mv", tmux.socket, `${tmux.socket}.away`]);
    const broken = (await doctor(sandbox)).tmux;
    await sandbox.output(["mv", `${tmux.socket}.away`, tmux.socket]);
    await sandbox.output(["rm", `${sandbox.bin}/tmux`]);
    expect(byOwnProgram.status).toBe("ok");
    expect(broken).toMatchObject({ status: "warning", fix: expect.stringContaining("error connecting") });
  });
});
