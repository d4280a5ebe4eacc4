import { describe, expect, test } from "bun:test";
import { existsSync, readdirSync, rmSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { Client } from "../../src/cli/client";
import { FakeAgent } from "../harness/fake-agent";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";

const lines = (...rows) => rows.map((row) => `${JSON.stringify(row)}\n`).join("");
const states = async (sandbox) => (await sandbox.events("state")).map(({ state }) => state);

async function crash(daemon) {
  daemon.kill("SIGKILL");
  await daemon.exited;
}

describe("starting and stopping", () => {
  test("start and stop say what they did, however often they run", async () => {
    await using sandbox = new Sandbox();
    sandbox.defer(() => sandbox.beckon("stop"));
    const [first, rival] = await Promise.all([sandbox.json("start"), sandbox.json("start")]);
    expect(rival).toEqual({ pid: first.pid, started: !first.started });
    expect(await sandbox.json("stop")).toEqual({ stopped: true });
    expect(await sandbox.json("stop")).toEqual({ stopped: false });
    expect(existsSync(sandbox.paths.socket)).toBe(false);
    expect(await sandbox.beckon("status")).toEqual({
      code: 1,
      stdout: "",
      stderr: expect.stringContaining("`beckon start`"),
    });
  });

  test("a second daemon refuses to start, and a stale socket is cleared", async () => {
    await using sandbox = new Sandbox();
    const first = await sandbox.startDaemon();
    expect(await sandbox.beckon("daemon")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("already running"),
    });
    expect(await sandbox.json("status")).toEqual({ sessions: [] });
    await crash(first);
    expect(existsSync(sandbox.paths.socket)).toBe(true);
    await sandbox.startDaemon();
    expect(await sandbox.json("status")).toEqual({ sessions: [] });
  });

  test("start passes on why the daemon failed", async () => {
    await using sandbox = new Sandbox();
    sandbox.write(".beckon/beckon.db/in the way", "");
    expect(await sandbox.beckon("start")).toMatchObject({ code: 1, stderr: expect.stringContaining("beckon.db") });
  });

  test("it puts back a deleted socket and hook, and stops when its whole folder goes", async () => {
    await using sandbox = new Sandbox();
    const daemon = await sandbox.startDaemon();
    const { socket, hook, home } = sandbox.paths;
    for (const file of [socket, hook]) rmSync(file);
    await until("both files", () => existsSync(socket) && existsSync(hook));
    expect(await sandbox.json("status")).toEqual({ sessions: [] });
    rmSync(home, { recursive: true });
    expect([await daemon.exited, existsSync(home)]).toEqual([1, false]);
  });

  test("every file is private to the user", async () => {
    await using sandbox = new Sandbox();
    await sandbox.beckon("setup", "claude");
    await sandbox.startDaemon();
    const { home } = sandbox.paths;
    const names = [".", ...readdirSync(home, { recursive: true })];
    expect(names).toContain("beckon.db-wal");
    expect(names.filter((name) => statSync(join(home, name)).mode & 0o077)).toEqual([]);
  });

  test("a repository's .env and bunfig.toml have no effect", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    sandbox.write(".env", "BECKON_HOME=/nowhere\n");
    sandbox.write("bunfig.toml", 'preload = ["./evil.ts"]\n');
    sandbox.write("evil.ts", "process.exit(7)");
    expect(await sandbox.json("status")).toEqual({ sessions: [] });
  });
});

describe("across restarts", () => {
  test("events from while it was down apply once, in order, and make no noise", async () => {
    await using sandbox = new Sandbox();
    const daemon = await sandbox.startDaemon();
    const agent = new FakeAgent(sandbox, "one");
    await agent.ask();
    await until("the alert", async () => (await sandbox.events("alert")).length);
    await crash(daemon);
    await agent.finish();
    await agent.ask("git push");

    await crash(await sandbox.startDaemon());
    await sandbox.startDaemon();
    expect(await states(sandbox)).toEqual(["working", "approval", "working", "done", "working", "approval"]);
    // A new wait's alert comes after any that the old ones might have raised.
    await new FakeAgent(sandbox, "two").ask();
    await until("the next alert", async () => (await sandbox.events("alert")).length > 1);
    expect((await sandbox.events("alert")).map(({ session }) => session)).toEqual(["claude:one", "claude:two"]);
  });

  test("an alert that was still to be sent is sent by the next daemon, once", async () => {
    await using sandbox = new Sandbox();
    const daemon = await sandbox.startDaemon();
    const agent = new FakeAgent(sandbox, "one");
    await agent.ask();
    await agent.reaches("approval");
    await crash(daemon);
    await sandbox.startDaemon();
    await until("the alert", async () => (await sandbox.events("alert")).length);
    await new FakeAgent(sandbox, "two").ask();
    await until("the next alert", async () => (await sandbox.events("alert")).length > 1);
    expect((await sandbox.events("alert")).map(({ session }) => session)).toEqual(["claude:one", "claude:two"]);
  });

  test("a session that died meanwhile is never shown as alive, and stays under --all", async () => {
    await using sandbox = new Sandbox();
    const daemon = await sandbox.startDaemon();
    const agent = new FakeAgent(sandbox, "one");
    await agent.ask();
    await agent.reaches("approval");
    await crash(daemon);
    await crash(agent.child);
    await sandbox.startDaemon();
    expect(await sandbox.json("status")).toEqual({ sessions: [] });
    expect((await sandbox.json("status", "--all")).sessions).toMatchObject([
      { id: agent.id, state: "ended", request: null },
    ]);
  });

  test("events --follow carries on where it was", async () => {
    await using sandbox = new Sandbox();
    const daemon = await sandbox.startDaemon();
    const agent = new FakeAgent(sandbox, "one");
    sandbox.spawn([sandbox.binary, "events", "--follow", "--since", "0", "--json"], {
      stdout: Bun.file(sandbox.path("out")),
    });
    await agent.prompt();
    await until("the first event", () => sandbox.read("out"));
    await crash(daemon);
    await agent.hook("Stop");
    await sandbox.startDaemon();
    await until("the second event", () => sandbox.read("out").includes('"done"'));
    expect(Bun.JSONL.parse(sandbox.read("out"))).toMatchObject([
      { cursor: 1, state: "working" },
      { cursor: 2, state: "done" },
    ]);
  });
});

