import { expect, test } from "bun:test";
import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { dirname } from "node:path";
import { openPage, review } from "../harness/browser";
import { Yard } from "../harness/fleet-sandbox";
import { describeWith } from "../harness/tools";
import { until } from "../harness/wait";

const ODD = `'"$(touch$IFS\`pwd\`ran);#🎉`;

async function ready() {
  const yard = new Yard();
  yard.pretend();
  yard.daemon = await yard.startDaemon();
  return yard;
}

describeWith(["tmux", "git"], "starting sessions", () => {
  test("a start from the menu falls back on tmux when Terminal may not be controlled", async () => {
    await using yard = await ready();
    yard.program("osascript", "echo 'Not authorized to send Apple events to Terminal. (-1743)' >&2; exit 1");
    const body = JSON.stringify({ cwd: await yard.repository("shop") });
    const reply = await yard.api("/v1/sessions", { method: "POST", body });
    expect(await reply.json()).toMatchObject({ terminal: "tmux" });
  });

  test("odd prompts, names, branches and folders arrive unchanged, and the caller's key reaches no file", async () => {
    await using yard = await ready();
    const folder = await yard.repository(`-a b\n#{pane_id}${ODD}`);
    const [prompt, env] = [`-p ${ODD}\nsecond line;`, { MADE_UP_KEY: "sk-made-up-4242", CLAUDECODE: "1" }];
    const flags = [`--prompt=${prompt}`, `--name=-${ODD}`, `--model=-${ODD}`, `--worktree=${ODD}`];
    const id = await yard.output([yard.binary, "new", folder, ...flags], { env });
    const { cwd, ...given } = yard.startedWith(id);
    expect(given).toEqual({ key: env.MADE_UP_KEY, mark: "", args: [`--model=-${ODD}`, "--", prompt] });
    expect(cwd).toStartWith(`${folder}/.beckon-worktrees/`);
    expect(await yard.reaches(id, "done")).toMatchObject({ title: `-${ODD}`, branch: ODD });
    expect(await yard.git(folder, "status", "--porcelain")).toBe("");
    expect(await yard.output(["find", `${yard.home}/..`, "-name", "*ran"])).toBe("");
    expect((await yard.run(["grep", "-r", "-D", "skip", env.MADE_UP_KEY, yard.paths.home, yard.tmp])).stdout).toBe("");
    expect((await yard.beckon("new", folder, "--worktree=--force")).stderr).toContain("does not allow");
  });

  test("inside tmux it opens a window there, which outlives the daemon, and is restored after a crash", async () => {
    await using yard = await ready();
    await yard.json("new");
    await yard.tmux.open("new-session", "-s", "mine", "sh", "-c", `${yard.binary} new --json >reply; sleep 60`);
    const { session, attach } = JSON.parse(await until("the reply", () => yard.read("reply")));
    expect(attach).toBeNull();
    expect((await yard.tmux.run("list-windows", "-t", "mine")).split("\n")).toHaveLength(2);
    const { pid } = await yard.reaches(session, "done");
    yard.daemon.kill("SIGKILL");
    await yard.daemon.exited;
    process.kill(pid, "SIGKILL");
    await yard.startDaemon();
    expect((await yard.json("restore")).restored).toMatchObject([{ session }]);
    expect(yard.startedWith(session).args).toEqual(["--resume", session.split(":")[1]]);
    expect((await yard.json("restore")).sessions).toEqual([]);
    expect((await yard.json("resume", session)).note).toContain("still running");
    expect((await yard.json("status")).sessions).toHaveLength(2);
  });

  test("a start outlasts a tmux server that is just exiting", async () => {
    await using yard = await ready();
    mkdirSync(dirname(yard.tmux.socket), { recursive: true, mode: 0o700 });
    const hungUp = Promise.withResolvers();
    using exiting = Bun.listen({
      unix: yard.tmux.socket,
      socket: {
        data() {
          exiting.stop(true);
          hungUp.resolve();
        },
      },
    });
    const [{ session }] = await Promise.all([yard.json("new"), hungUp.promise]);
    await yard.reaches(session, "done");
    expect((await yard.tmux.run("list-sessions")).split("\n")).toHaveLength(1);
  });

  test("a start that fails says why", async () => {
    await using yard = await ready();
    yard.program("claude", "echo 'Unknown model' >&2; exit 3");
    for (const [args, cause] of [
      [[], /status 3\. Unknown model/],
      [["nowhere"], /no folder/],
      [["--agent", "gemini"], /not installed/],
      [["--agent", "x"], /not an agent/],
      [["--worktree", "b"], /not a git repository/],
    ])
      expect((await yard.beckon("new", ...args)).stderr).toMatch(cause);
  });

  test("cleaning worktrees spares uncommitted and unmerged work", async () => {
    await using yard = await ready();
    const repository = await yard.repository("shop");
    const folders = {};
    for (const branch of ["empty", "dirty", "ahead"]) {
      const { session, cwd } = await yard.json("new", repository, "--worktree", branch);
      await yard.json("kill", session);
      folders[branch] = cwd;
    }
    yard.write(`${folders.dirty}/new.txt`, "work");
    await yard.git(folders.ahead, "commit", "--allow-empty", "-m", "Work");
    const clean = async () => (await yard.json("worktrees", "clean")).worktrees.map(({ keptFor }) => keptFor);
    expect(await clean()).toEqual([null, "uncommitted changes", "unmerged commits"]);
    await yard.git(repository, "merge", "ahead");
    await clean();
    expect(Object.values(folders).map(existsSync)).toEqual([false, true, false]);
  });
});

