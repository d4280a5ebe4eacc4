import { expect, test } from "bun:test";
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { FakeAgent } from "../harness/fake-agent";
import { describeWith } from "../harness/tools";
import { until } from "../harness/wait";
import { MAC_MACHINE_PROGRAMS, MacMachine, wrapper } from "../mac/machine";

const program = wrapper(1);

/** This is longer than the app takes to obey a request, or to restart a daemon that has crashed once. */
const OBEY_SECONDS = 1.5;

/** The app of release 0.1.0: it takes no lock, obeys no request, and dies by SIGTERM. */
async function oldApp(machine) {
  const source = `#include <stdlib.h>
    #include <unistd.h>
    int main(int argc, char **argv) {
      if (argc > 1) return 0;
      if (fork() != 0) return pause();
      setpgid(0, 0);
      return chdir(getenv("BECKON_HOME")) || execl("bin/beckon", "beckon", "daemon", "--log", NULL);
    }`;
  await machine.output(["gcc", "-x", "c", "-", "-o", join(machine.tmp, "old")], { input: source });
  return readFileSync(join(machine.tmp, "old"));
}

/** An app that passes its self-test and runs, but starts no daemon. */
function idleApp(machine) {
  const idle = join(machine.tmp, "idle/Contents/MacOS/Beckon");
  cpSync("/bin/sleep", idle);
  return `#!/bin/sh\n[ $# = 0 ] || exit 0\necho $$ >"$BECKON_HOME/app.lock"\nexec '${idle}' 600\n`;
}

/** Runs a command that must have nothing to warn of, and must leave one app with its daemon. */
async function succeeds(machine, command) {
  const { warnings } = await machine.json(command);
  expect([warnings, existsSync(machine.paths.startRequest)]).toEqual([undefined, false]);
  return machine.running();
}

async function upgrades(machine, build) {
  await machine.publishForMac({ program: wrapper(build) });
  return succeeds(machine, "upgrade");
}