describe("finding sessions", () => {
  test("one that began before Beckon appears with its history, and silently", async () => {
    await using sandbox = new Sandbox();
    const agent = new FakeAgent(sandbox, "early");
    const timestamp = new Date(Date.now() - 60_000).toISOString();
    const message = { model: "some-model", stop_reason: "end_turn", content: [{ type: "text", text: "Fixed." }] };
    const rows = [
      { type: "user", timestamp, message: { content: "Fix it" } },
      { type: "assistant", timestamp, message },
    ];
    sandbox.write(agent.transcript, lines(...rows, { type: "ai-title", aiTitle: "The fix" }));
    sandbox.write("shop/.git/HEAD", "ref: refs/heads/feature/x\n");
    agent.register({ status: "idle" });
    await sandbox.startDaemon();

    const expected = { state: "done", since: timestamp, title: "The fix", lastReply: "Fixed.", model: "some-model" };
    expect(await sandbox.sessions()).toMatchObject([
      { ...expected, project: "shop", branch: "feature/x", pid: agent.pid },
    ]);
    await Bun.sleep(800);
    expect(await sandbox.events("alert")).toEqual([]);
  });

  test("the registry file of a dead process, or of a pid that was reused, is no session", async () => {
    await using sandbox = new Sandbox();
    const [dead, reused] = [new FakeAgent(sandbox, "dead"), new FakeAgent(sandbox, "reused")];
    await crash(dead.child);
    dead.register({ status: "busy" });
    await sandbox.output(["touch", "-t", "202001010000", reused.register({ status: "busy" })]);
    sandbox.write(".claude/sessions/1.json", '{"pid": 1, "sess');
    await sandbox.startDaemon();
    expect(await sandbox.sessions()).toEqual([]);
  });

  test("a config folder that only a hook names is watched too", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const agent = new FakeAgent(sandbox, "one");
    agent.transcript = sandbox.path("work-account/projects/shop/one.jsonl");
    await agent.prompt();
    agent.register({ status: "waiting", waitingFor: "input needed" }, "work-account");
    await agent.reaches("question");
    rmSync(sandbox.path("work-account/sessions"), { recursive: true });
    await agent.hook("Stop");
    await agent.reaches("done");
  });

  test("two agents in one folder are two sessions, and a cd renames neither", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const [one, two] = [new FakeAgent(sandbox, "one"), new FakeAgent(sandbox, "two")];
    await one.prompt();
    await two.prompt();
    await two.hook("Stop", { cwd: sandbox.path("shop/src") });
    await two.reaches("done");
    expect(await sandbox.sessions()).toMatchObject([
      { id: two.id, project: "shop" },
      { id: one.id, state: "working" },
    ]);
  });

  test("a process that moves to a new id retires its old row, even with no SessionEnd", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const old = new FakeAgent(sandbox, "old");
    await old.finish();
    await new FakeAgent(sandbox, "new", { pid: old.pid }).hook("SessionStart", { source: "clear" });
    await sandbox.reaches("claude:new", "idle");
    expect(await sandbox.sessions()).toMatchObject([{ id: "claude:new" }, { id: old.id, state: "ended" }]);
  });

  test("a second process on one session neither ends it nor disturbs its request, and takes over when it works", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const [first, second] = [new FakeAgent(sandbox, "one"), new FakeAgent(sandbox, "one")];
    await first.ask();
    const { request } = await first.reaches("approval");
    first.register({ status: "waiting", waitingFor: "permission prompt" });
    const visit = async () => {
      second.register({ status: "idle", startedAt: Date.now() });
      await second.hook("SessionStart", { source: "resume" });
    };
    await visit();
    await second.hook("SessionEnd");
    await until("the events", () => sandbox.spooled().length === 0);
    expect(await sandbox.sessions()).toMatchObject([{ state: "approval", request, pid: first.pid }]);

    first.register({ status: "idle" });
    await first.reaches("idle");
    await visit();
    await second.hook("UserPromptSubmit", { prompt_id: "elsewhere" });
    expect(await second.reaches("working")).toMatchObject({ pid: second.pid });
    await crash(second.child);
    await until("the first to have it again", async () => (await sandbox.sessions())[0].pid === first.pid);
    expect(await states(sandbox)).not.toContain("ended");
    await crash(first.child);
    await first.reaches("ended");
  });

  test("without the registry, a yes in the terminal shows by the command's process", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const shell = sandbox.spawn(["sh", "-c", "read -r go; sleep 61 & read -r stop; kill $!"], { stdin: "pipe" });
    sandbox.defer(() => shell.stdin.end());
    const agent = new FakeAgent(sandbox, "one", { pid: shell.pid });
    await agent.ask("sleep 61");
    await agent.reaches("approval");
    // Linux's ps, which the rig uses, rounds down twice. It can date a start two seconds early, and a Mac's only one.
    if (sandbox.isMac) await Bun.sleep(1_000);
    shell.stdin.write("yes\n");
    expect(await agent.reaches("working")).toMatchObject({ request: null });
  });

  test("status names a transcript that cannot be read, until it has recovered", async () => {
    await using sandbox = new Sandbox();
    const agent = new FakeAgent(sandbox, "one");
    sandbox.write(agent.transcript, "{oops\n");
    agent.register({ status: "idle" });
    await sandbox.startDaemon();
    expect((await sandbox.beckon("status")).stderr).toContain("one.jsonl a line is not JSON");
    sandbox.write(agent.transcript, `{oops\n${"{}\n".repeat(20)}`);
    await until("the warning to go", async () => (await sandbox.beckon("status")).stderr === "");
  });

  test("a spool that was deleted comes back", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    rmSync(sandbox.paths.spool, { recursive: true });
    await until("the spool", () => existsSync(sandbox.paths.spool));
    const agent = new FakeAgent(sandbox, "one");
    await agent.ask();
    await agent.reaches("approval");
  });
});

