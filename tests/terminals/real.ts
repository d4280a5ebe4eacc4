import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { procTable } from "../../src/system/processes-proc";
import { run } from "../../src/system/run";
import { placeOf } from "../../src/terminals/place";
import { Desktop, X11_PROGRAMS } from "../harness/desktop";
import { SWAY_PROGRAMS, Sway } from "../harness/sway";
import { Tmux } from "../harness/tmux";
import { condaProgram } from "../harness/tools";
import { until } from "../harness/wait";
import { HOSTILE } from "./simulated";

export const IDLE = ["sleep", "600"];
const SOFTWARE_GL = { env: { LIBGL_ALWAYS_SOFTWARE: "1" } };

/** Stands in for an agent: it sets a hostile title, draws a screen, asks for bracketed pastes and keeps what it reads. */
export function agent(sandbox) {
  const box = `${"─".repeat(20)}\n❯ a draft\n${"─".repeat(20)}\n`;
  sandbox.write("title", `${"long ago\n".repeat(200)}\x1b]0;${HOSTILE.split("\n")[0]}\x07\x1b[?2004h${box}`);
  return [sandbox.program("agent", `cd ${sandbox.home}; cat title; stty raw -echo; echo $$ >pid; exec cat >keys`)];
}

/** Each desktop comes with a plain terminal of its own. */
const X11 = {
  needs: X11_PROGRAMS,
  start: (sandbox) => Desktop.start(sandbox),
  terminal: (desktop, command) => desktop.xterm(command),
};
const SWAY = {
  needs: [...SWAY_PROGRAMS, "foot"],
  start: (sandbox) => Sway.start(sandbox),
  terminal: (desktop, command) => desktop.openWindow(["foot", ...command]),
};

const alone = async (sandbox, { terminal }) => ({ window: await terminal(agent(sandbox)) });

const inTmux =
  (program) =>
  async (sandbox, { terminal }) => {
    const tmux = new Tmux(sandbox, "a socket", program);
    await tmux.open("new-session", ...IDLE);
    const pane = await tmux.open("new-window", ...agent(sandbox));
    const window = await terminal([...tmux.command, "attach"]);
    await until("the client", async () => Object.keys(await tmux.shown()).length);
    return {
      window,
      selected: async () => Object.values(await tmux.shown()).includes(pane.id),
      scrollBack: () => tmux.run("copy-mode", "-u", "-t", pane.id),
    };
  };

async function inScreen(sandbox, { terminal }) {
  sandbox.env.SCREENDIR = join(sandbox.tmp, "screen");
  mkdirSync(sandbox.env.SCREENDIR, { mode: 0o700 });
  const settings = sandbox.write("screenrc", `screen 3 ${agent(sandbox)}\nscreen 0 sleep 600\n`);
  sandbox.spawn(["screen", "-c", settings, "-DmS", "work"]);
  await until("the session", () => sandbox.read("pid"));
  const window = await terminal(["screen", "-r", "work", "-p", "0"]);
  await until("the client", async () => (await sandbox.run(["screen", "-ls"])).stdout.includes("(Attached)"));
  return {
    window,
    selected: async () => (await sandbox.output(["screen", "-S", "work", "-Q", "@number"])).startsWith("3 "),
  };
}

async function inKitty(sandbox, { desktop }) {
  const socket = `unix:${sandbox.tmp}/kitty`;
  const session = sandbox.write("session", `launch sleep 600\nfocus\nnew_tab\nlaunch ${agent(sandbox)}\n`);
  const control = ["-o", "allow_remote_control=socket-only", "--listen-on", socket];
  const window = await desktop.openWindow(["kitty", "--config", "NONE", ...control, "--session", session], SOFTWARE_GL);
  const remote = (...args) => sandbox.output(["kitty", "@", "--to", socket, ...args]);
  return {
    window,
    selected: async () => JSON.parse(await remote("ls"))[0].tabs[1].is_focused,
    scrollBack: () => remote("scroll-window", "--match", "id:2", "start"),
  };
}

async function inZellij(sandbox, { terminal }) {
  const zellij = condaProgram("zellij");
  const config = sandbox.write("zellij.kdl", "show_startup_tips false\nshow_release_notes false\n");
  const layout = sandbox.write("layout.kdl", `layout {\n  pane command="${agent(sandbox)}"\n}\n`);
  const window = await terminal([zellij, "--config", config, "--session", "work", "--new-session-with-layout", layout]);
  sandbox.defer(() => sandbox.run([zellij, "kill-session", "work"]));
  return { window, action: (...args) => sandbox.output([zellij, "--session", "work", "action", ...args]) };
}

async function inAlacritty(sandbox, { desktop }) {
  return { window: await desktop.openWindow([condaProgram("alacritty"), "-e", ...agent(sandbox)], SOFTWARE_GL) };
}

function real(terminal, best, desktop, programs, start, more) {
  return { terminal, best, desktop, needs: [...desktop.needs, ...programs], start, ...more };
}

/** `start` puts an agent out of sight. It gives the window that holds it, and a check that its pane is selected. */
export const REAL = {
  xterm: real("X11", "window", X11, [], alone),
  foot: real("sway", "window", SWAY, [], alone),
  Alacritty: real("Alacritty", "window", SWAY, [condaProgram("alacritty")], inAlacritty, { needsIsolation: true }),
  kitty: real("kitty", "pane", X11, ["kitty"], inKitty),
  screen: real("screen", "pane", X11, ["screen"], inScreen),
  "tmux of Debian": real("tmux", "pane", X11, ["tmux"], inTmux("tmux")),
  // The tmux on the PATH is older, and cannot talk to this server.
  "current tmux": real("tmux", "pane", SWAY, ["tmux", condaProgram("tmux")], inTmux(condaProgram("tmux"))),
  // This version has no command that names a pane.
  "Zellij 0.43": real("Zellij", "pane", SWAY, [condaProgram("zellij")], inZellij, { keyboard: [] }),
};

/** As a login service sees the computer: it has none of the desktop's variables. */
export function realMachine(sandbox) {
  const sandboxed = (command, options) =>
    run(command, { ...options, limitMs: 20_000, env: { HOME: sandbox.home, ...options?.env } });
  return {
    run: sandboxed,
    processes: procTable(),
    platform: "linux",
    home: sandbox.home,
    presence: () => null,
    scriptable: new Map(),
  };
}

/** An agent in a real terminal, with another window in front. */
export async function startReal(sandbox, host) {
  const desktop = await host.desktop.start(sandbox);
  const terminal = (command) => host.desktop.terminal(desktop, command);
  const { window, selected = () => true, ...more } = await host.start(sandbox, { desktop, terminal });
  const pid = Number(await until("the agent", () => sandbox.read("pid")));
  await terminal(IDLE);
  const machine = realMachine(sandbox);
  const landed = async () => (await desktop.activeWindow()) === window.id && (await selected());
  return { machine, place: await placeOf(pid, machine), landed, keys: () => sandbox.read("keys"), desktop, ...more };
}
