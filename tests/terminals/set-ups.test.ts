// Real terminals in the set-ups where Beckon can do less than usual, or has to take another way.
import { expect, test } from "bun:test";
import { copyFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { focusPlace, layersOf, locate, whyNotInFront } from "../../src/terminals/chain";
import { openTab } from "../../src/terminals/new-tab";
import { placeOf } from "../../src/terminals/place";
import { FakeAgent } from "../harness/fake-agent";
import { Sandbox } from "../harness/sandbox";
import { Sway } from "../harness/sway";
import { Tmux } from "../harness/tmux";
import { condaProgram, describeLinux } from "../harness/tools";
import { until } from "../harness/wait";
import { agent, IDLE, REAL, realMachine, startReal } from "./real";

async function agentsPlace(sandbox, machine) {
  return placeOf(Number(await until("the agent", () => sandbox.read("pid"))), machine);
}

describeLinux(REAL["current tmux"].needs, "tmux", () => {
  test("a server whose program an upgrade has replaced is still reached", async () => {
    await using sandbox = new Sandbox();
    const program = sandbox.write("old/tmux", "", 0o755);
    copyFileSync(Bun.which("tmux"), program);
    const tmux = new Tmux(sandbox, "tmux", program);
    await tmux.open("new-session", ...agent(sandbox));
    rmSync(program);
    sandbox.write(program, `#!/bin/sh\nexec ${Bun.which("tmux")} "$@"\n`, 0o755);
    const real = realMachine(sandbox);
    const withoutTmux = (command, options) => real.run(command[0] === "tmux" ? ["no-tmux"] : command, options);
    const machine = { ...real, run: withoutTmux };
    const { spot } = await locate(await agentsPlace(sandbox, machine), machine);
    expect(await spot.keyboard.read()).toContain("a draft");
  });

  test("the command to attach names the server's own program", async () => {
    await using sandbox = new Sandbox();
    await new Tmux(sandbox, "tmux", condaProgram("tmux")).open("new-session", ...agent(sandbox));
    const machine = realMachine(sandbox);
    const { hint } = await focusPlace(await agentsPlace(sandbox, machine), machine);
    expect(hint).toMatch(/Attach with: \/\S+\/programs\/bin\/tmux -S /);
  });

  test("a detached session starts on the usual server, though the tmux on the PATH is older", async () => {
    await using sandbox = new Sandbox();
    const current = condaProgram("tmux");
    await sandbox.output([current, "-f", "/dev/null", "new-session", "-d", ...IDLE]);
    sandbox.defer(() => sandbox.run([current, "kill-server"]));
    const { attach } = await openTab(IDLE, { places: [], needsWindow: false, env: sandbox.env }, realMachine(sandbox));
    expect(attach).toMatch(/^\/\S+\/programs\/bin\/tmux attach -t beckon-/);
    expect(await sandbox.output([current, "list-sessions"])).toContain(attach.split(" ").at(-1));
  });

  test("a server that cannot be reached is named as the cause of a refusal", async () => {
    await using sandbox = new Sandbox();
    const tmux = new Tmux(sandbox);
    const pane = await tmux.open("new-session", ...IDLE);
    const server = Number(await tmux.run("display", "-p", "#{pid}"));
    sandbox.defer(() => process.kill(server));
    rmSync(tmux.socket);
    await sandbox.startDaemon();
    await new FakeAgent(sandbox, "one", { pid: pane.pid }).ask();
    await sandbox.reaches("claude:one", "approval");
    const { stderr } = await sandbox.beckon("peek", "one");
    expect(stderr).toContain("tmux could not be reached");
    expect(stderr).not.toContain("inside tmux");
  });

  test("a nested client that is its pane's own command leads on to the outer tmux and its window", async () => {
    await using sandbox = new Sandbox();
    const sway = await Sway.start(sandbox);
    const [inner, outer] = [new Tmux(sandbox, "inner"), new Tmux(sandbox, "the outer")];
    await inner.open("new-session", ...agent(sandbox));
    await outer.open("new-session", ...IDLE);
    const pane = await outer.open("new-window", "env", "TMUX=", ...inner.command, "attach");
    const window = await sway.openWindow(["foot", ...outer.command, "attach"]);
    await sway.openWindow(["foot", ...IDLE]);
    for (const tmux of [inner, outer]) await until("the client", async () => Object.keys(await tmux.shown()).length);
    const machine = realMachine(sandbox);

    const result = await focusPlace(await agentsPlace(sandbox, machine), machine);
    expect(result).toEqual({ precision: "pane", terminals: ["tmux", "tmux", "sway"], hint: null });
    expect([Object.values(await outer.shown()), await sway.activeWindow()]).toEqual([[pane.id], window.id]);
  });

  test("a pane inside a detached tmux is not reported as reached", async () => {
    await using sandbox = new Sandbox();
    const [inner, outer] = [new Tmux(sandbox, "inner"), new Tmux(sandbox, "outer")];
    await inner.open("new-session", ...agent(sandbox));
    await outer.open("new-session", "env", "TMUX=", ...inner.command, "attach");
    await until("the client", async () => Object.keys(await inner.shown()).length);
    const machine = realMachine(sandbox);
    const result = await focusPlace(await agentsPlace(sandbox, machine), machine);
    expect(result).toMatchObject({ precision: "none", hint: expect.stringContaining("detached") });
  });

  test("the window of a client in control mode is not taken for the pane", async () => {
    await using sandbox = new Sandbox();
    const sway = await Sway.start(sandbox);
    const tmux = new Tmux(sandbox);
    await tmux.open("new-session", ...IDLE);
    const pane = await tmux.open("new-window", ...agent(sandbox));
    await sway.openWindow(["foot", ...tmux.command, "-CC", "attach"]);
    await until("the client", async () => Object.keys(await tmux.shown()).length);
    const machine = realMachine(sandbox);
    const place = await agentsPlace(sandbox, machine);

    expect(await focusPlace(place, machine)).toMatchObject({ precision: "app", hint: null });
    expect(Object.values(await tmux.shown())).toEqual([pane.id]);
    expect(await whyNotInFront(place, machine)).toBe("no client of tmux shows its pane");
  });
});

describeLinux(REAL["Zellij 0.43"].needs, "Zellij before 0.44", () => {
  test("it is offered nothing that it cannot do, and every surface names the update", async () => {
    await using sandbox = new Sandbox();
    const { place, action } = await startReal(sandbox, REAL["Zellij 0.43"]);
    await action("new-tab");
    await until("the new tab", async () => !(await action("list-clients")).includes("terminal_0 "));
    await sandbox.startDaemon();
    await new FakeAgent(sandbox, "one", { pid: place.lineage[0].pid, env: place.env }).finish();
    await sandbox.reaches("claude:one", "done");
    const update = expect.stringContaining("Zellij 0.43.1 does not let Beckon choose a pane");

    await until("its abilities", async () => !(await sandbox.sessions())[0].can.includes("keys"));
    expect(await sandbox.beckon("peek", "one")).toMatchObject({ code: 1, stderr: update });
    expect(await sandbox.json("focus", "one")).toMatchObject({ precision: "window", hint: update });
    expect(await sandbox.sessions()).toMatchObject([{ state: "done" }]);
    expect((await sandbox.beckon("doctor")).stdout).toEqual(update);
  });
});

/** sway without its socket is, to Beckon, any other Wayland desktop. */
async function otherWayland(sandbox) {
  const sway = await Sway.start(sandbox);
  delete sandbox.env.SWAYSOCK;
  // Such a desktop also offers X11, where the terminal has no window.
  sandbox.env.DISPLAY = ":99";
  return sway;
}

describeLinux([...REAL.foot.needs, "tmux", "kitty"], "a Wayland desktop other than sway", () => {
  const limit = expect.stringContaining("This Wayland desktop does not let Beckon raise a window");

  test("focus and the check of terminals state the limit, also from inside tmux", async () => {
    await using sandbox = new Sandbox();
    const sway = await otherWayland(sandbox);
    const tmux = new Tmux(sandbox);
    await tmux.open("new-session", ...agent(sandbox));
    await sway.openWindow(["foot", ...tmux.command, "attach"]);
    await until("the client", async () => Object.keys(await tmux.shown()).length);
    const machine = realMachine(sandbox);
    const place = await agentsPlace(sandbox, machine);

    expect(await focusPlace(place, machine)).toEqual({
      precision: "none",
      terminals: ["tmux", "Wayland"],
      hint: limit,
    });
    expect(await layersOf(place, machine)).toEqual([
      { name: "tmux", problem: null },
      { name: "Wayland", problem: limit },
    ]);
  });

  test("a new window opens by the terminal's name alone", async () => {
    await using sandbox = new Sandbox();
    const sway = await otherWayland(sandbox);
    await sway.openWindow(["foot", ...agent(sandbox)]);
    const machine = realMachine(sandbox);
    const opened = await openTab(IDLE, { places: [await agentsPlace(sandbox, machine)], needsWindow: true }, machine);
    expect(opened.attach).toBeNull();
    await until("the second window", async () => (await sway.windows()).length === 2);
  });

  test("kitty's pane counts as reached only if its window did come forward", async () => {
    await using sandbox = new Sandbox();
    const desktop = { start: otherWayland, terminal: REAL.foot.desktop.terminal };
    const { place, machine, landed } = await startReal(sandbox, { ...REAL.kitty, desktop });
    expect(await focusPlace(place, machine)).toMatchObject({
      precision: "none",
      hint: expect.stringContaining("raise"),
    });
    expect(await landed()).toBe(false);
  });
});

describeLinux([...REAL.foot.needs, "tmux"], "a terminal that does not start", () => {
  test("gives way to tmux", async () => {
    await using sandbox = new Sandbox();
    const { place, machine } = await startReal(sandbox, REAL.foot);
    rmSync(join(sandbox.tmp, sandbox.env.WAYLAND_DISPLAY));
    sandbox.defer(() => sandbox.run(["tmux", "kill-server"]));
    const opened = await openTab(IDLE, { places: [place], needsWindow: true, env: sandbox.env }, machine);
    expect(opened).toEqual({ terminal: "tmux", attach: expect.stringContaining("tmux attach") });
  });
});
