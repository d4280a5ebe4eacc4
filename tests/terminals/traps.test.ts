import { expect, test } from "bun:test";
import { utimesSync } from "node:fs";
import { appToActivate } from "../../src/actions/focus";
import { run } from "../../src/system/run";
import { focusPlace, locate, whyNotInFront } from "../../src/terminals/chain";
import { placeOf } from "../../src/terminals/place";
import { Sandbox } from "../harness/sandbox";
import { jetbrainsProjects, zedWorkspaces } from "./editors";
import { isInFront } from "./in-front";
import {
  AGENT,
  APP,
  CMUX_SURFACES,
  HOST,
  SHELL,
  SIMULATED,
  simulate,
  WEZTERM_PANES,
  zellijInGhostty,
} from "./simulated";
import { cmuxCli, weztermCli } from "./stand-ins";

const DENIED = {
  outcome: "failed",
  stderr: "execution error: Keine Berechtigung zum Senden von Apple-Events. (-1743)",
};

async function focusIn(sandbox, name, changes = {}, adjust = () => {}) {
  const rig = await simulate(sandbox, { ...SIMULATED[name], ...changes });
  adjust(rig.processes);
  const place = await placeOf(AGENT, rig.machine, rig.place);
  return {
    ...rig,
    place,
    result: await focusPlace(place, rig.machine),
    commands: rig.calls.map(({ command }) => command),
  };
}

/** A tmux pane whose server began in kitty, and whose client now sits in iTerm2. */
const tmuxInIterm = (osascript, controlMode = 0) => ({
  hosts: ["/opt/homebrew/bin/tmux"],
  env: { TMUX: "/tmp/tmux-501/default,700,0", KITTY_LISTEN_ON: "unix:/stale", ITERM_SESSION_ID: "stale" },
  prepare(_sandbox, processes) {
    processes.add(500, { program: "/Applications/iTerm.app/Contents/MacOS/iTerm2" });
    processes.add(501, { parent: 500, tty: "/dev/ttys001", program: "tmux" });
  },
  replies: ({ command }) =>
    ({ "list-panes": "/dev/ttys004 %5 @2 $0", "list-clients": `/dev/ttys001 501 9 $0 ${controlMode}` })[command[4]] ??
    (command[0] === "osascript" && osascript),
});

test("tmux inside iTerm2 selects the pane, then the tab of the client that is attached now", async () => {
  await using sandbox = new Sandbox();
  const { result, commands } = await focusIn(sandbox, "iTerm2", tmuxInIterm("ok"));
  expect(result).toEqual({ precision: "pane", terminals: ["tmux", "iTerm2"], hint: null });
  expect(commands.slice(-2)).toEqual([
    ["tmux", "-u", "-S", "/tmp/tmux-501/default", "switch-client", "-c", "/dev/ttys001", "-t", "$0:@2.%5"],
    ["osascript", "-", "/dev/ttys001", ""],
  ]);
});

test("a pane in a tab that could not be selected is not reported as reached", async () => {
  await using sandbox = new Sandbox();
  const { result } = await focusIn(sandbox, "iTerm2", tmuxInIterm(DENIED));
  expect(result).toMatchObject({ precision: "app", hint: expect.stringContaining("Automation") });
});

test.each(["iTerm2", "Terminal", "Ghostty"])(
  "with Automation denied, in any language, %s is raised and the fix is named",
  async (name) => {
    await using sandbox = new Sandbox();
    const replies = ({ command }) => command[0] === "osascript" && DENIED;
    const { result, commands, calls, place, machine } = await focusIn(sandbox, name, { replies });
    expect(result).toMatchObject({
      precision: "app",
      hint: expect.stringContaining(`control ${name} in System Settings`),
    });
    expect(commands.at(-1)).toEqual(["open", "-a", expect.stringMatching(/\.app$/)]);
    // The first script leaves time for the user to answer macOS, starts no app, and takes its values as arguments.
    expect(calls[0]).toMatchObject({
      limitMs: 30_000,
      input: expect.stringMatching(/^on run argv\n.* is not running then return/),
    });
    await isInFront(place, machine);
    expect(calls.filter(({ command }) => command[0] === "osascript")).toHaveLength(1);
  },
);

