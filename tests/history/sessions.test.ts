// The commands that look at a past session: history, show, review and diff.
import { expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { HistorySandbox, said, timeAt } from "../harness/transcript-rows";
import { until } from "../harness/wait";
import { aRun } from "./sample-run";

test("history lists a session with its project and last activity", async () => {
  await using sandbox = new HistorySandbox();
  aRun(sandbox);
  expect((await sandbox.json("history")).sessions).toMatchObject([
    { session: "claude:run", project: "shop", lastAt: timeAt(360) },
  ]);
});

test("show --output writes the conversation as Markdown", async () => {
  await using sandbox = new HistorySandbox();
  aRun(sandbox);
  await sandbox.output([sandbox.binary, "show", "run", "--output", "run.md"]);
  expect(sandbox.read("run.md")).toMatch(/## You\n\nFix the .*npm test.*The café opens again\./s);
});

test("review sums up a session's tools, files, failures and time", async () => {
  await using sandbox = new HistorySandbox();
  aRun(sandbox);
  expect(await sandbox.json("review", "run")).toMatchObject({
    tools: { Edit: 1, Bash: 1, Skill: 1 },
    skills: ["deploy"],
    files: ["/code/shop/src/auth/token.ts"],
    failures: [expect.stringContaining("1 failed")],
    spend: { tokens: 1003 },
    approvals: null,
    workingSeconds: 60,
    waitingSeconds: 300,
  });
});

test("show --follow prints what is added, and repeats nothing", async () => {
  await using sandbox = new HistorySandbox();
  aRun(sandbox);
  sandbox.spawn([sandbox.binary, "show", "run", "--follow"], { stdout: Bun.file(sandbox.path("followed")) });
  await until("the start", () => sandbox.read("followed").includes("Thanks"));
  sandbox.claude("run", said("One more thing", 400));
  await until("the addition", () => sandbox.read("followed").includes("One more thing"));
  expect(sandbox.read("followed").match(/Thanks/g)).toHaveLength(1);
});

test("diff shows commits, edits and new files since the start, and runs nothing of the repository's", async () => {
  await using sandbox = new HistorySandbox();
  const cwd = sandbox.path("shop");
  const git = (args, seconds = 0) =>
    sandbox.output(["git", "-c", "user.name=T", "-c", "user.email=t@example.com", ...args], {
      cwd,
      env: { GIT_COMMITTER_DATE: timeAt(seconds) },
    });
  sandbox.write("shop/old.txt", "old\n");
  sandbox.write("shop/.gitattributes", "* diff=trap filter=trap\n");
  for (const args of [["init"], ["add", "."], ["commit", "-m", "Before"]]) await git(args, -99);
  sandbox.write("shop/committed.txt", "during\n");
  for (const args of [
    ["add", "."],
    ["commit", "-m", "During"],
  ])
    await git(args, 99);
  sandbox.write("shop/old.txt", "changed\n");
  sandbox.write("shop/-new.txt", "new\n");
  for (const key of ["core.fsmonitor", "core.pager", "diff.external", "diff.trap.textconv", "filter.trap.clean"])
    await git(["config", key, `touch ${sandbox.path("trapped")}`]);
  aRun(sandbox, cwd);
  expect((await sandbox.json("diff", "run")).files.map(({ path }) => path)).toEqual([
    "committed.txt",
    "old.txt",
    "-new.txt",
  ]);
  expect(existsSync(sandbox.path("trapped"))).toBe(false);
});
