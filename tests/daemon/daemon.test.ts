import { expect, test } from "bun:test";
import { existsSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";

async function crash(child) {
  child.kill("SIGKILL");
  await child.exited;
}

test("start and stop say what they did, however often they run", async () => {
  await using sandbox = new Sandbox();
  sandbox.defer(() => sandbox.beckon("stop"));
  const [first, rival] = await Promise.all([sandbox.json("start"), sandbox.json("start")]);
  expect(rival).toEqual({ pid: first.pid, started: !first.started });
  expect(await sandbox.json("stop")).toEqual({ stopped: true });
  expect(await sandbox.json("stop")).toEqual({ stopped: false });
  expect(existsSync(sandbox.paths.socket)).toBe(false);
});

test("a command that needs a stopped daemon says how to start it", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  await sandbox.json("stop");
  expect(await sandbox.beckon("status")).toEqual({
    code: 1,
    stdout: "",
    stderr: expect.stringContaining("`beckon start`"),
  });
});

test("a second daemon refuses to start", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  expect(await sandbox.beckon("daemon")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("already running"),
  });
  expect(await sandbox.json("status")).toEqual({ sessions: [] });
});

test("the socket that a crash left behind does not stop the next daemon", async () => {
  await using sandbox = new Sandbox();
  await crash(await sandbox.startDaemon());
  expect(existsSync(sandbox.paths.socket)).toBe(true);
  await sandbox.startDaemon();
  expect(await sandbox.json("status")).toEqual({ sessions: [] });
});

test("start passes on why the daemon failed", async () => {
  await using sandbox = new Sandbox();
  sandbox.write(".beckon/beckon.db/in the way", "");
  expect(await sandbox.beckon("start")).toMatchObject({ code: 1, stderr: expect.stringContaining("beckon.db") });
});

test("the daemon puts back a deleted socket and hook", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const { socket, hook } = sandbox.paths;
  for (const file of [socket, hook]) rmSync(file);
  await until("both files", () => existsSync(socket) && existsSync(hook));
  expect(await sandbox.json("status")).toEqual({ sessions: [] });
});

test("the daemon stops when its whole folder goes", async () => {
  await using sandbox = new Sandbox();
  const daemon = await sandbox.startDaemon();
  const { home } = sandbox.paths;
  rmSync(home, { recursive: true });
  expect([await daemon.exited, existsSync(home)]).toEqual([1, false]);
});

test("every file is private to the user", async () => {
  await using sandbox = new Sandbox();
  await sandbox.beckon("setup", "claude");
  await sandbox.startDaemon();
  const { home } = sandbox.paths;
  const names = [".", ...readdirSync(home, { recursive: true })];
  expect(names).toContain("beckon.db-wal");
  expect(names.filter((name) => statSync(join(home, name)).mode & 0o077)).toEqual([]);
});

test("a repository's .env and bunfig.toml have no effect", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  sandbox.write(".env", "BECKON_HOME=/nowhere\n");
  sandbox.write("bunfig.toml", 'preload = ["./evil.ts"]\n');
  sandbox.write("evil.ts", "process.exit(7)");
  expect(await sandbox.json("status")).toEqual({ sessions: [] });
});
