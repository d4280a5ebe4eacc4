import { describe, expect, test } from "bun:test";
import { OWN_STATES } from "../../src/core/model/session";
import { Sandbox } from "../harness/sandbox";
import { Tmux } from "../harness/tmux";
import { describeWith } from "../harness/tools";
import { until } from "../harness/wait";

const notify = (sandbox, state, ...more) =>
  sandbox.json("notify", "--agent", "deploy", "--session", "a/b: c", "--state", state, ...more);
const only = (sandbox, state) =>
  until(`a session that is ${state}`, async () =>
    (await sandbox.sessions()).find((session) => session.state === state),
  );

describe("notify", () => {
  test("takes every state, alerts once for a wait that is repeated, and can start again after its end", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    for (const state of [...OWN_STATES, "working"])
      expect((await notify(sandbox, state)).session).toMatchObject({ id: "deploy:a/b: c", state });
    const before = (await sandbox.events("alert")).length;
    const { session } = await notify(sandbox, "approval", "--message", "Ship it?");
    await until("the alert", async () => (await sandbox.events("alert")).length > before);
    expect((await notify(sandbox, "approval", "--message", "Ship it?")).session.request).toEqual(session.request);
    expect(session).toMatchObject({ request: { summary: "Ship it?" }, can: [] });
    await notify(sandbox, "done", "--message", "Shipped.");
    expect((await sandbox.json("seen", session.id)).session).toMatchObject({ state: "idle", lastReply: "Shipped." });
    expect((await sandbox.events("alert")).filter(({ request }) => request?.summary === "Ship it?")).toHaveLength(1);
  });

  test("a session ends with its process, or when it expires", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const child = sandbox.spawn(["sleep", "600"]);
    await notify(sandbox, "working", "--pid", String(child.pid));
    expect((await notify(sandbox, "error")).session.pid).toBe(child.pid);
    child.kill();
    await only(sandbox, "ended");
    expect((await notify(sandbox, "working", "--expires", "1s")).session).toMatchObject({
      state: "working",
      pid: null,
    });
    await only(sandbox, "ended");
  });

  test.each([
    ["--state", "busy"],
    ["--agent", "a:b"],
    ["--session", ""],
    ["--pid", "4000000"],
    ["--expires", "soon"],
  ])("%s %p is wrong usage", async (...flag) => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    expect((await sandbox.beckon("notify", "--agent", "a", "--session", "b", "--state", "done", ...flag)).code).toBe(2);
    expect(await sandbox.sessions()).toEqual([]);
  });
});

describe("run", () => {
  test("passes input, output and the exit code through, with or without a daemon", async () => {
    await using sandbox = new Sandbox();
    const command = [sandbox.binary, "run", "--", "sh", "-c", 'cat; echo "$1" >&2; exit 3', "sh", "--json"];
    const expected = { code: 3, stdout: "in", stderr: "--json\n" };
    expect(await sandbox.run(command, { input: "in" })).toEqual(expected);
    await sandbox.startDaemon();
    expect(await sandbox.run(command, { input: "in" })).toEqual(expected);
    expect((await only(sandbox, "error")).error).toStartWith("Exited with 3");
    expect((await sandbox.beckon("run", "no-such-program")).code).toBe(127);
  });

  test("passes a signal on, and ends by it too", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const running = sandbox.spawn([sandbox.binary, "run", "--name", "Build", "sleep", "600"]);
    expect((await only(sandbox, "working")).title).toBe("Build");
    running.kill("SIGTERM");
    await running.exited;
    expect([running.signalCode, (await only(sandbox, "error")).error]).toEqual([
      "SIGTERM",
      expect.stringContaining("SIGTERM"),
    ]);
  });
});

describeWith(["tmux"], "run in a terminal", () => {
  test("keeps the terminal, gets Ctrl-C once, and its result leads back to the pane", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const tmux = new Tmux(sandbox);
    const pane = await tmux.open("new-session", "bash", "--norc");
    const script = sandbox.program(
      "job",
      "trap 'echo int >>~/signals' INT; [ -t 0 ] && [ -t 1 ] && echo ready >~/signals; until [ -e ~/go ]; do sleep 0.05; done",
    );
    await tmux.run("send-keys", "-t", pane.id, `${sandbox.binary} run ${script}`, "Enter");
    await until("the job", () => sandbox.read("signals"));
    await tmux.run("send-keys", "-t", pane.id, "C-c");
    await until("the signal", () => sandbox.read("signals").includes("int"));
    await Bun.sleep(300);
    sandbox.write("go", "");
    const { id, pid } = await only(sandbox, "done");
    expect([sandbox.read("signals"), pid]).toEqual(["ready\nint\n", pane.pid]);
    expect((await sandbox.json("focus", id)).terminals).toEqual(["tmux"]);
  });
});
