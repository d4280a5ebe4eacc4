import { expect, test } from "bun:test";
import { mkdirSync, symlinkSync } from "node:fs";
import { FakeAgent } from "../harness/fake-agent";
import { HistorySandbox, reply, said } from "../harness/transcript-rows";

function withProject(home) {
  const cwd = home.path("real/ÉcoleApp");
  mkdirSync(cwd, { recursive: true });
  symlinkSync("real", home.path("link"));
  symlinkSync("real/ÉcoleApp", home.path("short"));
  home.claude("one", said("Hello", 0, { cwd }), reply("m", 7, { cwd }));
  home.claude("two", said("Hello"), reply("n", 1));
}

test.each(["écoleapp", "ÉCOLEAPP".normalize("NFD"), "~/link/ÉcoleApp/", "~/REAL", "~/short"])(
  "%p is the same project in every command and setting",
  async (name) => {
    await using home = new HistorySandbox();
    withProject(home);
    expect((await home.json("usage", "--project", name)).totals.output).toBe(7);
    expect((await home.json("history", "--project", name)).sessions).toHaveLength(1);
    expect((await home.json("search", "hello", "--project", name)).results).toHaveLength(1);
    await home.startDaemon();
    const agent = new FakeAgent(home, "live", { project: "real/ÉcoleApp" });
    await agent.prompt();
    await agent.reaches("working");
    expect((await home.json("mute", "--project", name)).warnings).toBeUndefined();
    expect((await agent.session()).muted).toBe(true);
    home.configure({ history: { exclude: [name] } });
    expect((await home.json("usage")).totals.output).toBe(1);
    expect((await home.json("forget", "--project", name)).forgotten).toContain("claude:one");
  },
);

test("a session that ran through a link is in the folder that it leads to", async () => {
  await using home = new HistorySandbox();
  withProject(home);
  home.claude("three", reply("o", 20, { cwd: home.path("short") }));
  expect((await home.json("usage", "--project", "real/ÉcoleApp")).totals.output).toBe(27);
});

test("a project's folder takes in its worktrees, but not another folder of its name", async () => {
  await using home = new HistorySandbox();
  home.write("main/app/.git/worktrees/fix/HEAD", "ref: refs/heads/fix\n");
  home.write("trees/fix/.git", `gitdir: ${home.path("main/app/.git/worktrees/fix")}\n`);
  home.claude("tree", reply("m", 7, { cwd: home.path("trees/fix") }));
  home.claude("namesake", reply("n", 1, { cwd: home.path("other/app") }));
  expect((await home.json("usage", "--project", "main/app")).totals.output).toBe(7);
});

test("a name that matches nothing gets the nearest ones", async () => {
  await using home = new HistorySandbox();
  withProject(home);
  await home.startDaemon();
  for (const command of [["usage"], ["history"], ["search", "hello"], ["mute"], ["forget"]])
    expect((await home.beckon(...command, "--project", "shpo")).stderr).toContain('"shpo". The nearest: shop,');
  expect((await home.json("history", "--agent", "cluade")).warnings[0]).toContain("Choose from claude,");
  expect((await home.beckon("show", "shpo")).stderr).toContain("The nearest: shop");
  home.configure({ history: { exclude: ["shpo"] } });
  expect((await home.beckon("usage")).stderr).toContain(
    'history.exclude: No project matches "shpo". The nearest: shop',
  );
});

test("agents and states match in any letter case", async () => {
  await using home = new HistorySandbox();
  withProject(home);
  await home.startDaemon();
  for (const name of ["Claude", "claude code"])
    expect((await home.json("usage", "--agent", name)).totals.output).toBe(8);
  expect((await home.json("setup", "CODEX")).agents).toMatchObject([{ agent: "codex" }]);
  expect((await home.json("show", "Claude:one")).session.session).toBe("claude:one");
  await home.json("notify", "--agent", "Deploy", "--session", "x", "--state", "Working");
  await home.json("notify", "--agent", "deploy", "--session", "x", "--state", "DONE", "--expires", "1h 30m");
  expect(await home.sessions()).toMatchObject([{ id: "Deploy:x", state: "done" }]);
  expect((await home.json("wait", "deploy:x", "--for", "Done", "--timeout", "30sec")).state).toBe("done");
});

test("with no daemon, a mistake in the settings costs neither a report nor an exclusion", async () => {
  await using home = new HistorySandbox();
  withProject(home);
  home.configure({ history: { exclude: ["shop"] } });
  await home.json("usage");
  for (const broken of ['{"histroy": 5}', "{ oops"]) {
    home.write(home.paths.config, broken);
    expect((await home.beckon("usage")).stderr).toContain("config.jsonc, line 1");
    expect((await home.json("usage")).totals.output).toBe(7);
    expect((await home.json("search", "hello")).results).toHaveLength(1);
  }
});
