import { expect, test } from "bun:test";
import { symlinkSync } from "node:fs";
import { FakeAgent } from "../harness/fake-agent";
import { Sandbox } from "../harness/sandbox";
import { Tmux } from "../harness/tmux";
import { describeWith } from "../harness/tools";
import { until } from "../harness/wait";
import { agentInTmux, printAtLogin, runningMachineFor } from "./machine";

const SHELLS = process.env.BECKON_LIVE === "all" ? ["sh", "bash", "fish", "tcsh"] : ["fish"];
const stateOf = async (sandbox, { id }) => (await sandbox.sessions()).find((session) => session.id === id).state;

/** Leaves a finished session in tmux on the host, and a tmux on this machine with a client attached. */
async function tmuxOnBoth(here, there, socket = "tmux") {
  await here.startDaemon();
  await here.json("hosts", "add", "build");
  const [near, far] = [new Tmux(here), new Tmux(there, socket)];
  const [local, remote] = [await agentInTmux(here, near, "local"), await agentInTmux(there, far, "remote")];
  await near.attach("work");
  await far.run("select-window", "-t", "work:0");
  await remote.agent.hook("Stop");
  await here.reaches(remote.agent.id, "done");
  return { near, far, local, remote };
}

/** Leaves a finished session on the host, in an ssh session that has a window of the tmux `near`. */
async function agentOverSsh(here, there, near, name) {
  const pane = await near.open("new-window", "ssh", "-t", "build", `echo $$ >${name}; exec sleep 600`);
  const agent = new FakeAgent(there, name, { pid: Number(await until("the login", () => there.read(name))) });
  await agent.prompt();
  await agent.hook("Stop");
  await here.reaches(agent.id, "done");
  return { pane, agent };
}

describeWith(["sshd", "ssh", "tmux", ...SHELLS], "focus on a host's session", () => {
  test.each(SHELLS)(
    "under %s, it opens an ssh session that attaches, and later finds that among others",
    async (shell) => {
      await using here = new Sandbox();
      await using there = await runningMachineFor(here, "build", {
        shell,
        barePath: true,
        config: ["RemoteCommand /bin/sleep 600"],
      });
      printAtLogin(there, "Welcome");
      const { near, far, local, remote } = await tmuxOnBoth(here, there, "it's a socket!");
      const arrived = { precision: "pane", terminals: ["tmux", "ssh", "tmux"] };
      expect(await here.json("focus", "remote")).toMatchObject(arrived);
      expect(Object.values(await far.shown())).toEqual([remote.id]);
      await here.reaches(remote.agent.id, "idle");

      await near.open("new-window", "ssh", "-t", "build");
      await near.run("select-window", "-t", local.id);
      expect(await here.json("focus", "remote")).toMatchObject(arrived);
      expect(await near.run("list-windows", "-F", "#{window_active}")).toBe("0\n0\n1\n0");
    },
  );

  test("a client on the host itself is not taken for this machine's, and a tab that fails leaves the reply unseen", async () => {
    await using here = new Sandbox();
    await using there = await runningMachineFor(here, "build");
    const { far, remote } = await tmuxOnBoth(here, there);
    await far.attach("work");
    const ssh = here.read(`${here.bin}/ssh`).split("\n")[1];
    here.program("ssh", ssh.replace("ssh -F", "ssh -o 'ProxyCommand=sleep 1' -F"));
    expect(await here.post("/v1/sessions/remote/focus")).toMatchObject({
      precision: "none",
      hint: expect.stringContaining("did not reach"),
    });
    expect(await stateOf(there, remote.agent)).toBe("done");

    here.program("ssh", ssh);
    expect(await here.json("focus", "remote")).toMatchObject({ precision: "pane" });
    expect(Object.values(await far.shown())).toEqual([remote.id, remote.id]);
    await there.reaches(remote.agent.id, "idle");
  });

  test("an agent that runs straight in an ssh session is focused in that session's pane", async () => {
    await using here = new Sandbox();
    await using there = await runningMachineFor(here, "build");
    const { near } = await tmuxOnBoth(here, there);
    const first = await agentOverSsh(here, there, near, "first");
    await agentOverSsh(here, there, near, "second");
    expect(await here.json("focus", "first")).toMatchObject({ precision: "pane", terminals: ["ssh", "tmux"] });
    expect(Object.values(await near.shown())).toEqual([first.pane.id]);
    await there.reaches(first.agent.id, "idle");
  });

  test("an ssh session that shows something else is raised, and the reply stays unseen", async () => {
    await using here = new Sandbox();
    await using there = await runningMachineFor(here, "build");
    const { near } = await tmuxOnBoth(here, there);
    for (const name of ["first", "second"]) await agentOverSsh(here, there, near, name);
    const elsewhere = new FakeAgent(there, "elsewhere");
    await elsewhere.prompt();
    await elsewhere.hook("Stop");
    await here.reaches(elsewhere.id, "done");
    expect(await here.json("focus", "elsewhere")).toMatchObject({
      precision: "app",
      hint: expect.stringContaining("cannot tell"),
    });
    expect(await stateOf(there, elsewhere)).toBe("done");
  });

  test("the host names the whole path of its tmux, which the PATH of ssh may lack", async () => {
    await using there = new Sandbox();
    symlinkSync(Bun.which("tmux"), `${there.bin}/tmux`);
    await there.startDaemon();
    const far = new Tmux(there);
    const { id } = await agentInTmux(there, far, "remote");
    expect(await there.post("/v1/sessions/remote/select")).toMatchObject({
      attach: `${there.bin}/tmux -S ${far.socket} attach -t ${id}`,
      ports: [],
    });
  });
});
