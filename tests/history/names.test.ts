import { expect, test } from "bun:test";
import { mkdirSync, symlinkSync } from "node:fs";
import { FakeAgent } from "../harness/fake-agent";
import { HistorySandbox, reply, said } from "../harness/transcript-rows";

function withProject(sandbox) {
  const cwd = sandbox.path("real/ÉcoleApp");
  mkdirSync(cwd, { recursive: true });
  symlinkSync("real", sandbox.path("link"));
  symlinkSync("real/ÉcoleApp", sandbox.path("short"));
  sandbox.claude("one", said("Hello", 0, { cwd }), reply("m", 7, { cwd }));
  sandbox.claude("two", said("Hello"), reply("n", 1));
}

test.each(["écoleapp", "ÉCOLEAPP".normalize("NFD"), "~/link/ÉcoleApp/", "~/REAL", "~/short"])(
  "%p is the same project in every command and setting",
  async (name) => {
    await using sandbox = new HistorySandbox();
    withProject(sandbox);
    expect((await sandbox.json("usage", "--project", name)).totals.output).toBe(7);
    expect((await sandbox.json("history", "--project", name)).sessions).toHaveLength(1);
    expect((await sandbox.json("search", "hello", "--project", name)).results).toHaveLength(1);
    await sandbox.startDaemon();
    const agent = new FakeAgent(sandbox, "live", { project: "real/ÉcoleApp" });
    await agent.prompt();
    await agent.reaches("working");
    expect((await sandbox.json("mute", "--project", name)).warnings).toBeUndefined();
    expect((await agent.session()).muted).toBe(true);
    sandbox.configure({ history: { exclude: [name] } });
    expect((await sandbox.json("usage")).totals.output).toBe(1);
    expect((await sandbox.json("forget", "--project", name)).forgotten).toContain("claude:one");
  },
);

test("a session that ran through a link is in the folder that it leads to", async () => {
  await using sandbox = new HistorySandbox();
  withProject(sandbox);
  sandbox.claude("three", reply("o", 20, { cwd: sandbox.path("short") }));
  expect((await sandbox.json("usage", "--project", "real/ÉcoleApp")).totals.output).toBe(27);
});

test("a project's folder takes in its worktrees, but not another folder of its name", async () => {
  await using sandbox = new HistorySandbox();
  sandbox.write("main/app/.git/worktrees/fix/HEAD", "ref: refs/heads/fix\n");
  sandbox.write("trees/fix/.git", `gitdir: ${sandbox.path("main/app/.git/worktrees/fix")}\n`);
  sandbox.claude("tree", reply("m", 7, { cwd: sandbox.path("trees/fix") }));
  sandbox.claude("namesake", reply("n", 1, { cwd: sandbox.path("other/app") }));
  expect((await sandbox.json("usage", "--project", "main/app")).totals.output).toBe(7);
});

test.each([[["usage"]], [["history"]], [["search", "hello"]], [["mute"]], [["forget"]]])(
  "%p offers the nearest projects for a name that matches none",
  async (command) => {
    await using sandbox = new HistorySandbox();
    withProject(sandbox);
    // `mute` reads no transcripts, so it knows only the projects that `history` has indexed.
    await sandbox.json("history");
    await sandbox.startDaemon();
    expect((await sandbox.beckon(...command, "--project", "shpo")).stderr).toContain('"shpo". The nearest: shop,');
  },
);

test("an unknown agent gets the list of agents", async () => {
  await using sandbox = new HistorySandbox();
  withProject(sandbox);
  expect((await sandbox.json("history", "--agent", "cluade")).warnings[0]).toContain("Choose from claude,");
});

test("show offers the nearest sessions for a name that matches none", async () => {
  await using sandbox = new HistorySandbox();
  withProject(sandbox);
  await sandbox.startDaemon();
  expect((await sandbox.beckon("show", "shpo")).stderr).toContain("The nearest: shop");
});

test("an exclusion that matches no project is a warning, with the nearest ones", async () => {
  await using sandbox = new HistorySandbox();
  withProject(sandbox);
  sandbox.configure({ history: { exclude: ["shpo"] } });
  expect((await sandbox.beckon("usage")).stderr).toContain(
    'history.exclude: No project matches "shpo". The nearest: shop',
  );
});

test.each(["Claude", "claude code"])("--agent takes %p for Claude Code", async (name) => {
  await using sandbox = new HistorySandbox();
  withProject(sandbox);
  expect((await sandbox.json("usage", "--agent", name)).totals.output).toBe(8);
});

test("setup takes an agent's name in any letter case", async () => {
  await using sandbox = new HistorySandbox();
  expect((await sandbox.json("setup", "CODEX")).agents).toMatchObject([{ agent: "codex" }]);
});

test("show takes the agent in a session's id in any letter case", async () => {
  await using sandbox = new HistorySandbox();
  withProject(sandbox);
  await sandbox.startDaemon();
  expect((await sandbox.json("show", "Claude:one")).session.session).toBe("claude:one");
});

test("notify and wait take agents and states in any letter case", async () => {
  await using sandbox = new HistorySandbox();
  await sandbox.startDaemon();
  await sandbox.json("notify", "--agent", "Deploy", "--session", "x", "--state", "Working");
  await sandbox.json("notify", "--agent", "deploy", "--session", "x", "--state", "DONE", "--expires", "1h 30m");
  expect(await sandbox.sessions()).toMatchObject([{ id: "Deploy:x", state: "done" }]);
  expect((await sandbox.json("wait", "deploy:x", "--for", "Done", "--timeout", "30sec")).state).toBe("done");
});

test("with no daemon, a mistake in the settings costs neither a report nor an exclusion", async () => {
  await using sandbox = new HistorySandbox();
  withProject(sandbox);
  sandbox.configure({ history: { exclude: ["shop"] } });
  await sandbox.json("usage");
  for (const broken of ['{"histroy": 5}', "{ oops"]) {
    sandbox.write(sandbox.paths.config, broken);
    expect((await sandbox.beckon("usage")).stderr).toContain("config.jsonc, line 1");
    expect((await sandbox.json("usage")).totals.output).toBe(7);
    expect((await sandbox.json("search", "hello")).results).toHaveLength(1);
  }
});