describeWith(["tmux", "git", "chromium"], "the fleet from a phone", () => {
  test("it starts only in allowed folders, presses keys, queues and resumes", async () => {
    await using yard = new Yard();
    yard.pretend();
    // A Mac opens a window of Terminal for a phone. This one's window is a tmux session.
    yard.program("osascript", `grep -q 'do script ("exec "' && tmux -f /dev/null new-session -d "exec $4" && echo ok`);
    yard.write(yard.paths.config, { projects: { roots: ["~/code"] } });
    for (const name of ["shop", "code/api", "code-secret", "secret"]) await yard.repository(name);
    for (const link of ["code/out", "shop/out"]) symlinkSync(yard.path("secret"), yard.path(link));
    await yard.startDaemon();
    await yard.json("projects", "pin", "shop");
    const { page, button, problems } = await openPage(yard, (await yard.json("pair")).url);
    await page.getByRole("link", { name: "New" }).tap();
    const status = (cwd) =>
      page.evaluate(
        (body) => fetch("/v1/sessions", { method: "POST", body }).then((reply) => reply.status),
        JSON.stringify({ cwd }),
      );
    for (const path of ["secret", "code/../secret", "code/out", "shop/out", "shop/..", "code-secret", "missing"])
      expect([path, await status(`${yard.home}/${path}`)]).toEqual([path, 403]);
    expect(await status(yard.path("code/api"))).toBe(200);

    await page.getByLabel("First prompt").fill("Tidy the tests");
    await review(page, "start");
    await button("Start").tap();
    await page.getByRole("link", { name: "Screen" }).tap();
    const { id } = (await yard.sessions()).find(({ project }) => project === "shop");
    expect(yard.startedWith(id).args).toEqual(["--", "Tidy the tests"]);
    await page.getByText("Pick one").waitFor();
    const { version } = await yard.json("peek", id);
    await button("Enter").tap();
    await page.getByText("picked").waitFor();
    expect((await yard.post(`/v1/sessions/${id}/keys`, { key: "Enter", version })).status).toBe(409);
    await review(page, "screen");

    await yard.json("notify", "--agent", "claude", "--session", id.split(":")[1], "--state", "working");
    await button("Back")
      .or(page.getByRole("link", { name: "Back" }))
      .tap();
    await page.getByRole("link", { name: "Queue" }).tap();
    for (const text of ["Write the docs", "Run the tests"]) {
      await page.getByLabel("Prompt").fill(text);
      await button("Add to the queue").tap();
      await page.locator(".queued", { hasText: text }).waitFor();
    }
    await button("Move up").last().tap();
    await page.getByText("1. Run the tests").waitFor();
    await button("Edit").last().tap();
    await page.getByLabel("Prompt").fill("Write the guide");
    await button("Save").tap();
    await page.getByText("2. Write the guide").waitFor();
    await review(page, "queue");

    await yard.json("kill", id);
    await page.evaluate(() => location.assign("#view=start"));
    await button("Resume in shop").tap();
    await page.getByRole("link", { name: "Screen" }).waitFor();
    expect(yard.startedWith(id).args[0]).toBe("--resume");
    expect(problems).toEqual([]);
  });
});
