import { expect, test } from "bun:test";
import { agentNamed } from "../../src/agents";
import { resumeCommand } from "../../src/agents/resume";
import { FleetSandbox } from "../harness/fleet-sandbox";
import { describeWith } from "../harness/tools";
import { said } from "../harness/transcript-rows";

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

/** Stores a past session in the usual config folder, and one with two ids in a second folder, which it gives. */
async function inTwoFolders(sandbox) {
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
  return second;
}

describeWith(["tmux", "git"], "a session's own folders", () => {
  test("search gives a command that resumes each in its config folder, whatever the caller's shell has", async () => {
    await using sandbox = new FleetSandbox();
    const second = await inTwoFolders(sandbox);
    const env = { CLAUDE_CONFIG_DIR: second };
    const commands = async (env) =>
      JSON.parse(await sandbox.output([sandbox.binary, "search", "walrus", "--json"], { env }))
        .results.map(({ resume }) => resume.split(" && ")[1])
        .sort();
    const inSecond = `env 'CLAUDE_CONFIG_DIR=${second}' claude --resume new`;
    expect(await commands()).toEqual(["claude --resume usual", inSecond]);
    expect(await commands(env)).toEqual([inSecond, "env -u CLAUDE_CONFIG_DIR claude --resume usual"]);
  });

  test("resume uses each one's config folder and newest id, whatever the caller's shell has", async () => {
    await using sandbox = new FleetSandbox();
    const second = await inTwoFolders(sandbox);
    const env = { CLAUDE_CONFIG_DIR: second };
    await sandbox.startDaemon();
    await sandbox.json("resume", "claude:old");
    expect(sandbox.read("folder-new")).toBe(second);
    expect((await sandbox.json("resume", "claude:old")).note).toContain("still running");
    await sandbox.output([sandbox.binary, "resume", "usual"], { env });
    expect(sandbox.read("folder-usual")).toBe("unset");
  });
});