describeWith(MAC_MACHINE_PROGRAMS, "starting, stopping and upgrading on a Mac", () => {
  test.concurrent.each(["--service", "--no-service"])(
    "with %s, each command works whatever the app is doing",
    async (flags) => {
      await using machine = new MacMachine();
      const { launchd } = machine;
      await machine.installsForMac({ program, flags });
      const first = await machine.running();
      const restarted = await succeeds(machine, "restart");
      expect([restarted.app, restarted.daemon === first.daemon]).toEqual([first.app, false]);

      machine.write(machine.paths.startRequest, "");
      expect(await machine.json("stop")).toEqual({ stopped: true });
      await machine.mac.wait(OBEY_SECONDS);
      expect(machine.processes().daemons).toEqual([]);
      expect((await succeeds(machine, "start")).app).toBe(first.app);

      await machine.quitApp();
      await succeeds(machine, "start");

      await machine.quitApp();
      launchd.open(machine.app);
      const opened = await machine.running();
      expect((await succeeds(machine, "restart")).app).toBe(opened.app);
      await machine.json("stop");
      expect((await upgrades(machine, 2)).app).not.toBe(opened.app);

      await machine.quitApp();
      const last = await upgrades(machine, 3);
      expect(launchd.pidOf()).toBe(flags === "--service" ? last.app : null);
      expect([launchd.reopened, launchd.throttled, machine.misuse()]).toEqual([[], 0, ""]);
    },
  );

  test("start brings back an app that was ended, and the daemon becomes its child", async () => {
    await using machine = new MacMachine();
    machine.launchd.ignoresRunAtLoad = true;
    await machine.installsForMac({ program });
    process.kill((await machine.running()).app);
    await until("the app to end", () => machine.launchd.pidOf() === null);
    expect((await succeeds(machine, "start")).app).toBe(machine.launchd.pidOf());
  });

  test("with the job disabled the app is opened instead, and every command says why", async () => {
    await using machine = new MacMachine();
    machine.launchd.disabled.add("local.beckon");
    const why = /launchd could not be used: Bootstrap failed: 5: Input\/output error\. .*launchctl enable gui/;
    const said = await machine.installsForMac({ program });
    expect(said).toMatch(why);
    expect(said).toMatch(/may not start at login.*opened directly/s);
    expect(await machine.installs()).not.toContain("It starts at login");
    expect(await machine.beckon("restart")).toMatchObject({ code: 0, stderr: expect.stringMatching(why) });
    await machine.quitApp();
    expect((await machine.json("start")).warnings[0]).toMatch(why);
    await machine.publishForMac({ program: wrapper(2) });
    expect((await machine.json("upgrade")).warnings[0]).toMatch(why);
    expect(await machine.findings("Login service")).toMatchObject([
      {
        status: "warning",
        detail: expect.stringContaining("Could not find service"),
        fix: expect.stringContaining("launchctl enable"),
      },
    ]);

    const { app } = await machine.running();
    machine.launchd.disabled.clear();
    expect((await succeeds(machine, "restart")).app).toBe(app);
    expect(await machine.findings("Login service")).toMatchObject([{ status: "ok" }]);
  });

  test.concurrent("an upgrade signals no process that only has the app's old pid", async () => {
    await using machine = new MacMachine();
    await machine.installsForMac({ program });
    await machine.quitApp();
    const stranger = machine.spawn(["sleep", "600"]);
    machine.write(machine.paths.appLock, `${stranger.pid}\n`);
    await upgrades(machine, 2);
    expect([stranger.exitCode, stranger.signalCode]).toEqual([null, null]);
  });

  test.concurrent("stop holds for a daemon that is stuck", async () => {
    await using machine = new MacMachine();
    await machine.installsForMac({ program });
    const { daemon } = await machine.running();
    process.kill(daemon, "SIGSTOP");
    expect(await machine.json("stop")).toEqual({ stopped: true });
    expect(machine.processes().apps).toEqual([]);
    await machine.nothingRuns();
  });

  test.concurrent("stop holds for a daemon that the app has just begun to restart after a crash", async () => {
    await using machine = new MacMachine();
    await machine.installsForMac({ program: wrapper(1, { first: '[ "$1" != daemon ] || sleep 2' }) });
    const { daemon } = await machine.running();
    process.kill(daemon, "SIGKILL");
    await until("the next daemon", () => machine.processes().daemons.some(({ pid }) => pid !== daemon));
    await machine.json("stop");
    await machine.nothingRuns();
    expect(await machine.daemonPid()).toBeNull();
  });

  test.concurrent("restart replaces an app that is hung", async () => {
    await using machine = new MacMachine();
    await machine.installsForMac({ program });
    const hung = (await machine.running()).app;
    process.kill(hung, "SIGSTOP");
    expect((await succeeds(machine, "restart")).app).not.toBe(hung);
  });

  test.concurrent("an older app is restarted and replaced without launchd bringing it back", async () => {
    await using machine = new MacMachine();
    const { launchd } = machine;
    await machine.installsForMac({ program, app: await oldApp(machine), appVersion: "0" });
    launchd.age();
    expect((await machine.json("restart")).warnings).toBeUndefined();
    launchd.age();
    expect((await upgrades(machine, 2)).app).toBe(launchd.pidOf());
    expect(launchd.launches.map(({ by }) => by)).toEqual(["launchd", "launchd", "launchd"]);
  });

  test.concurrent("a reinstall with another PATH waits for launchd to let go of the job", async () => {
    await using machine = new MacMachine();
    await machine.installsForMac({ program });
    machine.launchd.lingerMs = 5_000;
    const said = await machine.installs({ env: { PATH: `${machine.env.PATH}:/opt/other` } });
    expect([said.includes("could not"), (await machine.running()).app]).toEqual([false, machine.launchd.pidOf()]);
  });

  test.concurrent("an app that starts no daemon does not keep one from running", async () => {
    await using machine = new MacMachine();
    const said = await machine.installsForMac({ program, app: idleApp(machine) });
    expect(said).toMatch(/app started no daemon.*started the daemon by itself/s);
    expect(await machine.daemonPid()).toBeNumber();
    expect(existsSync(machine.paths.startRequest)).toBe(false);
  });

  test.concurrent("a new app that starts no daemon gives way to the older one, and the new program stays", async () => {
    await using machine = new MacMachine();
    await machine.installsForMac({ program });
    await machine.publishForMac({ program: wrapper(2), app: idleApp(machine), appVersion: "2" });
    expect((await machine.json("upgrade")).warnings).toEqual([expect.stringContaining("the earlier app is back")]);
    await machine.running();
    expect([machine.read(machine.binary), machine.read(machine.paths.appVersion)]).toEqual([wrapper(2), "1\n"]);
    expect(readdirSync(machine.path("Applications"))).toEqual(["Beckon.app"]);
  });

  test.concurrent("a build that migrates the database and fails is rolled back, with its app", async () => {
    await using machine = new MacMachine();
    await machine.installsForMac({ program });
    const agent = new FakeAgent(machine, "one");
    await agent.ask();
    await agent.reaches("approval");
    machine.launchd.age();
    const migrate = `python3 -c 'import sqlite3, sys; sqlite3.connect(sys.argv[1]).execute("PRAGMA user_version = 999")'`;
    const first = `[ "$1" != daemon ] || { ${migrate} "$BECKON_HOME/beckon.db"; echo Boom; exit 1; }`;
    await machine.publishForMac({ program: wrapper(2, { first }), appVersion: "2" });
    expect(await machine.beckon("upgrade")).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/the earlier one is back and running.*Boom/),
    });
    expect((await machine.running()).app).toBe(machine.launchd.pidOf());
    expect(await machine.sessions()).toMatchObject([{ id: agent.id, state: "approval" }]);
    expect(machine.read(machine.paths.appVersion)).toBe("1\n");
    // The app is registered for the install, the upgrade and the rollback, each time before it starts.
    const steps = machine.calls().match(/^lsregister -f(?= .*Beckon\.app)|^launchctl kickstart/gm);
    expect(steps).toEqual(Array(3).fill(["lsregister -f", "launchctl kickstart"]).flat());
  });
});
