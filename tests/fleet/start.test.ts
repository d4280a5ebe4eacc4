import { expect, test } from "bun:test";
import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { dirname } from "node:path";
import { openPage, review } from "../harness/browser";
import { FleetSandbox } from "../harness/fleet-sandbox";
import { describeWith } from "../harness/tools";
import { until } from "../harness/wait";

const ODD = `'"$(touch$IFS\`pwd\`ran);#🎉`;

async function ready() {
  const sandbox = new FleetSandbox();
  sandbox.pretend();
  sandbox.daemon = await sandbox.startDaemon();
  return sandbox;
}

describeWith(["tmux", "git"], "starting sessions", () => {
  test("a start from the menu falls back on tmux when Terminal may not be controlled", async () => {
    await using sandbox = await ready();
    sandbox.program("osascript", "echo 'Not authorized to send Apple events to Terminal. (-1743)' >&2; exit 1");
    const body = JSON.stringify({ cwd: await sandbox.repository("shop") });
    const reply = await sandbox.api("/v1/sessions", { method: "POST", body });
    expect(await reply.json()).toMatchObject({ terminal: "tmux" });
  });

  test("odd prompts, names, branches and folders arrive unchanged, and the caller's key reaches no file", async () => {
    await using sandbox = await ready();
    const folder = await sandbox.repository(`-a b\n#{pane_id}${ODD}`);
    const [prompt, env] = [`-p ${ODD}\nsecond line;`, { MADE_UP_KEY: "sk-made-up-4242", CLAUDECODE: "1" }];
    const flags = [`--prompt=${prompt}`, `--name=-${ODD}`, `--model=-${ODD}`, `--worktree=${ODD}`];
    const id = await sandbox.output([sandbox.binary, "new", folder, ...flags], { env });
    const { cwd, ...given } = sandbox.startedWith(id);
    expect(given).toEqual({ key: env.MADE_UP_KEY, mark: "", args: [`--model=-${ODD}`, "--", prompt] });
    expect(cwd).toStartWith(`${folder}/.beckon-worktrees/`);
    expect(await sandbox.reaches(id, "done")).toMatchObject({ title: `-${ODD}`, branch: ODD });
    expect(await sandbox.git(folder, "status", "--porcelain")).toBe("");
    expect(await sandbox.output(["find", `${sandbox.home}/..`, "-name", "*ran"])).toBe("");
    expect(
      (await sandbox.run(["grep", "-r", "-D", "skip", env.MADE_UP_KEY, sandbox.paths.home, sandbox.tmp])).stdout,
    ).toBe("");
    expect((await sandbox.beckon("new", folder, "--worktree=--force")).stderr).toContain("does not allow");
  });

  test("inside tmux it opens a window there, which outlives the daemon, and is restored after a crash", async () => {
    await using sandbox = await ready();
    await sandbox.json("new");
    await sandbox.tmux.open("new-session", "-s", "mine", "sh", "-c", `${sandbox.binary} new --json >reply; sleep 60`);
    const { session, attach } = JSON.parse(await until("the reply", () => sandbox.read("reply")));
    expect(attach).toBeNull();
    expect((await sandbox.tmux.run("list-windows", "-t", "mine")).split("\n")).toHaveLength(2);
    const { pid } = await sandbox.reaches(session, "done");
    sandbox.daemon.kill("SIGKILL");
    await sandbox.daemon.exited;
    process.kill(pid, "SIGKILL");
    await sandbox.startDaemon();
    expect((await sandbox.json("restore")).restored).toMatchObject([{ session }]);
    expect(sandbox.startedWith(session).args).toEqual(["--resume", session.split(":")[1]]);
    expect((await sandbox.json("restore")).sessions).toEqual([]);
    expect((await sandbox.json("resume", session)).note).toContain("still running");
    expect((await sandbox.json("status")).sessions).toHaveLength(2);
  });

  test("a start outlasts a tmux server that is just exiting", async () => {
    await using sandbox = await ready();
    mkdirSync(dirname(sandbox.tmux.socket), { recursive: true, mode: 0o700 });
    const hungUp = Promise.withResolvers();
    using exiting = Bun.listen({
      unix: sandbox.tmux.socket,
      socket: {
        data() {
          exiting.stop(true);
          hungUp.resolve();
        },
      },
    });
    const [{ session }] = await Promise.all([sandbox.json("new"), hungUp.promise]);
    await sandbox.reaches(session, "done");
    expect((await sandbox.tmux.run("list-sessions")).split("\n")).toHaveLength(1);
  });

  test("a start that fails says why", async () => {
    await using sandbox = await ready();
    sandbox.program("claude", "echo 'Unknown model' >&2; exit 3");
    for (const [args, cause] of [
      [[], /status 3\. Unknown model/],
      [["nowhere"], /no folder/],
      [["--agent", "gemini"], /not installed/],
      [["--agent", "x"], /not an agent/],
      [["--worktree", "b"], /not a git repository/],
    ])
      expect((await sandbox.beckon("new", ...args)).stderr).toMatch(cause);
  });

  test("cleaning worktrees spares uncommitted and unmerged work", async () => {
    await using sandbox = await ready();
    const repository = await sandbox.repository("shop");
    const folders = {};
    for (const branch of ["empty", "dirty", "ahead"]) {
      const { session, cwd } = await sandbox.json("new", repository, "--worktree", branch);
      await sandbox.json("kill", session);
      folders[branch] = cwd;
    }
    sandbox.write(`${folders.dirty}/new.txt`, "work");
    await sandbox.git(folders.ahead, "commit", "--allow-empty", "-m", "Work");
    const clean = async () => (await sandbox.json("worktrees", "clean")).worktrees.map(({ keptFor }) => keptFor);
    expect(await clean()).toEqual([null, "uncommitted changes", "unmerged commits"]);
    await sandbox.git(repository, "merge", "ahead");
    await clean();
    expect(Object.values(folders).map(existsSync)).toEqual([false, true, false]);
  });
});

