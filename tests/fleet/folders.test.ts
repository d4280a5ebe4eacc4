import { expect, test } from "bun:test";
import { agentNamed } from "../../src/agents";
import { resumeCommand } from "../../src/agents/resume";
import { Installed } from "../../src/fleet/installed";
import { FleetSandbox } from "../harness/fleet-sandbox";
import { describeWith } from "../harness/tools";
import { said } from "../harness/transcript-rows";
import { until } from "../harness/wait";

test.each([
  ["claude", { configFolder: "/work" }, "env CLAUDE_CONFIG_DIR=/work claude --resume s"],
  ["codex", { configFolder: "/work" }, "env CODEX_HOME=/work codex resume s"],
  ["copilot", { configFolder: "/work" }, "env COPILOT_HOME=/work copilot --resume=s"],
  ["gemini", { transcript: "/work/.gemini/tmp/p/chats/s.jsonl" }, "env GEMINI_CLI_HOME=/work gemini --resume s"],
  ["pi", { store: "/work/sessions/--shop--/s.jsonl" }, "env PI_CODING_AGENT_DIR=/work pi --session s"],
  [
    "opencode",
    { configFolder: "/c/opencode", store: "/d/opencode/opencode.db" },
    "env XDG_CONFIG_HOME=/c XDG_DATA_HOME=/d opencode -s s",
  ],
])("the command that resumes %s names the session's folder, unless that is the usual one", (name, details, command) => {
  const agent = agentNamed(name);
  expect(resumeCommand(agent, "s", details, {}).join(" ")).toBe(command);
  const configFolder = agent.configFolder({ HOME: process.env.HOME });
  expect(resumeCommand(agent, "s", { configFolder }, {})[0]).toBe(agent.program);
});

describeWith(["tmux", "git"], "a session's own folders", () => {
  test("each session is resumed in its config folder and by its newest id, whatever the caller's shell has", async () => {
    await using sandbox = new FleetSandbox();
    sandbox.pretend();
    const [cwd, second] = [await sandbox.repository("shop"), sandbox.path("my work")];
    const moved = { type: "continued-in", timestamp: new Date().toISOString(), continuedInSessionId: "new" };
    const store = (folder, id, ...more) =>
      sandbox.write(
        `${folder}/projects/shop/${id}.jsonl`,
        [said(`Walrus ${id}`, 0, { cwd }), ...more].map((row) => `${JSON.stringify(row)}\n`).join(""),
      );
    store(".claude", "usual");
    store("my work", "old", moved);
    store("my work", "new");
    await sandbox.json("setup", "claude");
    await sandbox.json("setup", "claude", "--folder", second);
    const env = { CLAUDE_CONFIG_DIR: second };
    const commands = async (env) =>
      JSON.parse(await sandbox.output([sandbox.binary, "search", "walrus", "--json"], { env }))
        .results.map(({ resume }) => resume.split(" && ")[1])
        .sort();
    const inSecond = `env 'CLAUDE_CONFIG_DIR=${second}' claude --resume new`;
    expect(await commands()).toEqual(["claude --resume usual", inSecond]);
    expect(await commands(env)).toEqual([inSecond, "env -u CLAUDE_CONFIG_DIR claude --resume usual"]);

    await sandbox.startDaemon();
    await sandbox.json("resume", "claude:old");
    expect(sandbox.read("folder-new")).toBe(second);
    expect((await sandbox.json("resume", "claude:old")).note).toContain("still running");
    await sandbox.output([sandbox.binary, "resume", "usual"], { env });
    expect(sandbox.read("folder-usual")).toBe("unset");
  });
});

/** A login shell whose start-up file adds a folder that has Codex in it. */
function shellOf(sandbox, startUp = "") {
  sandbox.write("nvm/codex", "#!/bin/sh\n", 0o755);
  sandbox.write("local/pi", "#!/bin/sh\n", 0o755);
  sandbox.write(".bash_profile", `${startUp}\nprintf Welcome; PATH=$HOME/nvm:$PATH; alias pi="~/local/pi"\n`);
  return { HOME: sandbox.home, PATH: "/usr/bin:/bin", SHELL: "/bin/bash" };
}

test("an agent that only the login shell finds is offered and found, but not for a caller with a PATH of its own", async () => {
  await using sandbox = new FleetSandbox();
  const installed = new Installed(shellOf(sandbox), { limitMs: 60_000, listMs: 60_000, freshMs: 60_000 });
  expect(await installed.programOf(agentNamed("codex"))).toBe(sandbox.path("nvm/codex"));
  expect(await installed.programOf(agentNamed("pi"))).toBe(sandbox.path("local/pi"));
  expect(await installed.names()).toEqual(expect.arrayContaining(["codex", "pi"]));
  await expect(installed.programOf(agentNamed("codex"), { PATH: "/bin" })).rejects.toThrow("not installed");
});

test("a list does not wait for a slow shell, and a later one has its answer", async () => {
  await using sandbox = new FleetSandbox();
  const env = shellOf(sandbox, "until [ -e ~/go ]; do sleep 0.05; done");
  const installed = new Installed(env, { limitMs: 60_000, listMs: 10, freshMs: 60_000 });
  expect(await installed.names()).not.toContain("codex");
  sandbox.write("go", "");
  await until("the shell's answer", async () => (await installed.names()).includes("codex"));
});

test("a shell that never answers is given up, and the error says so", async () => {
  await using sandbox = new FleetSandbox();
  const installed = new Installed(shellOf(sandbox, "sleep 600"), { limitMs: 100, listMs: 10, freshMs: 0 });
  await expect(installed.programOf(agentNamed("codex"))).rejects.toThrow("login shell did not say");
});
