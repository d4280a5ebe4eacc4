import { expect, test } from "bun:test";
import { existsSync, mkdirSync } from "node:fs";
import { dirname } from "node:path";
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

/** Runs `beckon new` in the tmux session "mine", and gives its reply. */
async function startInsideTmux(sandbox) {
  await sandbox.tmux.open("new-session", "-s", "mine", "sh", "-c", `${sandbox.binary} new --json >reply; sleep 60`);
  return JSON.parse(await until("the reply", () => sandbox.read("reply")));
}

describeWith(["tmux", "git"], "starting sessions", () => {
  test("a start from the menu falls back on tmux when Terminal may not be controlled", async () => {
    await using sandbox = await ready();
    sandbox.program("osascript", "echo 'Not authorized to send Apple events to Terminal. (-1743)' >&2; exit 1");
    const body = JSON.stringify({ cwd: await sandbox.repository("shop") });
    const reply = await sandbox.api("/v1/sessions", { method: "POST", body });
    expect(await reply.json()).toMatchObject({ terminal: "tmux" });
  });

  test("odd prompts, names, branches and folders arrive unchanged", async () => {
    await using sandbox = await ready();
    const folder = await sandbox.repository(`-a b\n#{pane_id}${ODD}`);
    const prompt = `-p ${ODD}\nsecond line;`;
    const flags = [`--prompt=${prompt}`, `--name=-${ODD}`, `--model=-${ODD}`, `--worktree=${ODD}`];
    const id = await sandbox.output([sandbox.binary, "new", folder, ...flags]);
    const { cwd, args } = sandbox.startedWith(id);
    expect(args).toEqual([`--model=-${ODD}`, "--", prompt]);
    expect(cwd).toStartWith(`${folder}/.beckon-worktrees/`);
    expect(await sandbox.reaches(id, "done")).toMatchObject({ title: `-${ODD}`, branch: ODD });
    expect(await sandbox.git(folder, "status", "--porcelain")).toBe("");
    expect(await sandbox.output(["find", `${sandbox.home}/..`, "-name", "*ran"])).toBe("");
  });

  test("the caller's key reaches the agent and no file", async () => {
    await using sandbox = await ready();
    const env = { MADE_UP_KEY: "sk-made-up-4242", CLAUDECODE: "1" };
    const command = [sandbox.binary, "new", await sandbox.repository("shop"), "--prompt=Go", "--worktree=fix"];
    const id = await sandbox.output(command, { env });
    expect(sandbox.startedWith(id)).toMatchObject({ key: env.MADE_UP_KEY, mark: "" });
    await sandbox.reaches(id, "done");
    expect(
      (await sandbox.run(["grep", "-r", "-D", "skip", env.MADE_UP_KEY, sandbox.paths.home, sandbox.tmp])).stdout,
    ).toBe("");
  });

  test("a branch that looks like a flag is refused", async () => {
    await using sandbox = await ready();
    const folder = await sandbox.repository("shop");
    expect((await sandbox.beckon("new", folder, "--worktree=--force")).stderr).toContain("does not allow");
  });

  test("inside tmux a start opens a window there", async () => {
    await using sandbox = await ready();
    await sandbox.json("new");
    const { attach } = await startInsideTmux(sandbox);
    expect(attach).toBeNull();
    expect((await sandbox.tmux.run("list-windows", "-t", "mine")).split("\n")).toHaveLength(2);
  });

  test("after a crash, restore brings back only the session that died", async () => {
    await using sandbox = await ready();
    await sandbox.json("new");
    const { session } = await startInsideTmux(sandbox);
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

  test.each([
    ["the agent exits at once", [], /status 3\. Unknown model/],
    ["the folder is missing", ["nowhere"], /no folder/],
    ["the agent is not installed", ["--agent", "gemini"], /not installed/],
    ["the agent is unknown", ["--agent", "x"], /not an agent/],
    ["a worktree has no repository", ["--worktree", "b"], /not a git repository/],
  ])("a start says why it failed when %s", async (_case, args, cause) => {
    await using sandbox = await ready();
    sandbox.program("claude", "echo 'Unknown model' >&2; exit 3");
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