describeWith(["tmux", "git", "chromium"], "the fleet from a phone", () => {
  test("it starts only in allowed folders, presses keys, queues and resumes", async () => {
    await using sandbox = new FleetSandbox();
    sandbox.pretend();
    // A Mac opens a window of Terminal for a phone. This one's window is a tmux session.
    sandbox.program(
      "osascript",
      `grep -q 'do script ("exec "' && tmux -f /dev/null new-session -d "exec $4" && echo ok`,
    );
    sandbox.write(sandbox.paths.config, { projects: { roots: ["~/code"] } });
    for (const name of ["shop", "code/api", "code-secret", "secret"]) await sandbox.repository(name);
    for (const link of ["code/out", "shop/out"]) symlinkSync(sandbox.path("secret"), sandbox.path(link));
    await sandbox.startDaemon();
    await sandbox.json("projects", "pin", "shop");
    const { page, button, problems } = await openPage(sandbox, (await sandbox.json("pair")).url);
    await page.getByRole("link", { name: "New" }).tap();
    const status = (cwd) =>
      page.evaluate(
        (body) => fetch("/v1/sessions", { method: "POST", body }).then((reply) => reply.status),
        JSON.stringify({ cwd }),
      );
    for (const path of ["secret", "code/../secret", "code/out", "shop/out", "shop/..", "code-secret", "missing"])
      expect([path, await status(`${sandbox.home}/${path}`)]).toEqual([path, 403]);
    expect(await status(sandbox.path("code/api"))).toBe(200);

    await page.getByLabel("First prompt").fill("Tidy the tests");
    await review(page, "start");
    await button("Start").tap();
    await page.getByRole("link", { name: "Screen" }).tap();
    const { id } = (await sandbox.sessions()).find(({ project }) => project === "shop");
    expect(sandbox.startedWith(id).args).toEqual(["--", "Tidy the tests"]);
    await page.getByText("Pick one").waitFor();
    const { version } = await sandbox.json("peek", id);
    await button("Enter").tap();
    await page.getByText("picked").waitFor();
    expect((await sandbox.post(`/v1/sessions/${id}/keys`, { key: "Enter", version })).status).toBe(409);
    await review(page, "screen");

    await sandbox.json("notify", "--agent", "claude", "--session", id.split(":")[1], "--state", "working");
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

    await sandbox.json("kill", id);
    await page.evaluate(() => location.assign("#view=start"));
    await button("Resume in shop").tap();
    await page.getByRole("link", { name: "Screen" }).waitFor();
    expect(sandbox.startedWith(id).args[0]).toBe("--resume");
    expect(problems).toEqual([]);
  });
});
