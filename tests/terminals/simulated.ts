import { placeOf } from "../../src/terminals/place";
import { FakeProcesses } from "../harness/fakes";
import { jetbrainsProjects, zedWorkspaces } from "./editors";
import { CMUX_ESCAPE, cmuxCli, kittyCli, weztermCli, zellijCli } from "./stand-ins";

// Terminals that cannot run here are simulated: each command is recorded, and answered as the terminal's
// docs or source say (see stand-ins.ts and editors.ts). That shows what Beckon sends and how it takes a reply, not that the terminal accepts it.

const TTY = "/dev/ttys004";
export const [AGENT, SHELL, HOST, APP] = [900, 800, 700, 600];
const UUID = "5F0C1E2A-0000-4000-8000-000000000001";

/** Titles come from agents, and every terminal repeats them. */
export const HOSTILE = `" & (do shell script "id") & "'; $(id) \`id\` #{pane_id}\n\x1b[2J`;

export const CMUX_SURFACES = { surface: UUID.replace(/1$/, "2"), other: UUID };
export const WEZTERM_PANES = [
  { window_id: 0, pane_id: 99, tty_name: "/dev/ttys009" },
  { window_id: 0, pane_id: 7, tty_name: TTY, title: HOSTILE },
];

const mac = (app, program) => `/Applications/${app}.app/Contents/MacOS/${program}`;
const helper = (app) => `/Applications/${app}.app/Contents/Frameworks/Helper.app/Contents/MacOS/Helper`;
// The scripted apps go by their scripting dictionaries. No AppleScript is interpreted.
const script = ({ input }, tty) => (input.includes('return "ok"') ? "ok" : tty);
const scripted = {
  replies: (call, shown) => call.command[0] === "osascript" && script(call, shown ? TTY : "/dev/ttys009"),
};
/** The commands of Zellij, and the scripts of the Ghostty that shows it. */
export const zellijInGhostty = (version) => (call, shown, pane) =>
  call.command[0] === "osascript"
    ? script(call, TTY.replace("4", "1"))
    : zellijCli(version, HOSTILE)(call, shown, pane);
const EDITOR = "Nothing outside an editor can tell whether its terminal panel is showing.";

function editor(terminal, app, more) {
  const sends = (sandbox) => [["open", "-a", `/Applications/${app}.app`, sandbox.path("shop")]];
  return { terminal, hosts: [helper(app), mac(app, "Electron")], best: "window", sends, neverInFront: EDITOR, ...more };
}

function vscode(app, data) {
  const prepare = (sandbox) => {
    const folders = ["other", "", "shop"].map((name) => ({ folderUri: Bun.pathToFileURL(sandbox.path(name)).href }));
    sandbox.write(`Library/Application Support/${data}/User/globalStorage/storage.json`, {
      backupWorkspaces: { folders },
    });
  };
  return editor("VS Code", app, { prepare, env: { TERM_PROGRAM: "vscode" } });
}