test("iTerm2 is still raised when its server has outlived the app that started it", async () => {
  await using sandbox = new Sandbox();
  const replies = ({ command }) => command[0] === "osascript" && DENIED;
  const orphan = (processes) => processes.add(HOST, { program: SIMULATED.iTerm2.hosts[0] });
  const { commands } = await focusIn(sandbox, "iTerm2", { replies }, orphan);
  expect(commands.slice(-2)).toEqual([
    ["open", `iterm2:reveal?sessionid=${SIMULATED.iTerm2.env.ITERM_SESSION_ID}`],
    ["open", "-a", "/Applications/iTerm.app"],
  ]);
});

test("an editor that was started from a terminal is the host, not that terminal", async () => {
  await using sandbox = new Sandbox();
  const { result } = await focusIn(sandbox, "Cursor", { env: SIMULATED.iTerm2.env }, (processes) => {
    processes.add(APP, { parent: 500, program: SIMULATED.Cursor.hosts[1] });
    processes.add(500, { program: SIMULATED.iTerm2.hosts[1] });
  });
  expect(result).toEqual({ precision: "window", terminals: ["VS Code"], hint: null });
});

test("a terminal inside a program such as Vim leads to the tab that holds the program", async () => {
  await using sandbox = new Sandbox();
  const { result, commands, place, machine } = await focusIn(sandbox, "Terminal", {}, (processes) => {
    processes.add(SHELL, { parent: 750, tty: "/dev/ttys004" });
    processes.add(750, {
      parent: HOST,
      tty: "/dev/ttys002",
      program: "/Library/Frameworks/Python.framework/Python.app/Contents/MacOS/Python",
    });
  });
  expect([result.precision, commands[0][2]]).toEqual(["tab", "/dev/ttys002"]);
  expect(await isInFront(place, machine)).toBe(false);
});

test("VS Code is asked for the workspace file that holds the folder, and never for a folder that is not open", async () => {
  await using sandbox = new Sandbox();
  const closed = await focusIn(sandbox, "VS Code", { prepare: undefined });
  expect([closed.result.precision, closed.commands]).toEqual([
    "app",
    [["open", "-a", "/Applications/Visual Studio Code.app"]],
  ]);

  const workspace = sandbox.write("my work/all.code-workspace", '// mine\n{"folders": [{"path": "../shop"},]}');
  const backupWorkspaces = { workspaces: [{ configURIPath: Bun.pathToFileURL(workspace).href }] };
  sandbox.write("Library/Application Support/Code/User/globalStorage/storage.json", { backupWorkspaces });
  expect((await focusIn(sandbox, "VS Code", { prepare: undefined })).commands[0].at(-1)).toBe(workspace);
});

test("VS Code's workspace is found though it spells an accent in another form", async () => {
  await using sandbox = new Sandbox();
  const workspace = sandbox.write("all.code-workspace", { folders: [{ path: "café".normalize("NFD") }] });
  const backupWorkspaces = { workspaces: [{ configURIPath: Bun.pathToFileURL(workspace).href }] };
  sandbox.write("Library/Application Support/Code/User/globalStorage/storage.json", { backupWorkspaces });
  const { place, machine, calls } = await simulate(sandbox, { ...SIMULATED["VS Code"], prepare: undefined });
  await focusPlace({ ...place, cwd: sandbox.path("café/src") }, machine);
  expect(calls[0].command.at(-1)).toBe(workspace);
});

test("one of several instances of an app is raised by its pid", async () => {
  await using sandbox = new Sandbox();
  const twin = (processes) => processes.add(555, { program: SIMULATED.Alacritty.hosts[0] });
  expect((await focusIn(sandbox, "Alacritty", {}, twin)).commands).toEqual([["osascript", "-", String(HOST)]]);
});

