import { describe, expect, test } from "bun:test";
import { readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { claude } from "../../src/agents/claude";
import { HeldHook } from "../../src/system/held-hook";
import { hookLine, installHook, parseSpoolFile } from "../../src/system/hook";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";

const SILENT = { code: 0, stdout: "", stderr: "" };
const BIG = JSON.stringify({ text: "x".repeat(1_000_000) });

// macOS's sh is bash in POSIX mode.
describe.each([[["sh"]], [["bash", "--posix"]]])("the hook line under %p", (shell) => {
  function fire(sandbox, { input = "{}", env, before = "" } = {}) {
    return sandbox.run([...shell, "-c", before + hookLine(sandbox.paths, claude)], { input, env });
  }
  const spoolOf = (sandbox) => sandbox.spooled().map((name) => readFileSync(join(sandbox.paths.spool, name), "utf8"));

  test.each(["plain", "a b", 'it\'s $(id) `id` "é" \\ *'])(
    "leaves one private file under a home called %p",
    async (home) => {
      await using sandbox = new Sandbox({ home });
      installHook(sandbox.paths);
      const env = { CLAUDE_PID: "4242", TMUX_PANE: "%3", TERM_PROGRAM: "two\nlines=", ANTHROPIC_API_KEY: "sk-secret" };
      expect(await fire(sandbox, { input: '{"a":"%s \\u0000 é"}\n', env })).toEqual(SILENT);

      const variables = { TMUX_PANE: "%3", TERM_PROGRAM: "two\nlines=" };
      const event = { agent: "claude", pid: 4242, variables, payload: { a: "%s \0 é" } };
      expect(spoolOf(sandbox).map(parseSpoolFile)).toEqual([{ complete: true, event }]);
      expect(spoolOf(sandbox).join()).not.toContain("sk-secret");
      expect(statSync(join(sandbox.paths.spool, sandbox.spooled()[0])).mode & 0o777).toBe(0o600);
    },
  );

  describe("a held hook", () => {
    const hold = (sandbox) =>
      sandbox.run([...shell, "-c", hookLine(sandbox.paths, claude, { held: true })], { input: "{}" });
    async function heldUnder(sandbox) {
      installHook(sandbox.paths);
      sandbox.write(sandbox.paths.pid, `${process.pid} start\n`);
      const exited = hold(sandbox);
      const { event } = await until("its event", () =>
        spoolOf(sandbox)
          .map(parseSpoolFile)
          .find(({ complete }) => complete),
      );
      return { exited, open: () => HeldHook.open(sandbox.paths.held, event.variables.BECKON_HOLD) };
    }

    test("prints the answer exactly, however late and long", async () => {
      await using sandbox = new Sandbox();
      const { exited, open } = await heldUnder(sandbox);
      const [hook, answer] = [open(), { text: `%s \\n é $(id) ${"x".repeat(200_000)}` }];
      await Bun.sleep(2_200);
      await hook.print(answer);
      expect(await exited).toEqual({ ...SILENT, stdout: `${JSON.stringify(answer)}\n` });
    });

    test.each([
      ["it is released", true],
      ["the daemon never takes it up", false],
    ])("prints nothing when %s", async (_when, takenUp) => {
      await using sandbox = new Sandbox();
      const { exited, open } = await heldUnder(sandbox);
      if (takenUp) open().release();
      expect(await exited).toEqual(SILENT);
      expect([open(), readdirSync(sandbox.paths.held)]).toEqual([null, []]);
    });

    test.each([
      ["waits for the next daemon only for as long as the last one asked", "", 3],
      ["does not wait for the next daemon after half an answer", '{"behavior":', 0],
    ])("%s", async (_what, words, naps) => {
      await using sandbox = new Sandbox();
      // The first nap is the timer, which holds the pipe open until the test is ready.
      sandbox.program("sleep", '[ "$1" = 1 ] && echo >>~/naps; until [ -e ~/go ]; do /bin/sleep 0.02; done');
      const { exited, open } = await heldUnder(sandbox);
      const hook = open();
      const pipe = join(sandbox.paths.held, hook.name);
      sandbox.write(`${pipe}.kept`, "3 1\n");
      writeFileSync(pipe, words);
      hook.leave();
      sandbox.write("go", "");
      expect(await exited).toEqual(SILENT);
      expect([sandbox.read("naps").length, readdirSync(sandbox.paths.held)]).toEqual([naps, []]);
    });

    test("does not wait at all without a daemon", async () => {
      await using sandbox = new Sandbox();
      installHook(sandbox.paths);
      sandbox.program("sleep", "touch ~/waited");
      expect(await hold(sandbox)).toEqual(SILENT);
      sandbox.write(sandbox.paths.pid, "4000000 start\n");
      expect(await hold(sandbox)).toEqual(SILENT);
      expect([sandbox.spooled().length, readdirSync(sandbox.home)]).toEqual([2, [".beckon"]]);
    });
  });

  test("names its parent when the agent gives no pid", async () => {
    await using sandbox = new Sandbox();
    installHook(sandbox.paths);
    await fire(sandbox);
    expect(parseSpoolFile(spoolOf(sandbox)[0]).event.pid).toBe(process.pid);
  });

  test("keeps an earlier event from a process with the same pid", async () => {
    await using sandbox = new Sandbox();
    installHook(sandbox.paths);
    await fire(sandbox, { before: "printf earlier >~/.beckon/spool/$$.0; " });
    expect(spoolOf(sandbox).sort()).toEqual([expect.stringContaining("beckon-event-1"), "earlier"]);
  });

  test.each([
    ["Beckon is deleted", ({ home }) => rmSync(home, { recursive: true })],
    ["the spool is gone", ({ spool }) => rmSync(spool, { recursive: true })],
    ["the script is cut short", ({ hook }) => writeFileSync(hook, "if [ ")],
    ["the script is empty", ({ hook }) => writeFileSync(hook, "")],
  ])("stays silent and exits 0 when %s", async (_case, damage) => {
    await using sandbox = new Sandbox();
    installHook(sandbox.paths);
    damage(sandbox.paths);
    expect(await fire(sandbox, { input: BIG })).toEqual(SILENT);
  });

  test.each([
    ["Beckon is deleted", "rm -r ~/.beckon"],
    ["no more can be written", "ulimit -f 1"],
  ])("takes the whole payload when %s, so that the agent's write succeeds", async (_case, damage) => {
    await using sandbox = new Sandbox();
    installHook(sandbox.paths);
    const agent = `${damage}; { head -c 1000000 /dev/zero; echo "wrote $?" >&2; } | "$@"; echo "hook $?" >&2`;
    const result = await sandbox.run(["sh", "-c", agent, "agent", ...shell, "-c", hookLine(sandbox.paths, claude)]);
    expect(result).toEqual({ code: 0, stdout: "", stderr: "wrote 0\nhook 0\n" });
  });

  test.each([
    ["files", 2_500, 10, 2_000],
    ["bytes", 50, 1_000_000, 33],
  ])("trims the oldest of too many %s when no daemon runs", async (_limit, files, size, kept) => {
    await using sandbox = new Sandbox();
    installHook(sandbox.paths);
    for (let index = 0; index < files; index += 1) {
      const path = join(sandbox.paths.spool, `${9_000_000 + index}.0`);
      writeFileSync(path, Buffer.alloc(size));
      utimesSync(path, 1e9 + index, 1e9 + index);
    }
    // Only the hooks whose pid is a multiple of 61 trim.
    const onlyIfTrimming = "[ $(($$ % 61)) = 0 ] || exit 9; ";
    while ((await fire(sandbox, { before: onlyIfTrimming })).code === 9);
    expect(sandbox.spooled()).toHaveLength(kept);
    expect(sandbox.spooled()).toContain(`${9_000_000 + files - 1}.0`);
    expect(sandbox.spooled()).not.toContain("9000000.0");
  });
});
