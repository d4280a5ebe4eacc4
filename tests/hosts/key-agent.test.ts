import { expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { Sandbox } from "../harness/sandbox";
import { describeLinux } from "../harness/tools";
import { until } from "../harness/wait";
import { runningMachineFor } from "./machine";

/** Stands for a shell that has started an ssh agent of its own, which holds `key` if one is given. */
async function shellWith(here, name, key) {
  const env = { SSH_AUTH_SOCK: `${here.tmp}/${name}` };
  const agent = here.spawn(["ssh-agent", "-D", "-a", env.SSH_AUTH_SOCK]);
  await until("the agent", async () => (await here.run(["ssh-add", "-l"], { env })).code === 1);
  if (key) await here.output(["ssh-add", key], { env });
  return {
    socket: env.SSH_AUTH_SOCK,
    json: async (...args) => JSON.parse(await here.output([here.binary, ...args, "--json"], { env })),
    async end() {
      agent.kill();
      await until("the agent to end", () => !existsSync(env.SSH_AUTH_SOCK));
    },
  };
}

describeLinux(["sshd", "ssh", "ssh-agent"], "a host whose key is only in a shell's agent", () => {
  test("a daemon that knows of no ssh agent says so", async () => {
    await using here = new Sandbox();
    await using _there = await runningMachineFor(here, "build", { keyInAgent: true });
    await here.startDaemon();
    const refused = await here.post("/v1/hosts", { name: "build", destination: "build" });
    expect(refused.error.message).toMatch(/Permission denied.*knows of no ssh agent.*IdentityAgent/);
  });

  test("a daemon without SSH_AUTH_SOCK reaches it, also after a restart and with a new agent", async () => {
    await using here = new Sandbox();
    await using there = await runningMachineFor(here, "build", { keyInAgent: true });
    let daemon = await here.startDaemon();
    async function restart() {
      daemon.kill();
      await daemon.exited;
      daemon = await here.startDaemon();
      return until("the first try", async () =>
        (await here.json("hosts")).hosts.find(({ status }) => status !== "connecting"),
      );
    }

    const first = await shellWith(here, "first", there.userKey);
    expect((await first.json("hosts", "add", "build")).hosts).toMatchObject([{ status: "connected" }]);
    const empty = await shellWith(here, "empty");
    await empty.json("hosts");
    expect(await restart()).toMatchObject({ status: "connected" });

    await first.end();
    const { problem } = await restart();
    expect(problem).toContain(`The ssh agent at ${first.socket} has gone`);
    expect(problem).toEndWith("set IdentityAgent for this host in ~/.ssh/config.");

    const second = await shellWith(here, "second", there.userKey);
    expect((await second.json("hosts")).hosts).toMatchObject([{ status: "connected", problem: null }]);
  });

  test("an agent's socket must be an absolute path", async () => {
    await using here = new Sandbox();
    here.program("ssh", "exit 255");
    await here.startDaemon();
    const { error } = await here.post("/v1/hosts", { name: "build", destination: "build", agentSocket: "relative" });
    expect(error.message).toBe("agentSocket: must be an absolute path.");
  });

  test("an agent without the key is named, and IdentityAgent does as the advice says", async () => {
    await using here = new Sandbox();
    await using there = await runningMachineFor(here, "build", { keyInAgent: true });
    await here.startDaemon();
    const [empty, full] = [await shellWith(here, "empty"), await shellWith(here, "full", there.userKey)];
    const add = (agentSocket) => here.post("/v1/hosts", { name: "build", destination: "build", agentSocket });
    expect((await add(empty.socket)).error.message).toContain(`${empty.socket} gave no key that the host takes`);
    here.write(".ssh/config", `${here.read(".ssh/config")}IdentityAgent ${full.socket}\n`);
    expect((await add(empty.socket)).hosts).toMatchObject([{ status: "connected" }]);
  });
});