test("an app in front with a second tab does not count as the session being in front", async () => {
  await using sandbox = new Sandbox();
  const secondTab = (processes) => processes.add(555, { parent: HOST, tty: "/dev/ttys009" });
  const { place, machine } = await focusIn(sandbox, "Warp", {}, secondTab);
  expect(await isInFront(place, machine)).toBe(false);
});

const zellij = (answers) => ({
  replies: (call, ...state) => answers[call.command[3]] ?? SIMULATED.Zellij.replies(call, ...state),
});

test.each([
  ["kitty's remote control is off", "kitty on macOS", { env: {} }, "app", "allow_remote_control"],
  ["Warp is too old for links", "Warp", { env: {} }, "app", "update Warp"],
  ["Warp's link is not Warp's", "Warp", { env: { WARP_FOCUS_URL: "file:///bin/sh" } }, "app", "update Warp"],
  [
    "Ghostty 1.3 has two terminals in the folder",
    "Ghostty",
    { replies: ({ input }) => input && "missing" },
    "app",
    "after 1.3.1",
  ],
  [
    "Zellij is detached",
    "Zellij",
    zellij({ "list-clients": "CLIENT_ID ZELLIJ_PANE_ID RUNNING_COMMAND" }),
    "none",
    "zellij attach work",
  ],
  ["Zellij 0.44.0 can only select tabs", "Zellij", { replies: zellijInGhostty("0.44.0") }, "tab", "Update Zellij"],
  [
    "WezTerm has a second window",
    "WezTerm",
    { replies: weztermCli([...WEZTERM_PANES, { window_id: 1, pane_id: 8, tty_name: "/dev/ttys010" }]) },
    "app",
    "among its windows",
  ],
])("when %s, the result says how far it got and what would help", async (_case, name, changes, precision, advice) => {
  await using sandbox = new Sandbox();
  expect((await focusIn(sandbox, name, changes)).result).toMatchObject({
    precision,
    hint: expect.stringContaining(advice),
  });
});

test("a command that really hangs is killed at its time limit", async () => {
  await using sandbox = new Sandbox();
  const program = sandbox.program("hang", `echo $$ >'${sandbox.path("pid")}'; exec sleep 600`);
  expect(await run([program], { limitMs: 1_500 })).toMatchObject({ outcome: "timeout" });
  await Bun.sleep(200);
  expect(() => process.kill(Number(sandbox.read("pid")), 0)).toThrow();
});

// macOS's ps shows argv[0], which an editor's terminal host replaces with a title.
test.each(["Cursor", "Kiro"])("%s is an editor though its terminal host has retitled itself", async (name) => {
  await using sandbox = new Sandbox();
  const backupWorkspaces = { folders: [{ folderUri: Bun.pathToFileURL(sandbox.path("shop")).href }] };
  sandbox.write(`Library/Application Support/${name}/User/globalStorage/storage.json`, { backupWorkspaces });
  const hosts = [`${name} Helper: terminal pty-host`, `/Applications/${name}.app/Contents/MacOS/${name}`];
  const { result, commands, place, machine } = await focusIn(sandbox, "Cursor", { hosts });
  expect([result.precision, commands]).toEqual([
    "window",
    [["open", "-a", `/Applications/${name}.app`, sandbox.path("shop")]],
  ]);
  expect(await isInFront(place, machine)).toBe(false);
});

// The version and its date are those of apple-oss-distributions/screen, patchlevel.h.
test("the screen that macOS ships is asked no query, and the fix is named", async () => {
  await using sandbox = new Sandbox();
  const { place, machine, calls } = await simulate(sandbox, {
    hosts: ["SCREEN"],
    env: { STY: `${HOST}.work`, WINDOW: "0" },
    replies: ({ command }) =>
      command[1] === "-v" && { outcome: "failed", stdout: "Screen version 4.00.03 (FAU) 23-Oct-06\r\n" },
    sends: () => [],
  });
  const { spot } = await locate(place, machine);
  expect([spot.keyboard, spot.keyboardFix]).toEqual([undefined, expect.stringContaining("brew install screen")]);
  expect(await whyNotInFront(place, machine)).toContain("too old");
  expect(calls.flatMap(({ command }) => command)).not.toContain("-Q");
});

