import { describe, expect, test } from "bun:test";
import { Sandbox } from "../harness/sandbox";
import { Tmux } from "../harness/tmux";
import { describeWith } from "../harness/tools";
import { until } from "../harness/wait";

const sessionIn = (sandbox, state) =>
  until(`a session that is ${state}`, async () =>
    (await sandbox.sessions()).find((session) => session.state === state),
  );

describe("run", () => {
  test("passes input, output and the exit code through, with or without a daemon", async () => {
    await using sandbox = new Sandbox();
    const command = [sandbox.binary, "run", "--", "sh", "-c", 'cat; echo "$1" >&2; exit 3', "sh", "--json"];
    const expected = { code: 3, stdout: "in", stderr: "--json\n" };
    expect(await sandbox.run(command, { input: "in" })).toEqual(expected);
    await sandbox.startDaemon();
    expect(await sandbox.run(command, { input: "in" })).toEqual(expected);
    expect((await sessionIn(sandbox, "error")).error).toStartWith("Exited with 3");
  });

  test("exits with 127 when there is no such program", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    expect((await sandbox.beckon("run", "no-such-program")).code).toBe(127);
  });

  test("passes a signal on, and ends by it too", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const running = sandbox.spawn([sandbox.binary, "run", "--name", "Build", "sleep", "600"]);
    expect((await sessionIn(sandbox, "working")).title).toBe("Build");
    running.kill("SIGTERM");
    await running.exited;
    expect([running.signalCode, (await sessionIn(sandbox, "error")).error]).toEqual([
      "SIGTERM",
      expect.stringContaining("SIGTERM"),
    ]);
  });
});

describeWith(["tmux"], "run in a terminal", () => {
  test("the command keeps the terminal and gets Ctrl-C once", async () => {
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
    await sessionIn(sandbox, "done");
    expect(sandbox.read("signals")).toBe("ready\nint\n");
  });

  test("the finished session leads back to its pane", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const tmux = new Tmux(sandbox);
    const pane = await tmux.open("new-session", "bash", "--norc");
    await tmux.run("send-keys", "-t", pane.id, `${sandbox.binary} run true`, "Enter");
    const { id, pid } = await sessionIn(sandbox, "done");
    expect(pid).toBe(pane.pid);
    expect((await sandbox.json("focus", id)).terminals).toEqual(["tmux"]);
  });
});
