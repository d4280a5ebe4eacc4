import { cpSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { SOURCE } from "../../scripts/macos/build-app";
import { ROOT } from "../harness/sandbox";
import { until } from "../harness/wait";
import { INSTALL_PROGRAMS, Machine } from "../install/machine";
import { APP_PROGRAMS, appBundle, appExecutable, Mac } from "./app";
import { Launchd } from "./launchd";

/** A suite that uses a `MacMachine` needs these programs. */
export const MAC_MACHINE_PROGRAMS = [...INSTALL_PROGRAMS, ...APP_PROGRAMS];

const RIG = join(ROOT, "dist/beckon-mac-rig");

/** A program for `publishForMac` that runs another. It packs in no time, and differs for each `build`. */
export function wrapper(build, { program = RIG, first = "" } = {}) {
  return `#!/bin/sh\n# Build ${build}\n${first}\nexec '${program}' "$@"\n`;
}

/**
 * A new user's Mac, on Linux: the installer takes its macOS branch, and launchd starts the real app.
 * It shows what Beckon asks of macOS, not that macOS agrees.
 */
export class MacMachine extends Machine {
  /** `tools` is whether the Command Line Tools are installed, and `settings` are those of `Mac`. */
  constructor({ macos = "15.2", tools = false, settings, ...options } = {}) {
    super({ ...options, mac: true });
    this.app = this.path("Applications/Beckon.app");
    this.executable = join(this.app, "Contents/MacOS/Beckon");
    this.mac = new Mac(this, settings);
    this.launchd = new Launchd(this);
    this.defer(() => this.launchd.logOut());

    // uname answers as it does under Rosetta.
    this.program("uname", 'case $1 in -s) echo Darwin ;; -m) echo x86_64 ;; *) exec /bin/uname "$@" ;; esac');
    this.standIn("sysctl", '[ "$*" = "-n hw.optional.arm64" ] || refuse; echo 1');
    this.standIn("sw_vers", `[ "$*" = -productVersion ] || refuse; echo ${macos}`);
    this.standIn("xattr", 'case "$# $1" in "3 -dr") [ -e "$3" ] ;; "2 -cr") [ -e "$2" ] ;; *) false ;; esac || refuse');
    this.standIn("xcode-select", `[ "$*" = -p ] || refuse; exit ${tools ? 0 : 2}`);
    const compile = `for output; do :; done; cp '${this.tmp}/compiled' "$output"`;
    this.standIn("xcrun", `[ ${tools} = true ] && [ "$1" = clang ] || refuse; ${compile}`);
  }

  /**
   * Serves a darwin release of dist/beckon-mac-rig and the rig's app. `program` and `app` are other content for
   * those two executables. An app counts as changed only with another `appVersion`.
   */
  async publishForMac({ program, app, appVersion = "1", version } = {}) {
    cpSync(await appExecutable(), join(this.tmp, "compiled"));
    const fill = async (folder) => {
      this.write(join(folder, "beckon"), program ?? readFileSync(RIG), 0o755);
      const executable = await appBundle(folder);
      if (app) this.write(executable, app);
      this.write(join(folder, "app-version"), `${appVersion}\n`);
      cpSync(SOURCE, join(folder, "app-source"), { recursive: true });
    };
    await this.publish(fill, { system: "darwin-arm64", version });
  }

  /** Publishes, and runs the README's line. It gives what the installer said. */
  async installsForMac({ flags, shell, env, ...release } = {}) {
    await this.publishForMac(release);
    return this.installs({ flags, shell, env });
  }

  /** The bundles that LaunchServices knows. */
  registered() {
    return this.read(join(this.tmp, "launch-services")).split("\n").filter(Boolean);
  }

  /** Every app and daemon of this home, whoever started it, as `{ pid, parent }`. */
  processes() {
    const found = { apps: [], daemons: [] };
    for (const pid of readdirSync("/proc").filter(Number).map(Number)) {
      try {
        const read = (name) => readFileSync(`/proc/${pid}/${name}`, "utf8");
        if (!read("environ").split("\0").includes(`HOME=${this.home}`)) continue;
        const process = { pid, parent: Number(/^PPid:\s*(\d+)/m.exec(read("status"))[1]) };
        if (read("cmdline").endsWith("\0daemon\0--log\0")) found.daemons.push(process);
        else if (readlinkSync(`/proc/${pid}/exe`).includes("/Contents/MacOS/Beckon")) found.apps.push(process);
      } catch {
        // The process has ended.
      }
    }
    return found;
  }

  /** Waits until there is one app and one daemon, which is its child and has heard from it. Gives both pids. */
  running() {
    const settled = async () => {
      const { apps, daemons } = this.processes();
      if (apps.length !== 1 || daemons.length !== 1 || daemons[0].parent !== apps[0].pid) return null;
      const diagnosis = await this.api("/v1/diagnosis").then(
        (reply) => reply.json(),
        () => null,
      );
      return diagnosis?.app?.pid === apps[0].pid && { app: apps[0].pid, daemon: daemons[0].pid };
    };
    return until(() => `one app with its daemon: ${JSON.stringify(this.processes())}\n${this.calls()}`, settled);
  }

  /** Chooses Quit in the app's menu. */
  async quitApp() {
    await this.running();
    // A first launch opens the welcome, which would close the menu.
    await until("the welcome", async () => !(await (await this.api("/v1/menu")).json()).panel?.call);
    await this.mac.openMenu();
    const { rows } = this.mac.events("menu").at(-1);
    await this.mac.act("choose", { positions: [rows.findIndex(({ title }) => title === "Quit Beckon")] });
    await this.nothingRuns();
  }

  nothingRuns() {
    const none = () => Object.values(this.processes()).flat().length === 0;
    return until(() => `every app and daemon to end: ${JSON.stringify(this.processes())}`, none);
  }
}