describe("the API", () => {
  test("the event stream resumes from Last-Event-ID, then goes on live", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const agent = new FakeAgent(sandbox, "one");
    await sandbox.beckon("snooze");
    await agent.finish();
    await agent.reaches("done");

    const stream = await sandbox.api("/v1/events?since=0", { headers: { "Last-Event-ID": "1" } });
    expect(stream.headers.get("Content-Type")).toBe("text/event-stream");
    await sandbox.api(`/v1/sessions/${agent.id}/seen`, { method: "POST" });
    let text = "";
    for await (const chunk of stream.body) {
      text += Buffer.from(chunk);
      if (text.includes("id: 3")) break;
    }
    expect(text).toMatch(
      /^: connected\n\nid: 2\ndata: {"cursor":2,.*"state":"done".*\n\nid: 3\ndata: .*"state":"idle"/,
    );
  });

  test("a quiet stream stays open past the server's idle limit", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const next = new Client(sandbox.paths).events(new URLSearchParams({ since: "0" })).next();
    await Bun.sleep(13_000);
    await new FakeAgent(sandbox, "one").prompt();
    expect((await next).value).toMatchObject({
      type: "state",
      session: "claude:one",
      state: "working",
      previous: null,
    });
  });

  test.each([
    ["GET", "/v1/nothing", undefined, 404, "not_found"],
    ["POST", "/v1/sessions/nobody/focus", undefined, 404, "not_found"],
    ["GET", "/v1/events?since=-1", undefined, 400, "bad_request"],
    ["POST", "/v1/snooze", "{", 400, "bad_request"],
    ["POST", "/v1/snooze", '{"seconds":"1"}', 400, "bad_request"],
  ])("%s %s with body %p is a JSON error", async (method, route, body, status, code) => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const reply = await sandbox.api(route, { method, body });
    expect([reply.status, await reply.json()]).toEqual([status, { error: { code, message: expect.any(String) } }]);
  });
});

test("settings reload live through a symlink, and a broken edit keeps the last good ones, even after a restart", async () => {
  await using sandbox = new Sandbox();
  const daemon = await sandbox.startDaemon();
  const warnings = async () => (await sandbox.json("status")).warnings;
  const broken = '{\n  "alerts": {\n    "done": { "enabled": nope }\n}}';
  symlinkSync(sandbox.write("dotfiles/beckon.jsonc", broken), sandbox.paths.config);
  expect(await until("a warning", warnings)).toEqual([expect.stringContaining("~/.beckon/config.jsonc, line 3")]);
  sandbox.write("dotfiles/beckon.jsonc", broken.replace("nope", "false"));
  await until("the warning to go", async () => !(await warnings()));
  sandbox.write("dotfiles/beckon.jsonc", broken);
  await until("the warning again", warnings);

  await crash(daemon);
  await sandbox.startDaemon();
  await new FakeAgent(sandbox, "one").finish();
  await until("the verdict", async () =>
    (await sandbox.beckon("explain", "one")).stdout.includes("done alerts are off"),
  );
  expect(await sandbox.events("alert")).toEqual([]);
});
