import { expect, test } from "bun:test";
import { appendFileSync, linkSync, mkdirSync, readdirSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { FakeAgent } from "../harness/fake-agent";
import { FakeApp } from "../harness/fake-app";
import { MAC_PROGRAMS, Sandbox } from "../harness/sandbox";
import { Tmux } from "../harness/tmux";
import { until } from "../harness/wait";
import { describeRig } from "./rig";

// While a privacy prompt is up, macOS holds the caller inside open() (openclaw/openclaw, issue 14628).
// Linux does the same to whoever opens a file that another process has a lease on.
const HOLD = `
import fcntl, os, signal, sys
signal.signal(signal.SIGIO, lambda *_: open("asked", "w").close())
for path in sys.argv[1:]: fcntl.fcntl(os.open(path, os.O_RDONLY), fcntl.F_SETLEASE, fcntl.F_WRLCK)
open("held", "w").close()
while True: signal.pause()`;

/** Makes every read of these files hang, until the prompt that this gives is answered. */
async function holdBehindPrompt(mac, paths) {
  const holder = mac.spawn(["python3", "-c", HOLD, ...paths]);
  await until("the leases", () => Bun.file(mac.path("held")).exists());
  return { wasRaised: () => Bun.file(mac.path("asked")).exists(), answer: () => holder.kill() };
}

const checkout = (mac, folder) => mac.write(`${folder}/.git/HEAD`, "ref: refs/heads/main\n");

describeRig(["python3"], "a folder behind a privacy prompt", () => {
  test("holds up neither the start, the API, an alert, an answer nor another project", async () => {
    await using mac = new Sandbox({ mac: true });
    // There are more of these files than Bun has threads for reading files.
    const folders = Array.from({ length: navigator.hardwareConcurrency + 1 }, (_, index) => `Documents/repo${index}`);
    const file = mac.write("Documents/repo0/notes.txt", "old\n");
    const prompt = await holdBehindPrompt(mac, [file, ...folders.map((folder) => checkout(mac, folder))]);
    await mac.json("setup", "claude");
    const agents = folders.map((folder, index) => new FakeAgent(mac, `s${index}`, { project: `${folder}/src` }));
    for (const agent of agents) await agent.prompt();
    await mac.startDaemon();
    const app = new FakeApp(mac);
    await app.report({ notifications: "allowed" });
    expect(await agents[0].reaches("working")).toMatchObject({ project: "src", branch: null });
    expect(await prompt.wasRaised()).toBe(true);

    const { id, decision } = await agents[0].hold("Write", { file_path: file, content: "new\n" });
    expect(await app.notifications(1)).toMatchObject([{ title: "src needs approval" }]);
    const { detail } = await (await mac.api(`/v1/requests/${id}`)).json();
    expect(detail.notes).toEqual(["Replaces all that the file holds."]);
    await mac.post(`/v1/requests/${id}`, { decision: "allow" });
    expect(await decision).toEqual({ behavior: "allow" });

    checkout(mac, "Desktop/api");
    const other = new FakeAgent(mac, "other", { project: "Desktop/api/src" });
    await other.prompt();
    await until("the other project's name", async () => (await other.session())?.branch === "main");

    prompt.answer();
    await until("the real name", async () => (await agents[1].session()).project === "repo1");
  });

  test("that holds the settings behind a link delays only them", async () => {
    await using mac = new Sandbox({ mac: true });
    mkdirSync(mac.paths.home);
    const settings = mac.write("Documents/dotfiles/beckon.jsonc", { hotkeys: { next: null } });
    symlinkSync(settings, mac.paths.config);
    const prompt = await holdBehindPrompt(mac, [settings]);
    await mac.startDaemon();
    const app = new FakeApp(mac);
    expect((await app.view()).hotkeys).toHaveLength(3);
    prompt.answer();
    await until("the settings to apply", async () => (await app.view()).hotkeys.length === 2);
  });

  test("is not looked into for the list of past projects", async () => {
    await using mac = new Sandbox({ mac: true });
    const head = checkout(mac, "Desktop/shop");
    await mac.startDaemon();
    const agent = new FakeAgent(mac, "one", { project: "Desktop/shop" });
    await agent.hook("SessionStart");
    await until("the branch", async () => (await agent.session())?.branch);
    await agent.hook("SessionEnd");
    await agent.reaches("ended");

    const prompt = await until("the daemon to close the file", () => holdBehindPrompt(mac, [head]));
    expect((await mac.json("projects")).projects).toMatchObject([{ name: "shop", branch: "main" }]);
    expect(JSON.stringify((await new FakeApp(mac).view()).rows)).toContain("shop — main");
    expect(await prompt.wasRaised()).toBe(false);
  });
});

describeRig(["tmux"], "ps on a Mac", () => {
  const shadowPs = (mac, first) => mac.program("ps", `${first}\nexec '${MAC_PROGRAMS}/ps' "$@"`);

  test("that is slow holds up no reply, and loses no event", async () => {
    await using mac = new Sandbox({ mac: true });
    shadowPs(mac, "while [ -e ~/slow ]; do touch ~/waiting; sleep 0.05; done");
    await mac.startDaemon();
    mac.write("slow", "");
    const agent = new FakeAgent(mac, "one");
    await agent.ask();
    await until("ps to be asked", () => Bun.file(mac.path("waiting")).exists());
    expect(await mac.sessions()).toEqual([]);
    await mac.output(["rm", "slow"]);
    await agent.reaches("approval");
    expect((await (await mac.api("/v1/health")).json()).rejectedEvents).toBe(0);
  });

  test("that fails costs no alert and no answer, and status names it", async () => {
    await using mac = new Sandbox({ mac: true });
    shadowPs(mac, "echo 'ps: sysctl failed' >&2; exit 1");
    await mac.startDaemon();
    const agent = new FakeAgent(mac, "one");
    const { id, decision } = await agent.hold("Bash", { command: "npm test" });
    await until("the alert", async () => (await mac.events("alert")).length);
    expect((await mac.beckon("status")).stderr).toContain("ps: sysctl failed");
    await mac.post(`/v1/requests/${id}`, { decision: "allow" });
    expect(await decision).toEqual({ behavior: "allow" });
  });

  test("is not run again for each look at finished sessions, and tmux is left alone while the user is away", async () => {
    await using mac = new Sandbox({ mac: true });
    shadowPs(mac, 'echo "$*" >>~/ps.log');
    mac.program("tmux", `echo "$*" >>~/tmux.log; exec '${Bun.which("tmux")}' "$@"`);
    const tmux = new Tmux(mac);
    await tmux.open("new-session", "sleep", "600");
    const panes = [];
    for (let index = 0; index < 5; index += 1) panes.push(await tmux.open("new-window", "sleep", "600"));
    await mac.startDaemon();
    const app = new FakeApp(mac);
    for (const { pid } of panes)
      await new FakeAgent(mac, `s${pid}`, { pid, env: { TMUX: `${tmux.socket},1,0` } }).finish();
    const count = (log, pattern) => mac.read(log).match(pattern)?.length ?? 0;
    const looks = () => count("tmux.log", /list-clients/g);
    async function lookAgain(times, fields) {
      for (let time = 0; time < times; time += 1) {
        const before = looks();
        await app.report({ notifications: "allowed", frontmostPid: 1 + before, ...fields });
        await until("a look", () => looks() > before);
      }
    }
    // Beckon keeps nothing of a process in its first seconds.
    await Bun.sleep(4_000);
    await lookAgain(2);
    const before = count("ps.log", /\n/g);
    await lookAgain(10);
    // The check for reused pids comes once a minute.
    expect(count("ps.log", /\n/g) - before).toBeLessThanOrEqual(1);

    await app.report({ notifications: "allowed", locked: true });
    await Bun.sleep(1_000);
    const whenLocked = looks();
    await Bun.sleep(3_000);
    expect(looks()).toBe(whenLocked);
  });
});

describeRig([], "watching on a Mac", () => {
  const watchedInodes = ({ pid }) =>
    readdirSync(`/proc/${pid}/fdinfo`).flatMap((name) => {
      const info = Bun.spawnSync(["cat", `/proc/${pid}/fdinfo/${name}`]).stdout.toString();
      return Array.from(info.matchAll(/^inotify wd:\S+ ino:(\w+)/gm), ([, inode]) => Number.parseInt(inode, 16));
    });

  // FSEvents is always recursive, so a watcher on the home hears every write under it.
  test("never takes in the home, yet notices an agent's folder when it appears", async () => {
    await using mac = new Sandbox({ mac: true });
    mkdirSync(mac.paths.home);
    symlinkSync(mac.write("beckon.jsonc", "{}"), mac.paths.config);
    const daemon = await mac.startDaemon();
    const hooked = new FakeAgent(mac, "hooked");
    await hooked.prompt();
    await hooked.reaches("working");
    expect(watchedInodes(daemon)).toContain(statSync(mac.paths.spool).ino);
    expect(watchedInodes(daemon)).not.toContain(statSync(mac.home).ino);

    const listed = new FakeAgent(mac, "listed");
    listed.register({ status: "busy" });
    await listed.reaches("working");
    const { ino } = statSync(mac.path(".claude/sessions"));
    await until("a watcher on the new folder", () => watchedInodes(daemon).includes(ino));
  });

  // FSEvents reports an append only once the file is closed (openai/codex, issue 39624). inotify is as silent
  // about one that is made through a link in another folder.
  test("sees an append that no watcher reports, without waiting for a sweep", async () => {
    await using mac = new Sandbox({ mac: true });
    await mac.startDaemon();
    const agent = new FakeAgent(mac, "one");
    agent.record({ type: "system" });
    await agent.prompt();
    await agent.reaches("working");
    const link = join(mac.tmp, "held-open");
    linkSync(agent.transcript, link);
    const skipped = async () => (await (await mac.api("/v1/health")).json()).skippedRecords;
    await until("the first record", async () => (await skipped()) === 1);
    // These records change no session, so after five sweeps the next would come only in 30 seconds.
    for (let appends = 1; appends <= 7; appends += 1) {
      appendFileSync(link, '{"type":"system"}\n');
      await until("the append", async () => (await skipped()) === 1 + appends, 20_000);
    }
    expect(await skipped()).toBe(8);
  });
});