test("iTerm2's screen is its last rows, though it hands over all its scrollback", async () => {
  await using sandbox = new Sandbox();
  const replies = ({ input }) => input?.includes("rows of aSession") && "ok2\nlong ago\nfirst row\nlast row\n";
  const { place, machine } = await simulate(sandbox, { ...SIMULATED.iTerm2, replies });
  expect(await (await locate(place, machine)).spot.keyboard.read()).toBe("first row\nlast row");
});

test("a lone tab of Ghostty 1.3.1, which knows no tty, still counts as in front after a click", async () => {
  await using sandbox = new Sandbox();
  const noTty = { outcome: "failed", stderr: "execution error: The variable tty is not defined. (-2753)" };
  const replies = ({ input }) => input && (input.includes('return "ok"') ? "ok" : noTty);
  const { place, machine, processes } = await focusIn(sandbox, "Ghostty", { replies });
  expect(await isInFront(place, machine)).toBe(true);
  processes.add(555, { parent: HOST, tty: "/dev/ttys009" });
  expect(await isInFront(place, machine)).toBe(false);
});

test.each(["iTerm2", "Terminal"])("%s's window is held by its id before it is restored", async (name) => {
  await using sandbox = new Sandbox();
  const { calls } = await focusIn(sandbox, name);
  expect(calls[0].input).toMatch(/set aWindow to window id .*set miniaturized of aWindow/s);
});

test.each([
  ["iTerm2", null],
  ["Ghostty", null],
  ["VS Code", null],
  ["Alacritty", HOST],
  ["macOS app", HOST],
])("a click on a session in %s activates the app first only if Beckon cannot pick the window", async (name, pid) => {
  await using sandbox = new Sandbox();
  const { machine, place } = await simulate(sandbox, SIMULATED[name]);
  const session = { state: "done", process: place.lineage[0], details: { terminal: place.env } };
  expect(await appToActivate(machine, session)).toBe(pid);
});

test("the reason why a pane is not in front names the layer, and another app in front costs no command", async () => {
  await using sandbox = new Sandbox();
  const presence = () => ({ frontmostPid: 1, away: false });
  const kitty = await simulate(sandbox, SIMULATED["kitty on macOS"]);
  expect(await whyNotInFront(kitty.place, { ...kitty.machine, presence })).toBe("kitty is not the app in front");
  expect(kitty.calls).toEqual([]);

  const { place, machine } = await simulate(sandbox, { ...SIMULATED.iTerm2, ...tmuxInIterm("ok") });
  expect(await whyNotInFront(place, machine)).toBe("no client of tmux shows its pane");
  const zellij = await focusIn(sandbox, "Zellij");
  expect(await whyNotInFront(zellij.place, { ...zellij.machine, presence })).toBe(
    "Zellij shows its pane, but Ghostty is not the app in front",
  );
});

test("tmux in control mode has iTerm2 raised, and never selects the gateway's tab", async () => {
  await using sandbox = new Sandbox();
  const { result, commands } = await focusIn(sandbox, "iTerm2", tmuxInIterm("ok", 1));
  expect(result).toEqual({ precision: "app", terminals: ["tmux", "iTerm2"], hint: null });
  expect(commands.filter(([program]) => program !== "tmux")).toEqual([["open", "-a", "/Applications/iTerm.app"]]);
});

