import { expect, test } from "bun:test";
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { HistorySandbox, reply, said, timeAt } from "../harness/transcript-rows";
import { until } from "../harness/wait";

const calling = (id, name, input, seconds) =>
  reply(id, 1, { seconds, content: [{ type: "tool_use", id, name, input }] });
const result = (id, content, seconds, is_error) =>
  said([{ type: "tool_result", tool_use_id: id, content, is_error }], seconds);

function aRun(home, cwd = "/code/shop") {
  return home.claude(
    "run",
    said('Fix the "foo-bar" crash in 登录页面', 0, { cwd }),
    calling("c1", "Edit", { file_path: `${cwd}/src/auth/token.ts` }, 10),
    calling("c2", "Bash", { command: "npm test -- --watch=false && echo $?" }, 20),
    result("c2", "1 failed", 30, true),
    calling("c3", "Skill", { skill: "deploy" }, 40),
    reply("m1", 1000, { seconds: 60, content: [{ type: "text", text: "The café opens again." }] }),
    said("Thanks", 360),
  );
}

const found = async (home, ...args) =>
  JSON.parse(await home.output([home.binary, "search", "--json", ...args])).results;
const storedBytes = ({ paths }) =>
  readdirSync(paths.home)
    .filter((name) => name.includes(".db"))
    .map((name) => readFileSync(join(paths.home, name), "latin1"))
    .join("");

test("any text is a query, over prompts, replies, commands and paths, after the file is gone", async () => {
  await using home = new HistorySandbox();
  const path = aRun(home);
  await found(home, "crash");
  rmSync(path);
  for (const query of [
    "foo-bar",
    '"foo-bar',
    "登录",
    "src/auth/token.ts",
    "--watch=false",
    "CAFE",
    "&&",
    "$?",
    '"opens again"',
  ])
    expect((await found(home, "--", query)).map(({ session }) => `${query} ${session}`)).toEqual([
      `${query} claude:run`,
    ]);
  for (const query of ["crash NOT", "text:crash", "页登", "*", "'; DROP TABLE entries; --", '"again opens"'])
    expect(await found(home, "--", query)).toEqual([]);
  expect(await found(home, "crash")).toMatchObject([
    { snippet: expect.stringContaining("foo-bar"), resume: "cd /code/shop && claude --resume run" },
  ]);
  for (const filter of [
    ["--in", "replies"],
    ["--agent", "codex"],
    ["--project", "docs"],
    ["--since", "2026-06-11"],
  ])
    expect(await found(home, "crash", ...filter)).toEqual([]);
});

test("history lists, show exports and follows, and review sums up", async () => {
  await using home = new HistorySandbox();
  aRun(home);
  expect((await home.json("history")).sessions).toMatchObject([
    { session: "claude:run", project: "shop", lastAt: timeAt(360) },
  ]);
  await home.output([home.binary, "show", "run", "--output", "run.md"]);
  expect(home.read("run.md")).toMatch(/## You\n\nFix the .*npm test.*The café opens again\./s);
  expect(await home.json("review", "run")).toMatchObject({
    tools: { Edit: 1, Bash: 1, Skill: 1 },
    skills: ["deploy"],
    files: ["/code/shop/src/auth/token.ts"],
    failures: [expect.stringContaining("1 failed")],
    spend: { tokens: 1003 },
    approvals: null,
    workingSeconds: 60,
    waitingSeconds: 300,
  });

  home.spawn([home.binary, "show", "run", "--follow"], { stdout: Bun.file(home.path("followed")) });
  await until("the start", () => home.read("followed").includes("Thanks"));
  home.claude("run", said("One more thing", 400));
  await until("the addition", () => home.read("followed").includes("One more thing"));
  expect(home.read("followed").match(/Thanks/g)).toHaveLength(1);
});

test("diff shows commits, edits and new files since the start, and runs nothing of the repository's", async () => {
  await using home = new HistorySandbox();
  const cwd = home.path("shop");
  const git = (args, seconds = 0) =>
    home.output(["git", "-c", "user.name=T", "-c", "user.email=t@example.com", ...args], {
      cwd,
      env: { GIT_COMMITTER_DATE: timeAt(seconds) },
    });
  home.write("shop/old.txt", "old\n");
  home.write("shop/.gitattributes", "* diff=trap filter=trap\n");
  for (const args of [["init"], ["add", "."], ["commit", "-m", "Before"]]) await git(args, -99);
  home.write("shop/committed.txt", "during\n");
  for (const args of [
    ["add", "."],
    ["commit", "-m", "During"],
  ])
    await git(args, 99);
  home.write("shop/old.txt", "changed\n");
  home.write("shop/-new.txt", "new\n");
  for (const key of ["core.fsmonitor", "core.pager", "diff.external", "diff.trap.textconv", "filter.trap.clean"])
    await git(["config", key, `touch ${home.path("trapped")}`]);
  aRun(home, cwd);
  expect((await home.json("diff", "run")).files.map(({ path }) => path)).toEqual([
    "committed.txt",
    "old.txt",
    "-new.txt",
  ]);
  expect(existsSync(home.path("trapped"))).toBe(false);
});

test.each([[["run"]], [["--project", "shop"]]])("forget %p is for good", async (args) => {
  await using home = new HistorySandbox();
  aRun(home);
  home.claude("other", said("Keep me", 0, { cwd: "/code/docs" }), reply("m9", 7));
  await found(home, "crash");
  expect(storedBytes(home)).toContain("foo-bar");
  await home.json("forget", ...args);
  await home.json("reindex");
  expect(await found(home, "crash")).toEqual([]);
  expect(await home.outputs()).toEqual({ other: 7 });
  expect(storedBytes(home)).not.toContain("foo-bar");
});

test.each([
  ["NFD", "NFC", "café"],
  ["NFC", "NFD", "/code/café"],
])("a folder in %s is filtered and excluded when it is typed in %s as %s", async (onDisk, typed, name) => {
  await using home = new HistorySandbox();
  home.claude("accent", said("Brew", 0, { cwd: "/code/café".normalize(onDisk) }), reply("m8", 5));
  home.claude("plain", said("Keep me", 0, { cwd: "/code/cafe" }), reply("m9", 7));
  expect((await home.json("usage", "--project", name.normalize(typed))).totals.output).toBe(5);
  home.configure({ history: { exclude: [name.normalize(typed)] } });
  expect(await home.outputs()).toEqual({ plain: 7 });
});

test("the settings can exclude a project, or turn stored text off, and take either back", async () => {
  await using home = new HistorySandbox();
  aRun(home);
  const seen = async (history) => {
    home.configure({ history });
    const searched = await home.beckon("search", "crash");
    return [searched.stdout.includes("foo-bar"), (await home.json("usage")).totals.output];
  };
  expect(await seen({ exclude: ["shop"] })).toEqual([false, 0]);
  expect(storedBytes(home)).not.toContain("foo-bar");
  expect(await seen({})).toEqual([true, 1003]);
  expect(await seen({ text: false })).toEqual([false, 1003]);
  expect(storedBytes(home)).not.toContain("foo-bar");
  expect(await seen({})).toEqual([true, 1003]);
});