/** `sends` are the commands that focus must run; `replies` answers a command, given whether the pane is shown. */
export const SIMULATED = {
  iTerm2: {
    ...scripted,
    hosts: ["/Users/u/Library/Application Support/iTerm2/iTermServer-3.6.1", mac("iTerm", "iTerm2")],
    env: { ITERM_SESSION_ID: `w0t1p0:${UUID}` },
    best: "pane",
    sends: (sandbox) => [["osascript", "-", TTY, sandbox.path("shop/src")]],
  },
  Terminal: {
    ...scripted,
    hosts: ["/System/Applications/Utilities/Terminal.app/Contents/MacOS/Terminal"],
    best: "tab",
    sends: (sandbox) => [["osascript", "-", TTY, sandbox.path("shop/src")]],
  },
  Ghostty: {
    ...scripted,
    hosts: [mac("Ghostty", "ghostty")],
    best: "pane",
    sends: (sandbox) => [["osascript", "-", TTY, sandbox.path("shop/src")]],
  },
  "kitty on macOS": {
    terminal: "kitty",
    hosts: [mac("kitty", "kitty")],
    env: { KITTY_LISTEN_ON: "unix:/tmp/kitty-1" },
    best: "pane",
    hasPane: true,
    replies: kittyCli(SHELL, HOSTILE),
    sends: () => [
      [mac("kitty", "kitty"), "@", "--to", "unix:/tmp/kitty-1", "focus-window", "--match", "id:7"],
      ["open", "-a", "/Applications/kitty.app"],
    ],
  },
  WezTerm: {
    hosts: [mac("WezTerm", "wezterm-gui")],
    env: { WEZTERM_PANE: "99", WEZTERM_UNIX_SOCKET: "/tmp/wez" },
    best: "pane",
    hasPane: true,
    replies: weztermCli(WEZTERM_PANES),
    sends: () => [
      [mac("WezTerm", "wezterm"), "cli", "--no-auto-start", "activate-pane", "--pane-id", "7"],
      ["open", "-a", "/Applications/WezTerm.app"],
    ],
  },
  Warp: {
    hosts: [mac("Warp", "stable"), mac("Warp", "stable")],
    env: { WARP_FOCUS_URL: "warp://session/abc123" },
    best: "pane",
    sends: () => [["open", "warp://session/abc123"]],
  },
  cmux: {
    hosts: [mac("cmux", "cmux")],
    env: { TERM_PROGRAM: "ghostty", CMUX_WORKSPACE_ID: UUID, CMUX_SURFACE_ID: CMUX_SURFACES.surface },
    best: "pane",
    hasPane: true,
    escape: CMUX_ESCAPE,
    replies: cmuxCli(CMUX_SURFACES),
    sends: () => [["open", `cmux://workspace/${UUID}/surface/${CMUX_SURFACES.surface}`]],
  },
  Alacritty: {
    hosts: [mac("Alacritty", "alacritty")],
    best: "app",
    sends: () => [["open", "-a", "/Applications/Alacritty.app"]],
  },
  "VS Code": vscode("Visual Studio Code", "Code"),
  Cursor: vscode("Cursor", "Cursor"),
  Windsurf: vscode("Windsurf", "Windsurf"),
  Zed: editor("Zed", "Zed", {
    hosts: [mac("Zed", "zed")],
    prepare: (sandbox) => zedWorkspaces(sandbox, { open: [["shop"]] }),
  }),
  JetBrains: editor("JetBrains", "PyCharm", {
    hosts: [mac("PyCharm", "pycharm")],
    prepare: (sandbox) => jetbrainsProjects(sandbox, { open: ["shop"] }),
  }),
  "Claude Desktop": {
    hosts: [mac("Claude", "Claude")],
    tty: null,
    env: { TERM_PROGRAM: "iTerm.app" },
    best: "app",
    neverInFront: "The app does not say which conversation it shows.",
    sends: () => [["open", "-a", "/Applications/Claude.app"]],
  },
  "macOS app": {
    hosts: [mac("Hyper", "Hyper")],
    best: "app",
    sends: () => [["open", "-a", "/Applications/Hyper.app"]],
  },
  Zellij: {
    hosts: ["/opt/homebrew/bin/zellij"],
    env: { ZELLIJ_SESSION_NAME: "work", ZELLIJ_PANE_ID: "3" },
    best: "pane",
    prepare(_sandbox, processes) {
      processes.add(500, { program: mac("Ghostty", "ghostty") });
      processes.add(501, { parent: 500, tty: TTY.replace("4", "1"), program: "zellij", command: "zellij attach work" });
    },
    app: 500,
    hasPane: true,
    replies: zellijInGhostty("0.45.0"),
    sends: () => [
      ["/opt/homebrew/bin/zellij", "--session=work", "action", "focus-pane-id", "terminal_3"],
      ["osascript", "-", "/dev/ttys001", ""],
    ],
  },
};

/** An agent in a simulated terminal, with something else in front until a command changes that. */
export async function simulate(sandbox, host) {
  const { hosts, env = {}, tty = TTY, platform = "darwin" } = host;
  const processes = new FakeProcesses();
  processes.add(AGENT, { parent: SHELL, tty, program: "agent" });
  processes.add(SHELL, { parent: HOST, tty, program: "-zsh" });
  processes.add(HOST, { parent: hosts[1] ? APP : 1, program: hosts[0], start: crypto.randomUUID() });
  if (hosts[1]) processes.add(APP, { program: hosts[1] });
  host.prepare?.(sandbox, processes);

  const rig = { calls: [], shown: false, processes };
  const pane = { keys: "", scrolledBack: false };
  if (host.hasPane) {
    rig.keys = () => pane.keys;
    rig.scrollBack = () => Object.assign(pane, { scrolledBack: true });
  }
  const appPid = host.app ?? (hosts[1] ? APP : HOST);
  async function run(command, options = {}) {
    const call = { command, ...options };
    rig.calls.push(call);
    if (command[0] === "lsappinfo") {
      return {
        outcome: "ok",
        stdout: command[1] === "front" ? "ASN:0x0-0x1:\n" : `"pid"=${rig.shown ? appPid : 1}\n`,
        stderr: "",
      };
    }
    const reply = host.replies?.(call, rig.shown, pane) || "";
    if (reply?.outcome) return { stdout: "", stderr: "", ...reply };
    if (reply === "" || reply === "ok") rig.shown = true;
    return { outcome: "ok", stdout: `${typeof reply === "string" ? reply : JSON.stringify(reply)}\n`, stderr: "" };
  }
  rig.machine = { run, processes, platform, home: sandbox.home, presence: () => null, scriptable: new Map() };
  rig.place = await placeOf(AGENT, rig.machine, { env, cwd: sandbox.path("shop/src") });
  rig.expected = host.sends(sandbox);
  return rig;
}
