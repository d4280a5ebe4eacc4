import { expect, test } from "bun:test";
import { agentNamed } from "../../src/agents";
import { InstalledAgents } from "../../src/fleet/installed";
import { FleetSandbox } from "../harness/fleet-sandbox";
import { until } from "../harness/wait";

/** Gives the environment of a login shell whose start-up file puts Codex on the PATH and makes pi an alias. */
function shellOf(sandbox, startUp = "") {
  sandbox.write("nvm/codex", "#!/bin/sh\n", 0o755);
  sandbox.write("local/pi", "#!/bin/sh\n", 0o755);
  sandbox.write(".bash_profile", `${startUp}\nprintf Welcome; PATH=$HOME/nvm:$PATH; alias pi="~/local/pi"\n`);
  return { HOME: sandbox.home, PATH: "/usr/bin:/bin", SHELL: "/bin/bash" };
}

test("an agent that only the login shell finds is installed", async () => {
  await using sandbox = new FleetSandbox();
  const installed = new InstalledAgents(shellOf(sandbox), { limitMs: 60_000, listMs: 60_000, freshMs: 60_000 });
  expect(await installed.programOf(agentNamed("codex"))).toBe(sandbox.path("nvm/codex"));
  expect(await installed.programOf(agentNamed("pi"))).toBe(sandbox.path("local/pi"));
  expect(await installed.names()).toEqual(expect.arrayContaining(["codex", "pi"]));
});

test("the login shell's agents do not count for a caller with a PATH of its own", async () => {
  await using sandbox = new FleetSandbox();
  const installed = new InstalledAgents(shellOf(sandbox), { limitMs: 60_000, listMs: 60_000, freshMs: 60_000 });
  expect(await installed.names()).toContain("codex");
  await expect(installed.programOf(agentNamed("codex"), { PATH: "/bin" })).rejects.toThrow("not installed");
});

test("a list does not wait for a slow shell, and a later one has its answer", async () => {
  await using sandbox = new FleetSandbox();
  const env = shellOf(sandbox, "until [ -e ~/go ]; do sleep 0.05; done");
  const installed = new InstalledAgents(env, { limitMs: 60_000, listMs: 10, freshMs: 60_000 });
  expect(await installed.names()).not.toContain("codex");
  sandbox.write("go", "");
  await until("the shell's answer", async () => (await installed.names()).includes("codex"));
});

test("a shell that never answers is given up, and the error says so", async () => {
  await using sandbox = new FleetSandbox();
  const installed = new InstalledAgents(shellOf(sandbox, "sleep 600"), { limitMs: 100, listMs: 10, freshMs: 0 });
  await expect(installed.programOf(agentNamed("codex"))).rejects.toThrow("login shell did not say");
});
