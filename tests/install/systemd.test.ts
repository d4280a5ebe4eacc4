import { expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { systemd as manager } from "../../src/install/systemd";
import { FakeAgent } from "../harness/fake-agent";
import { describeWith } from "../harness/tools";
import { until } from "../harness/wait";
import { INSTALL_PROGRAMS, Machine } from "./machine";
import { realLogind, realSystemd, SYSTEMD_PROGRAMS } from "./real-systemd";
import { standInSystemd } from "./systemd";

const PROGRAMS = [...INSTALL_PROGRAMS, "clang-19"];

describeWith([...PROGRAMS, ...SYSTEMD_PROGRAMS], "under a real systemd", () => {
  const AWKWARD_HOME = "Zoë & <co> 100% $HOME";

  test("the unit runs the daemon, which finds the user's tools", async () => {
    await using machine = new Machine({ home: AWKWARD_HOME });
    const systemd = await realSystemd(machine);
    machine.program("notify-send", `echo "$@" >>'${machine.tmp}/banners'`);
    expect(await machine.installs()).toContain("through the systemd user unit ~/.config/systemd/user/beckon.service");
    expect(await machine.daemonPid()).toBe(await systemd.pid());
    expect(await machine.json("restart")).toEqual({ pid: await systemd.pid() });
    expect(await systemd.show("KillMode", "OOMPolicy", "StartLimitIntervalUSec")).toEqual([
      "KillMode=process",
      "OOMPolicy=continue",
      "StartLimitIntervalUSec=1min",
    ]);
    await new FakeAgent(machine, "one").ask();
    await until("a banner through a program on the user's PATH", () => machine.read(`${machine.tmp}/banners`));
  }, 120_000);

  test("the unit can be declined, repaired and removed", async () => {
    await using machine = new Machine({ home: AWKWARD_HOME });
    await realSystemd(machine);
    await machine.installs();
    await machine.installs({ flags: "--no-service" });
    expect(existsSync(machine.path(".config/systemd/user/beckon.service"))).toBe(false);
    await machine.installs({ flags: "--service" });
    await machine.output([
      "rm",
      ".config/systemd/user/beckon.service",
      ".config/systemd/user/default.target.wants/beckon.service",
    ]);
    const { checks } = JSON.parse((await machine.beckon("doctor", "--fix", "--json")).stdout);
    expect(checks).toContainEqual(expect.objectContaining({ name: "Login service", status: "ok", fixed: true }));

    await machine.json("uninstall", "--purge");
    expect(machine.snapshot()).toEqual([]);
  }, 120_000);

  test("a unit under the shell's own XDG_CONFIG_HOME runs, and over ssh the user is told of lingering", async () => {
    await using machine = new Machine();
    const [systemd, logind] = await Promise.all([realSystemd(machine), realLogind(machine, { id: 7, type: "tty" })]);
    Object.assign(machine.env, { XDG_CONFIG_HOME: machine.path("settings"), SSH_CONNECTION: "::1 50000 ::1 22" });
    expect(await machine.installs()).toMatch(/It starts at login.*~\/settings\/systemd.*loginctl enable-linger/);
    expect(await machine.daemonPid()).toBe(await systemd.pid());
    expect(await machine.findings("Login service")).toMatchObject([
      { status: "warning", detail: expect.stringContaining("last logout") },
    ]);
    await logind.linger();
    expect(await machine.findings("Login service")).toMatchObject([{ status: "ok" }]);

    const { stdout } = await machine.run([...systemd.inside, "env", "-u", "XDG_RUNTIME_DIR", machine.binary, "doctor"]);
    expect(stdout).toContain("This shell has no XDG_RUNTIME_DIR");

    await machine.json("uninstall");
    expect(machine.snapshot().filter((entry) => entry.includes("beckon.service"))).toEqual([]);
  });

  if (process.env.BECKON_LIVE === "all")
    test("a crash is restarted, but not for ever", async () => {
      await using machine = new Machine();
      const systemd = await realSystemd(machine);
      await machine.installs();
      const crashed = await systemd.pid();
      process.kill(crashed, "SIGKILL");
      await until("a new daemon", async () => ![null, crashed].includes(await machine.daemonPid()));
      await machine.json("stop");
      const byHand = await machine.startDaemon();
      await machine.output(["systemctl", "--user", "start", "beckon.service"]);
      await until(
        "systemd to give up",
        async () => (await systemd.show("ActiveState"))[0] === "ActiveState=failed",
        60_000,
      );
      expect(await machine.daemonPid()).toBe(byHand.pid);
      expect(await machine.json("restart")).toEqual({ pid: await systemd.pid() });
    });

  test("the stand-in answers each call as the real systemctl does", async () => {
    async function answers(start) {
      await using machine = new Machine();
      await start(machine);
      const said = [];
      async function call(...calls) {
        for (const words of calls) {
          const { code, stdout, stderr } = await machine.run(["systemctl", "--user", ...words.split(" ")]);
          said.push([words.replace(machine.home, "~"), code, stdout, code === 0 ? "" : stderr]);
        }
      }
      const about = (...verbs) => verbs.map((verb) => `${verb} beckon.service`);
      await call(...about("is-enabled", "is-active", "reset-failed", "restart", "stop", "enable", "disable"));
      const file = machine.write(
        manager.fileIn(machine.env),
        manager.render({ command: ["sleep", "600"], env: { A: "b" } }),
      );
      await call(
        "daemon-reload",
        ...about("is-enabled"),
        `enable ${file}`,
        ...about("enable", "is-enabled", "restart"),
      );
      await call(...about("is-active", "stop", "is-active", "disable", "is-enabled"));
      return said;
    }
    expect(await answers(standInSystemd)).toEqual(await answers(realSystemd));
  });
});

describeWith(PROGRAMS, "with a stand-in for systemd that can be made to fail", () => {
  test("when systemd refuses, the daemon runs without it, and each command gives systemd's error", async () => {
    await using machine = new Machine();
    const systemd = standInSystemd(machine);
    systemd.fail("enable", "Failed to enable unit: Access denied");
    systemd.fail("restart", "Failed to restart beckon.service: Unit beckon.service not found.");
    const said = await machine.installs();
    expect(said).toMatch(/may not start at login.*Access denied.*not found.*started the daemon by itself/s);
    expect(said).not.toContain("It starts at login");
    expect((await machine.json("restart")).warnings[0]).toMatch(/^systemd could not be used: Failed to restart/);
    expect(await machine.findings("Login service")).toMatchObject([
      { status: "warning", detail: expect.stringContaining("The unit is disabled.") },
    ]);

    systemd.fail("enable");
    await machine.output(["systemctl", "--user", "enable", "beckon.service"]);
    expect(await machine.findings("Login service")).toMatchObject([
      { status: "warning", detail: expect.stringContaining("the daemon runs without it") },
    ]);
    systemd.fail("restart");
    expect([await machine.json("restart"), machine.misuse()]).toEqual([{ pid: systemd.pid() }, ""]);
  });
});
