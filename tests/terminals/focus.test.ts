import { expect, test } from "bun:test";
import { Desktop, X11_PROGRAMS } from "../harness/desktop";
import { FakeAgent } from "../harness/fake-agent";
import { Sandbox } from "../harness/sandbox";
import { Tmux } from "../harness/tmux";
import { describeLinux, describeWith } from "../harness/tools";
import { until } from "../harness/wait";

const IDLE = ["sleep", "600"];

/** An agent that is the process of a tmux pane. */
function agentIn(sandbox, tmux, pane, name = "one") {
  const env = { TMUX: `${tmux.socket},1,0`, TMUX_PANE: pane.id };
  return new FakeAgent(sandbox, name, { pid: pane.pid, env, project: name });
}

describeWith(["tmux"], "focus in tmux", () => {
  test("it switches session, window and pane, and marks the session seen", async () => {
    await using sandbox = new Sandbox();
    const tmux = new Tmux(sandbox, "odd, name");
    await tmux.open("new-session", "-s", "here", ...IDLE);
    await tmux.open("new-session", "-s", "there; and #{more}", ...IDLE);
    const window = await tmux.open("new-window", "-t", "$1:", ...IDLE);
    const pane = await tmux.open("split-window", "-t", window.id, ...IDLE);
    const client = await tmux.attach("here");
    await sandbox.startDaemon();
    const agent = agentIn(sandbox, tmux, pane);
    await agent.finish();
    await agent.reaches("done");

    expect(await sandbox.json("focus", "one")).toMatchObject({ precision: "pane", terminals: ["tmux"], hint: null });
    expect(await tmux.shown()).toEqual({ [client.pid]: pane.id });
    await agent.reaches("idle");
  });

  test("of several clients it moves the one that is already in that session", async () => {
    await using sandbox = new Sandbox();
    const tmux = new Tmux(sandbox);
    await tmux.open("new-session", "-s", "agents", ...IDLE);
    const pane = await tmux.open("new-window", "-t", "agents:", ...IDLE);
    const mail = await tmux.open("new-session", "-s", "mail", ...IDLE);
    const [near, far] = [await tmux.attach("agents"), await tmux.attach("mail")];
    await sandbox.startDaemon();
    await agentIn(sandbox, tmux, pane).ask();
    await sandbox.reaches("claude:one", "approval");

    await sandbox.json("focus");
    expect(await tmux.shown()).toEqual({ [near.pid]: pane.id, [far.pid]: mail.id });
  });

  test("with no name it goes to the session that needs you most", async () => {
    await using sandbox = new Sandbox();
    const tmux = new Tmux(sandbox);
    await tmux.open("new-session", "-s", "main", ...IDLE);
    await tmux.attach("main");
    await sandbox.startDaemon();
    expect(await sandbox.beckon("focus")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("No session needs you"),
    });

    for (const [name, act] of [
      ["finished", "finish"],
      ["first", "ask"],
      ["second", "ask"],
    ]) {
      await agentIn(sandbox, tmux, await tmux.open("new-window", ...IDLE), name)[act]();
    }
    await sandbox.reaches("claude:second", "approval");
    expect(await sandbox.json("focus")).toMatchObject({ session: "claude:first", precision: "pane" });
  });

  test("detached, it selects the pane and says how to attach", async () => {
    await using sandbox = new Sandbox();
    const tmux = new Tmux(sandbox);
    await tmux.open("new-session", ...IDLE);
    const pane = await tmux.open("new-window", ...IDLE);
    await sandbox.startDaemon();
    await agentIn(sandbox, tmux, pane).finish();
    await sandbox.reaches("claude:one", "done");

    const hint = expect.stringContaining(`tmux -S ${tmux.socket} attach -t ${pane.id}`);
    expect(await sandbox.json("focus")).toMatchObject({ precision: "none", hint });
    expect(await tmux.run("display", "-p", "#{pane_id}")).toBe(pane.id);
    expect(await sandbox.sessions()).toMatchObject([{ state: "done" }]);
  });

  test("a session from before the hooks is found by its process alone", async () => {
    await using sandbox = new Sandbox();
    const tmux = new Tmux(sandbox);
    await tmux.open("new-session", "-s", "main", ...IDLE);
    // macOS hides the environment of its own programs, such as sleep.
    const pane = await tmux.open("new-window", process.execPath, "-e", "await Bun.sleep(600_000)");
    const client = await tmux.attach("main");
    agentIn(sandbox, tmux, pane).register({ status: "waiting", waitingFor: "permission prompt" });
    await sandbox.startDaemon();

    expect(await sandbox.json("focus")).toMatchObject({ precision: "pane" });
    expect(await tmux.shown()).toEqual({ [client.pid]: pane.id });
  });

  test("a pane that was only inherited from the environment is not selected", async () => {
    await using sandbox = new Sandbox();
    const tmux = new Tmux(sandbox);
    const first = await tmux.open("new-session", "-s", "main", ...IDLE);
    const other = await tmux.open("new-window", ...IDLE);
    const client = await tmux.attach("main");
    await sandbox.startDaemon();
    const agent = new FakeAgent(sandbox, "one", { env: { TMUX: `${tmux.socket},1,0`, TMUX_PANE: other.id } });
    await agent.ask();
    await agent.reaches("approval");

    expect(await sandbox.beckon("focus", "--json")).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('"precision":"none"'),
    });
    expect(await tmux.shown()).toEqual({ [client.pid]: first.id });
  });
});

describeLinux(["tmux", ...X11_PROGRAMS], "focus on X11", () => {
  test("it raises the window of an agent that runs in no multiplexer", async () => {
    await using sandbox = new Sandbox();
    const desktop = await Desktop.start(sandbox);
    const terminal = await desktop.xterm(["sh", "-c", "echo $$ >pid; exec sleep 600"]);
    const other = await desktop.xterm(IDLE);
    await sandbox.startDaemon();
    const pid = Number(await until("the agent's pid", () => sandbox.read("pid")));
    await new FakeAgent(sandbox, "one", { pid, env: { WINDOWID: other.id } }).ask();
    await sandbox.reaches("claude:one", "approval");

    expect(await sandbox.json("focus")).toMatchObject({ precision: "window", terminals: ["X11"] });
    expect(await desktop.activeWindow()).toBe(terminal.id);
  });

  test("only a pane whose window is in front too is spared its alert, and going there counts as seen", async () => {
    await using sandbox = new Sandbox();
    const desktop = await Desktop.start(sandbox);
    const tmux = new Tmux(sandbox);
    const pane = await tmux.open("new-session", ...IDLE);
    const terminal = await desktop.xterm([...tmux.command, "attach"]);
    await until("the client", async () => Object.keys(await tmux.shown()).length);
    await sandbox.startDaemon();
    const agent = agentIn(sandbox, tmux, pane);

    await agent.ask();
    await until("the verdict", async () => (await sandbox.beckon("explain", "one")).stdout.includes("alert"));
    expect((await sandbox.beckon("explain", "one")).stdout).toContain("no alert: its pane was in front");

    await desktop.xterm(IDLE);
    await agent.finish();
    await until("the alert", async () => (await sandbox.events("alert")).length);
    expect(await sandbox.events("alert")).toMatchObject([{ state: "done" }]);
    await desktop.activate(terminal.id);
    await agent.reaches("idle");
  });
});
