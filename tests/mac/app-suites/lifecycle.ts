import { expect, test } from "bun:test";
import { existsSync, readdirSync, readlinkSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { FakeAgent } from "../../harness/fake-agent";
import { until } from "../../harness/wait";
import { appBundle, Mac } from "../app";
import { notification } from "./fake-daemon";
import { daemonPid, OPENERS, withFakeDaemon, withRealDaemon } from "./launch";

const O_CLOEXEC = 0o2000000;

export function selfTest(newSandbox) {
  test("it passes with the list that ships, and takes no lock", async () => {
    await using sandbox = newSandbox();
    sandbox.write(".beckon/config.json", "{}");
    const { code, stdout } = await sandbox.run([await appBundle(sandbox.home), "--self-test"]);
    expect(stdout).toMatch(/^\d{3} of \d{3} selectors found\nThe pill draws\n$/m);
    expect(code).toBe(0);
    expect(existsSync(sandbox.path(".beckon/app.lock"))).toBe(false);
  });

  test("a missing selector only warns", async () => {
    await using sandbox = newSandbox();
    const program = await appBundle(sandbox.home);
    const list = sandbox.write("selectors.txt", "NSMenu - addItem:\nNSFont + menuFontOfSize:\nNSMenu - addItme:\n");
    expect(await sandbox.run([program, "--self-test", list])).toMatchObject({
      code: 0,
      stdout: "Warning: NSMenu - addItme: is missing\n2 of 3 selectors found\nThe pill draws\n",
    });
  });

  test("a missing list of selectors only warns", async () => {
    await using sandbox = newSandbox();
    const program = await appBundle(sandbox.home);
    rmSync(join(dirname(program), "../Resources/selectors.txt"));
    expect(await sandbox.run([program, "--self-test"])).toMatchObject({
      code: 0,
      stdout: "Warning: there is no list of selectors\nThe pill draws\n",
    });
  });

  test("a pill that does not draw fails it", async () => {
    await using sandbox = newSandbox();
    new Mac(sandbox).set({ drawingFails: true });
    const result = await sandbox.run([await appBundle(sandbox.home), "--self-test"]);
    expect(result).toMatchObject({ code: 1, stdout: expect.stringContaining("The pill does not draw") });
  });
}

export function oneCopy(newSandbox) {
  test("a second copy leaves with status 0, having touched nothing", async () => {
    await using sandbox = newSandbox();
    sandbox.write(".beckon/app.lock", "a longer line that an earlier copy left\n");
    const { mac, app } = await withFakeDaemon(sandbox);
    const second = sandbox.spawn([await appBundle(sandbox.home)]);
    await until("the second copy to leave", () => second.exitCode !== null);
    expect(second.exitCode).toBe(0);
    expect(sandbox.read(".beckon/app.lock")).toBe(`${app.pid}\n`);
    expect(mac.events("status-item")).toHaveLength(1);
    expect(mac.events("permission-request")).toHaveLength(1);
  });

  test("a copy waits for one that is leaving, and no child inherits the lock", async () => {
    await using sandbox = newSandbox();
    const { mac, app } = await withFakeDaemon(sandbox);
    const next = sandbox.spawn([await appBundle(sandbox.home)]);
    const isLock = (file) => readlinkSync(file).endsWith("app.lock");
    const lock = await until("the lock to be open", () => {
      try {
        return readdirSync(`/proc/${next.pid}/fd`).find((number) => isLock(`/proc/${next.pid}/fd/${number}`));
      } catch {
        // A file was closed between the two looks.
        return null;
      }
    });
    app.kill();
    await until("the next copy", () => mac.events("launched").length === 2);
    expect(sandbox.read(".beckon/app.lock")).toBe(`${next.pid}\n`);
    const [, flags] = /flags:\s+(\d+)/.exec(sandbox.read(`/proc/${next.pid}/fdinfo/${lock}`));
    expect(Number.parseInt(flags, 8) & O_CLOEXEC).toBe(O_CLOEXEC);
  });

  test("it runs even where the lock cannot be made", async () => {
    await using sandbox = newSandbox();
    const mac = new Mac(sandbox);
    await mac.launch({ BECKON_HOME: sandbox.path("missing") });
    expect(mac.events("pill")).toMatchObject([{ text: "off" }]);
  });

  test.each(Object.keys(OPENERS))("SIGTERM gives status 0 with %s open", async (open) => {
    await using sandbox = newSandbox();
    const { mac, app, daemon } = await withFakeDaemon(sandbox);
    await OPENERS[open](mac, daemon);
    app.kill("SIGTERM");
    expect(await app.exited).toBe(0);
  });
}

export function supervision(newSandbox) {
  test("it drops the old state when the daemon is killed, and brings it back", async () => {
    await using sandbox = newSandbox();
    const gated = sandbox.program("gated", `while [ -e ~/hold ]; do sleep 0.05; done; exec '${sandbox.binary}' "$@"`);
    const { mac, app } = await withRealDaemon(sandbox, { program: gated });
    const first = await daemonPid(sandbox);
    await new FakeAgent(sandbox, "one").ask();
    await mac.pillTurns("red");

    await mac.openMenu();
    const hold = sandbox.write("hold", "");
    process.kill(first, "SIGKILL");
    await mac.pillTurns("quiet");
    await until("the stale menu to close", () => mac.events("menu-closed").length > 0);
    rmSync(hold);
    await mac.pillTurns("red");
    const second = await daemonPid(sandbox);
    expect(second).not.toBe(first);

    app.kill("SIGTERM");
    await app.exited;
    expect(await daemonPid(sandbox)).toBe(second);
  });

  test("a daemon that was stopped stays stopped until the command line asks", async () => {
    await using sandbox = newSandbox();
    const { mac } = await withRealDaemon(sandbox);
    await until("the first view", () => mac.events("pill").length > 1);
    await sandbox.json("stop");
    mac.skip(120);
    await mac.wait(2);
    expect(existsSync(sandbox.paths.socket)).toBe(false);

    const request = sandbox.write(".beckon/start-requested", "");
    await daemonPid(sandbox);
    expect(existsSync(request)).toBe(false);

    await until("the view", () => mac.events("pill").at(-1).text !== "off");
  });

  test("Quit ends both the app and the daemon", async () => {
    await using sandbox = newSandbox();
    const { mac, app } = await withRealDaemon(sandbox);
    await daemonPid(sandbox);
    await until("the view", () => mac.events("pill").length > 1 && mac.events("pill").at(-1).text !== "off");
    await mac.openMenu();
    await mac.choose("Quit Beckon");
    expect(await app.exited).toBe(0);
    await until("the daemon to stop", () => !existsSync(sandbox.paths.socket));
  });

  test("it waits longer after each failed start, but not when it is asked to start", async () => {
    await using sandbox = newSandbox();
    const program = sandbox.program("failing", "echo >>~/starts; exit 1");
    const { mac } = await withRealDaemon(sandbox, { program });
    const starts = () => sandbox.read("starts").length;
    for (let count = 1; count <= 7; count++) {
      await until(`start ${count}`, () => starts() >= count);
      if (count < 7) mac.skip(2 ** (count - 1));
    }
    // The wait is now a minute, where a fixed retry would come at once.
    mac.skip(20);
    await mac.wait(1.5);
    expect(starts()).toBe(7);

    sandbox.write(".beckon/start-requested", "");
    await until("the requested start", () => starts() === 8);
    await mac.wait(0.6);
    await mac.openMenu();
    await mac.choose("Start It Now");
    await until("the user's start", () => starts() === 9);
  });

  test("a start-requested file is dropped while the daemon answers", async () => {
    await using sandbox = newSandbox();
    const { daemon } = await withFakeDaemon(sandbox);
    const request = sandbox.write(".beckon/start-requested", "");
    daemon.show();
    await until("the request to go", () => !existsSync(request));
    expect(daemon.answers).toBe(2);
  });

  test("Quit takes the notifications with it", async () => {
    await using sandbox = newSandbox();
    const { mac, app, daemon } = await withFakeDaemon(sandbox);
    daemon.show({ notifications: [notification("a")], rows: [{ title: "Quit", action: "quit", local: "quit" }] });
    await daemon.hears({ delivered: ["a"] });
    await mac.openMenu();
    await mac.choose("Quit");
    await app.exited;
    expect(daemon.actions).toEqual([{ id: "quit" }]);
    expect(mac.showing()).toEqual([]);
  });
}
