import { expect, test } from "bun:test";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { version } from "../../package.json";
import { compile } from "../../scripts/lib/compile";
import { whileDown } from "../../src/cli/shut-down";
import { readRecord } from "../../src/install/record";
import { FakeAgent } from "../harness/fake-agent";
import { describeWith } from "../harness/tools";
import { until } from "../harness/wait";
import { INSTALL_PROGRAMS, Machine } from "./machine";

async function withWaitingSession(machine) {
  await machine.installs();
  const agent = new FakeAgent(machine, "one");
  await agent.ask();
  await agent.reaches("approval");
  await machine.json("mute", "--project", "other");
  const state = async () => [await machine.sessions(), await machine.events("state"), await machine.json("mute")];
  return { state, before: await state(), pid: await machine.daemonPid() };
}

describeWith([...INSTALL_PROGRAMS, "clang-19"], "upgrade", () => {
  test("it restarts on the new build with sessions and data intact, and leaves a current one alone", async () => {
    await using machine = new Machine();
    const { state, before, pid } = await withWaitingSession(machine);
    expect(await machine.json("upgrade")).toEqual({ upgraded: false, from: version, version });
    expect(await machine.daemonPid()).toBe(pid);

    await machine.publish((folder) => compile(join(folder, "beckon"), { version: "9.0.0" }));
    expect(await machine.json("upgrade")).toEqual({ upgraded: true, from: version, version: "9.0.0" });
    expect(await (await machine.api("/v1/health")).json()).toMatchObject({ version: "9.0.0" });
    expect(await state()).toEqual(before);
    expect(readdirSync(machine.path(".beckon/bin"))).toEqual(["beckon"]);
  }, 120_000);

  test("it renews the hooks, and neither it nor the installer puts back one that the user removed", async () => {
    await using machine = new Machine();
    machine.write(".claude/settings.json", "{}");
    await machine.installs();
    const { Notification, ...kept } = JSON.parse(machine.read(".claude/settings.json")).hooks;
    const spoil = () =>
      machine.write(".claude/settings.json", JSON.stringify({ hooks: kept }).replaceAll(machine.paths.home, "/old"));
    const hooks = () => JSON.parse(machine.read(".claude/settings.json")).hooks;
    spoil();
    await machine.installs();
    expect(hooks()).toEqual(kept);

    spoil();
    await machine.publish((folder) => compile(join(folder, "beckon"), { releaseUrl: "file:///another-build" }));
    expect(await machine.json("upgrade")).toMatchObject({ upgraded: true, version });
    expect(hooks()).toEqual(kept);
  }, 120_000);

  test("a release's stamped address serves its installer and its upgrades, and no other command calls it", async () => {
    await using machine = new Machine();
    const stamp = { releaseUrl: machine.url };
    await machine.publish((folder) => compile(join(folder, "beckon"), stamp), stamp);
    await machine.installs({ env: { BECKON_RELEASE_URL: "" } });
    const asked = [];
    machine.interfere = (name) => asked.push(name) && new Response("", { status: 404 });
    for (const command of ["restart", "status", "doctor"]) await machine.beckon(command);
    expect(asked).toEqual([]);
    expect(await machine.beckon("upgrade")).toMatchObject({ code: 1, stderr: expect.stringContaining("is unchanged") });
    expect(asked).toEqual(["SHA256SUMS"]);
  }, 120_000);

  test("no daemon can start while the files and the database are being swapped", async () => {
    await using machine = new Machine();
    await machine.installs();
    let intruder;
    await whileDown(readRecord(machine.paths), machine.paths, async () => {
      intruder = machine.spawn([machine.binary, "daemon"]);
      await until("the daemon to end or answer", async () => intruder.exitCode ?? (await machine.daemonPid()));
    });
    expect(intruder.exitCode).toBe(1);
  });

  const MIGRATE = `python3 -c 'import sqlite3, sys; sqlite3.connect(sys.argv[1]).execute("PRAGMA user_version = 999")' "$BECKON_HOME/beckon.db"`;
  test.each([
    ["does not run at all", "exit 1", "does not run, so nothing was changed"],
    [
      "migrates the database and then fails",
      `[ "$1" = --version ] && exec echo 9.0.0; ${MIGRATE}; echo Boom; exit 1`,
      "the earlier one is back and running",
    ],
  ])("a build that %s leaves the earlier one running, with its data", async (_how, script, message) => {
    await using machine = new Machine();
    const { state, before } = await withWaitingSession(machine);
    const program = Bun.hash(readFileSync(machine.binary));
    await machine.publish((folder) => machine.write(join(folder, "beckon"), `#!/bin/sh\n${script}\n`, 0o755));
    expect(await machine.beckon("upgrade")).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
    expect(Bun.hash(readFileSync(machine.binary))).toBe(program);
    expect(await state()).toEqual(before);
  });
});