test.each([
  ["has no paste command", { hasPaste: false }, ["press", "read"], "Update cmux"],
  ["keeps outsiders from its socket", { automation: false }, [], "Automation mode"],
])("a cmux that %s is offered only what it can do", async (_case, setUp, parts, fix) => {
  await using sandbox = new Sandbox();
  const { result, place, machine } = await focusIn(sandbox, "cmux", {
    replies: cmuxCli({ ...CMUX_SURFACES, ...setUp }),
  });
  const { keyboard = {}, keyboardFix } = (await locate(place, machine)).spot;
  expect([result.precision, Object.keys(keyboard).sort()]).toEqual(["pane", parts]);
  expect(keyboardFix).toContain(fix);
});

test("cmux presses a key with a modifier as one key", async () => {
  await using sandbox = new Sandbox();
  const { place, machine, keys } = await simulate(sandbox, SIMULATED.cmux);
  const { keyboard } = (await locate(place, machine)).spot;
  await keyboard.send("go", 0, "S-Enter");
  for (const key of ["C-c", "2"]) await keyboard.press(key);
  expect(keys()).toBe("\x1b[200~go\x1b[201~\x1b[13;2u\x032");
});

test("Zed is asked for all the folders of the window that has the session, and never for a closed project", async () => {
  await using sandbox = new Sandbox();
  const closed = await focusIn(sandbox, "Zed", { prepare: () => sandbox.write("shop/.git/HEAD", "") });
  expect([closed.result.precision, closed.commands]).toEqual(["app", [["open", "-a", "/Applications/Zed.app"]]]);

  const prepare = () => zedWorkspaces(sandbox, { open: [["blog"], ["api", "shop"]], closed: [["shop/src"]] });
  const { commands } = await focusIn(sandbox, "Zed", { prepare });
  expect(commands[0].slice(3)).toEqual([sandbox.path("api"), sandbox.path("shop")]);
});

test("on Linux, Zed's command is found under a distribution's name for it", async () => {
  await using sandbox = new Sandbox();
  const { result, commands } = await focusIn(sandbox, "Zed", {
    platform: "linux",
    hosts: ["zed-editor"],
    prepare: () => zedWorkspaces(sandbox, { open: [["shop"]] }, ".local/share/zed"),
    replies: ({ command }) => command[0] !== "zedit" && { outcome: "missing" },
  });
  expect([result.precision, commands.at(-1)]).toEqual(["window", ["zedit", sandbox.path("shop")]]);
});

test("a JetBrains IDE is asked only for a project that its running version has open", async () => {
  await using sandbox = new Sandbox();
  const settings = "Library/Application Support/JetBrains";
  sandbox.write("R&D/worktree/.idea/misc.xml", "");
  jetbrainsProjects(sandbox, { open: ["R&D"], closed: ["R&D/worktree"] });
  utimesSync(jetbrainsProjects(sandbox, { open: ["R&D/worktree"] }, `${settings}/PyCharm2025.1`), 0, 0);
  jetbrainsProjects(sandbox, { open: ["R&D/worktree"] }, `${settings}/GoLand2026.2`);
  const { place, machine, calls } = await simulate(sandbox, { ...SIMULATED.JetBrains, prepare: undefined });
  await focusPlace({ ...place, cwd: sandbox.path("R&D/worktree") }, machine);
  expect(calls[0].command.at(-1)).toBe(sandbox.path("R&D"));
});

test("a window with several tabs is not claimed for the session", async () => {
  await using sandbox = new Sandbox();
  const { result } = await focusIn(
    sandbox,
    "macOS app",
    { platform: "linux", hosts: ["konsole"], env: { DISPLAY: ":0" }, replies: () => "42" },
    (processes) => processes.add(555, { parent: HOST, tty: "/dev/pts/9" }),
  );
  expect(result).toMatchObject({ precision: "window", hint: expect.stringContaining("tab") });
});

test("an X11 window that did not become the active one is not reported as reached", async () => {
  await using sandbox = new Sandbox();
  const replies = ({ command }) => (command[1] === "getactivewindow" ? "7" : "42");
  const host = { platform: "linux", hosts: ["xterm"], env: { DISPLAY: ":0" }, replies };
  expect((await focusIn(sandbox, "macOS app", host)).result.precision).toBe("none");
});
