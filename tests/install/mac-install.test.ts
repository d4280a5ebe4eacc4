import { expect, test } from "bun:test";
import { existsSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { compile } from "../../scripts/lib/compile";
import { MAC_PROGRAMS, ROOT } from "../harness/sandbox";
import { describeWith } from "../harness/tools";
import { until } from "../harness/wait";
import { appBundle } from "../mac/app";
import { MAC_MACHINE_PROGRAMS, MacMachine, wrapper } from "../mac/machine";

const program = wrapper(1);
const DOES_NOT_LOAD = "#!/bin/sh\necho 'dyld[1]: Symbol not found: _OBJC_CLASS_$_NSStatusBar' >&2; kill -ABRT $$\n";

/** Gives a script that stands for the real app, and runs `selfTest` first when it is asked for a self-test. */
async function appWith(machine, selfTest) {
  const real = await appBundle(join(machine.tmp, "real"));
  await machine.output(["lsregister", "-f", join(machine.tmp, "real/Beckon.app")]);
  return `#!/bin/sh\nif [ "$1" = --self-test ]; then ${selfTest}; fi\nexec '${real}' "$@"\n`;
}

describeWith(MAC_MACHINE_PROGRAMS, "the installer's macOS branch", () => {
  test.each(["dash", "bash --posix"])(
    "under %s it signs, registers and starts the app, and removes it again",
    async (shell) => {
      await using machine = new MacMachine({ home: "Zoë & <co> 100%" });
      expect(await machine.installsForMac({ program, shell })).toMatch(
        /beckon-darwin-arm64.*app is ~\/Applications\/Beckon\.app.*It starts at login, through the LaunchAgent/s,
      );
      expect(machine.calls()).toMatch(
        /codesign [^\n]*\/beckon\ncodesign [^\n]*\/Beckon\.app\n.*lsregister -f [^\n]*\/Applications\/Beckon\.app\n.*launchctl bootstrap/s,
      );
      expect((await machine.running()).app).toBe(machine.launchd.pidOf());
      expect(machine.registered()).toContain(machine.app);

      const helper = join(machine.paths.helpers, "older/terminal-notifier.app");
      machine.write(join(helper, "Contents/Info.plist"), "");
      await machine.output(["lsregister", "-f", helper]);
      machine.write(machine.paths.startRequest, "");
      await machine.json("uninstall", "--purge");
      expect(machine.processes().apps).toEqual([]);
      await machine.nothingRuns();
      expect([machine.snapshot(), machine.registered(), machine.misuse()]).toEqual([[], [], ""]);
      expect(machine.launchd.isLoaded()).toBe(false);
    },
  );

  test("an unchanged app is registered again but neither replaced nor signed, even with the record lost", async () => {
    await using machine = new MacMachine();
    await machine.installsForMac({ program });
    const identity = () => [statSync(machine.executable).ino, machine.calls().match(/codesign.*Beckon\.app/g).length];
    const first = identity();
    await machine.output(["lsregister", "-u", machine.app]);
    rmSync(machine.paths.install);
    expect(await machine.installsForMac({ program: wrapper(2) })).toContain("The menu bar app is");
    expect(identity()).toEqual(first);
    expect(machine.registered()).toContain(machine.app);
    await machine.running();
    expect(machine.misuse()).toBe("");
  });

  test("an upgrade replaces an app that has changed", async () => {
    await using machine = new MacMachine();
    await machine.installsForMac({ program });
    const first = statSync(machine.executable).ino;
    await machine.publishForMac({ program: wrapper(2), appVersion: "2" });
    expect((await machine.json("upgrade")).upgraded).toBe(true);
    expect(statSync(machine.executable).ino).not.toBe(first);
    expect([(await machine.running()).app, machine.misuse()]).toEqual([machine.launchd.pidOf(), ""]);
  });

  test("a selector that is missing only warns", async () => {
    await using machine = new MacMachine();
    const list = machine.write(join(machine.tmp, "selectors.txt"), "NSString - noSuchThing\n");
    const app = await appWith(machine, `set -- --self-test '${list}'`);
    expect(await machine.installsForMac({ program, app })).toContain("Warning: NSString - noSuchThing is missing");
    await machine.running();
  });

  test("an app that cannot be signed is installed, and checked again the next time", async () => {
    await using machine = new MacMachine();
    machine.program("codesign", 'echo "$4: internal error in Code Signing subsystem" >&2; exit 1');
    expect(await machine.installsForMac({ program })).toMatch(/internal error.*installed all the same/s);
    await machine.running();
    machine.program("codesign", `exec '${MAC_PROGRAMS}/codesign' "$@"`);
    await machine.installs();
    expect(machine.read(machine.paths.appVersion)).toBe("1\n");
  });

  test("an app that does not load is compiled here, given the tools", async () => {
    await using machine = new MacMachine({ tools: true });
    expect(await machine.installsForMac({ program, app: DOES_NOT_LOAD })).toContain("so it was compiled here");
    await machine.running();
  });

  test("an app that does not draw is left out, and launchd runs the daemon alone", async () => {
    await using machine = new MacMachine({ settings: { drawingFails: true } });
    expect(await machine.installsForMac({ program })).toMatch(/does not draw.*was not installed/s);
    expect([existsSync(machine.app), await machine.daemonPid()]).toEqual([false, machine.launchd.pidOf()]);
    expect(await machine.json("restart")).toEqual({ pid: machine.launchd.pidOf() });
    expect([machine.launchd.throttled, machine.misuse()]).toEqual([0, ""]);
  });

  test("a new app that does not load leaves the older one in place, with or without a screen", async () => {
    await using machine = new MacMachine();
    await machine.installsForMac({ program });
    const older = readFileSync(machine.executable);
    await machine.publishForMac({ program: wrapper(2), app: DOES_NOT_LOAD, appVersion: "2" });
    expect((await machine.beckon("upgrade")).stdout).toMatch(/the one that you have stays.*Upgraded/s);
    await machine.running();
    await machine.launchd.logOut();
    expect(await machine.installs()).toContain("the one that you have stays");
    expect(readFileSync(machine.executable).equals(older)).toBe(true);
  });

  test("over ssh the app is installed though it cannot draw, nothing is claimed, and it takes over at login", async () => {
    await using machine = new MacMachine({ settings: { drawingFails: true } });
    machine.launchd.hasDesktop = false;
    const said = await machine.installsForMac({ program });
    expect(said).toMatch(/installed all the same.*may not start at login.*Bootstrap failed: 125.*Log in at/s);
    expect(said).not.toContain("It starts at login");
    expect(await machine.json("restart")).toEqual({
      pid: machine.processes().daemons.at(-1)?.pid,
      warnings: [
        expect.stringContaining("launchd could not be used: Bootstrap failed: 125"),
        expect.stringContaining("could not be opened: The application cannot be opened"),
        "So this command started the daemon by itself.",
      ],
    });
    expect(await machine.findings("Login service")).toMatchObject([
      { status: "warning", detail: expect.stringContaining("125: Domain does not support") },
    ]);

    machine.mac.set({ drawingFails: false });
    await machine.launchd.logIn();
    expect(await machine.findings("Login service", "Daemon")).toMatchObject([
      { status: "ok" },
      { status: "warning", fix: "Run `beckon restart`." },
    ]);
    await machine.json("restart");
    await machine.running();
  });

  test("a LaunchAgents folder that cannot be written costs only the start at login", async () => {
    await using machine = new MacMachine();
    machine.write("Library/LaunchAgents", "");
    expect(await machine.installsForMac({ program })).toMatch(
      /LaunchAgent could not be written.*Make ~\/Library\/LaunchAgents writable/s,
    );
    await machine.running();
  });

  test("macOS 12 is refused", async () => {
    await using machine = new MacMachine({ macos: "12.7.6" });
    expect(await machine.install()).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("needs macOS 13 or later, and this is 12.7.6"),
    });
    expect(machine.snapshot()).toEqual([]);
  });

  test("doctor passes on what the app says of its notifications and its pill", async () => {
    await using machine = new MacMachine({ settings: { permission: "denied", pillHidden: true } });
    await machine.installsForMac({ program });
    await machine.running();
    expect(await machine.findings("Login service", "Notifications", "Menu bar")).toMatchObject([
      { status: "ok" },
      { fix: expect.stringContaining("System Settings > Notifications") },
      { status: "warning", fix: expect.stringContaining("notch") },
    ]);
  });

  test("doctor says why the panel failed", async () => {
    await using machine = new MacMachine({ settings: { page: "unreachable" } });
    await machine.installsForMac({ program });
    await machine.running();
    await until("the report", async () => (await (await machine.api("/v1/diagnosis")).json()).app?.panelProblem);
    expect(await machine.findings("Menu bar")).toMatchObject([
      { status: "warning", detail: expect.stringContaining("Its page did not load") },
    ]);
  });

  test.concurrent("a self-test that hangs is ended, and does not cost the app", async () => {
    await using machine = new MacMachine();
    const app = await appWith(machine, "exec sleep 600");
    expect(await machine.installsForMac({ program, app })).toMatch(/did not finish.*installed all the same/s);
    await machine.running();
  });

  test.concurrent("the workflow's check of a release passes", async () => {
    await using machine = new MacMachine();
    const next = join(machine.tmp, "next");
    await compile(next, { version: "9.0.0", platform: "darwin" });
    await machine.publishForMac({ program: wrapper(2, { program: next }), version: "9.0.0" });
    const nextRelease = machine.release;
    await machine.publishForMac();
    machine.interfere = (name) => name.startsWith("next/") && new Response(Bun.file(join(nextRelease, name.slice(5))));
    const check = [join(ROOT, "scripts/check-release"), machine.url, `${machine.url}/next`];
    expect(await machine.output(check)).toMatch(/Upgraded Beckon from \S+ to 9\.0\.0.*ok: nothing is left$/s);
    expect([machine.snapshot(), machine.misuse()]).toEqual([[], ""]);

    machine.write(".claude/settings.json", "{}");
    expect(await machine.run(check)).toMatchObject({ code: 2, stderr: expect.stringContaining(".claude exists") });
  }, 180_000);
});
