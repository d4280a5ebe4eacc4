import { expect, test } from "bun:test";
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, readlinkSync, rmSync } from "node:fs";
import { join } from "node:path";
import { ClaudeCode, READY, settledOn } from "../agents/claude/claude-code";
import { buildEnvironment, newClone } from "../harness/clone";
import { FakeAgent } from "../harness/fake-agent";
import { ROOT } from "../harness/sandbox";
import { Tmux } from "../harness/tmux";
import { describeWith } from "../harness/tools";
import { until } from "../harness/wait";
import { INSTALL_PROGRAMS, Machine } from "./machine";

const SETTINGS = '\ufeff{\r\n\t"model": "x"\r\n}';

/** Sends an event through the line that the installer wrote, and waits for the installed program to show it. */
async function watchesASession(machine) {
  const { command } = JSON.parse(machine.read(".claude/settings.json").trim()).hooks.UserPromptSubmit[0].hooks[0];
  const input = JSON.stringify({ session_id: "one", hook_event_name: "UserPromptSubmit" });
  await machine.output(["sh", "-c", command], { input });
  await until("the session", async () => (await machine.json("status")).sessions[0]?.state === "working");
}

describeWith([...INSTALL_PROGRAMS, "clang-19", "git", "tmux"], "the installer", () => {
  test.each([
    ["an empty home", "h", "dash"],
    ["a home with a space, a quote and non-ASCII letters", "Zoë O'Neil 日本", "bash"],
    ["a home too long for a socket's path", "long".repeat(40), "dash"],
  ])("curl | sh in %s leaves a session watched, and uninstall --purge leaves nothing", async (_kind, home, shell) => {
    await using machine = new Machine({ home });
    machine.program("claude", "exit 1");
    const said = await machine.installs({ shell });
    expect(said).toMatch(
      /is installed in ~\/\.beckon, and is running.*added 13 hooks.*export PATH=.*Try: .* welcome .* pair .* open .* top .* doctor .*\nUndo: .* uninstall\n$/s,
    );
    await watchesASession(machine);
    await machine.json("uninstall", "--purge");
    expect(machine.snapshot()).toEqual([]);
  });

  test("only a first install from a desktop's terminal opens the welcome", async () => {
    await using machine = new Machine({ env: { DISPLAY: ":0" } });
    machine.program("xdg-open", 'cat "$1" >>~/opened');
    const under = ["python3", "-c", "import pty, sys; pty.spawn(sys.argv[1:])"];
    expect(await machine.installs({ under })).toContain("The welcome is opening");
    await machine.installs({ under });
    expect(machine.read("opened").match(/view=welcome/g)).toHaveLength(1);
  });

  test("it builds from a local git URL, and upgrades from there", async () => {
    await using machine = new Machine();
    const repository = await newClone(machine);
    const git = (...args) =>
      machine.output(["git", "-c", "user.name=t", "-c", "user.email=t@t", ...args], { cwd: repository });
    for (const args of [["init"], ["add", "."], ["commit", "-m", "One"]]) await git(...args);
    rmSync(join(machine.bin, "bun"));
    Object.assign(machine.env, buildEnvironment(machine));
    mkdirSync(machine.path(".claude"));
    await machine.installs({ env: { BECKON_REPO: `file://${repository}` } });
    await watchesASession(machine);

    const manifest = join(repository, "package.json");
    machine.write(manifest, machine.read(manifest).replace(/"version": "[^"]*"/, '"version": "9.0.0"'));
    await git("commit", "-am", "Two");
    expect(await machine.json("upgrade")).toMatchObject({ upgraded: true, version: "9.0.0" });
    expect(readdirSync(machine.paths.home).filter((name) => name.startsWith("stage"))).toEqual([]);
  }, 180_000);

  test("each way of failing is explained, and leaves the earlier install working", async () => {
    await using machine = new Machine();
    machine.write(".claude/settings.json", SETTINGS);
    await machine.installs();
    const [pid, program] = [await machine.daemonPid(), Bun.hash(readFileSync(machine.binary))];
    // The release now holds another build, so that the installer has something to swap in.
    await machine.publish((folder) =>
      machine.write(join(folder, "beckon"), `#!/bin/sh\nexec '${ROOT}/dist/beckon' "$@"\n`, 0o755),
    );
    const archive = (answer) => (name, file) => name.endsWith(".tar.gz") && answer(file);
    const cutOff = () =>
      new Response(async function* () {
        yield "the first bytes";
        await Bun.sleep(100);
        server.stop(true);
      });
    const server = Bun.serve({ hostname: "127.0.0.1", port: 0, fetch: cutOff });
    // Root may write anywhere unless it gives that up.
    const under = process.getuid() === 0 ? ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"] : [];

    const failures = [
      ["the checksum of beckon-linux", { interfere: archive((file) => new Response(file.slice(0, 100))) }],
      ["could not download", { interfere: archive(() => Response.redirect(server.url)) }],
      ["could not download", { interfere: archive(() => new Response("", { status: 404 })) }],
      ["has no checksum for", { interfere: (name) => name === "SHA256SUMS" && new Response("<html>Sign in</html>") }],
      ["cannot write to", { readOnly: machine.paths.home }],
      ["Cannot write to ~/.beckon/bin", { readOnly: machine.path(".beckon/bin") }],
      ["not on FreeBSD", { uname: "echo FreeBSD" }],
      ["not on riscv64", { uname: '[ "$1" = -s ] && echo Linux || echo riscv64' }],
      ["has no address", { env: { BECKON_RELEASE_URL: "" } }],
    ];
    for (const [cause, { interfere = () => null, readOnly, uname, env }] of failures) {
      machine.interfere = interfere;
      if (readOnly) chmodSync(readOnly, 0o500);
      if (uname) machine.program("uname", uname);
      expect(await machine.install({ under, env })).toMatchObject({ code: 1, stderr: expect.stringContaining(cause) });
      if (readOnly) chmodSync(readOnly, 0o700);
      rmSync(join(machine.bin, "uname"), { force: true });
      expect([await machine.daemonPid(), Bun.hash(readFileSync(machine.binary))]).toEqual([pid, program]);
      expect(
        readdirSync(machine.paths.home, { recursive: true }).filter((name) => /stage|\.next|\.previous/.test(name)),
      ).toEqual([]);
    }
    await watchesASession(machine);
  });

  test("a first install that fails leaves nothing", async () => {
    await using machine = new Machine();
    machine.interfere = (name) => name === "SHA256SUMS" && new Response("", { status: 404 });
    expect((await machine.install({ env: { BECKON_HOME: machine.path("a/b/c") } })).code).toBe(1);
    expect(machine.snapshot()).toEqual([]);
  });

  test.each(["dash", "bash"])("cut off at any point, the script runs nothing under %s", async (shell) => {
    await using machine = new Machine();
    machine.program("uname", "echo ran >>~/ran; echo Plan9");
    const script = readFileSync(join(ROOT, "install.sh"), "utf8").trimEnd();
    const cuts = [...Array(40).keys()].flatMap((step) => [
      script.length - 1 - step,
      Math.floor((script.length * step) / 40),
    ]);
    for (const length of cuts) await machine.run([shell], { input: script.slice(0, length) });
    expect(machine.snapshot()).toEqual([]);
    await machine.run([shell], { input: script });
    expect(machine.read("ran")).toContain("ran");
  });

  test("a second run changes nothing, and keeps to the user's earlier choices", async () => {
    await using machine = new Machine();
    machine.write(".claude/settings.json", SETTINGS);
    await machine.installs({ flags: "--no-agents --no-service" });
    const pid = await machine.daemonPid();
    expect(await machine.installs()).toMatch(
      /was already installed.*no login service, as you chose.*No agent was set up/s,
    );
    expect([await machine.daemonPid(), machine.read(".claude/settings.json")]).toEqual([pid, SETTINGS]);

    expect(await machine.installs({ flags: "--agents" })).toContain("added 13 hooks");
    await machine.json("setup", "--remove");
    await machine.installs();
    expect(machine.read(".claude/settings.json")).toBe(SETTINGS);
  });

  test("uninstall keeps data unless it purges, which gives back the home byte for byte", async () => {
    await using machine = new Machine();
    machine.env.BECKON_HOME = machine.path(".local/share/beckon");
    machine.binary = machine.paths.binary;
    machine.env.PATH += `:${machine.path(".local/bin")}`;
    machine.write(".local/bin/other", "");
    machine.write(".claude/settings.json", SETTINGS, 0o644);
    const before = machine.snapshot();

    expect(await machine.installs()).toContain("Try:   beckon welcome");
    expect(readlinkSync(machine.path(".local/bin/beckon"))).toBe(machine.binary);
    const agent = new FakeAgent(machine, "one");
    await agent.ask();
    await agent.reaches("approval");
    const pid = await machine.daemonPid();
    await machine.json("uninstall");
    await until("the daemon to exit", () => !existsSync(`/proc/${pid}/exe`));
    expect([existsSync(machine.binary), machine.read(".claude/settings.json")]).toEqual([false, SETTINGS]);

    await machine.installs();
    expect((await machine.json("status")).sessions).toMatchObject([{ id: agent.id, state: "approval" }]);
    await machine.json("uninstall", "--purge");
    expect(machine.snapshot()).toEqual(before);
  });

  test("purging deletes only Beckon's own files", async () => {
    await using machine = new Machine();
    machine.write(".beckon/bin/mine", "");
    machine.write(".beckon/notes.txt", "");
    await machine.installs();
    expect((await machine.beckon("uninstall", "--purge")).stdout).toContain("holds files that are not Beckon's");
    expect(readdirSync(machine.paths.home, { recursive: true }).sort()).toEqual(["bin", "bin/mine", "notes.txt"]);
  });

  test("a real agent that runs through the uninstall shows no hook error", async () => {
    await using machine = new Machine();
    const tmux = new Tmux(machine);
    await tmux.open("new-session", "-x", "110", "-y", "50", "sleep", "600");
    const claude = new ClaudeCode(machine, tmux);
    mkdirSync(machine.path(".claude"));
    await machine.installs();
    // An agent keeps its hooks until it rereads its settings. This copy makes that last for the whole test.
    machine.write("shop/.claude/settings.json", machine.read(".claude/settings.json"));
    await claude.launch();
    await claude.shows(READY);
    await until("the session", async () => (await machine.sessions()).length);

    await machine.json("uninstall", "--purge");
    claude.model.script("List the files", [{ calls: [["Bash", { command: "ls" }]] }, { text: "They are listed." }]);
    await claude.type("List the files");
    await claude.press("Enter");
    await claude.shows(settledOn("They are listed."));
    expect(await claude.screen()).not.toMatch(/hook|error/i);
    expect(existsSync(machine.paths.home)).toBe(false);
  });
});
