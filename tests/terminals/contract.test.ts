import { expect, test } from "bun:test";
import { typing } from "../../src/agents/claude/typing";
import { pasteable } from "../../src/core/keyboard";
import { screenLines } from "../../src/core/screen";
import { TERMINALS } from "../../src/terminals";
import { focusPlace, locate } from "../../src/terminals/chain";
import { PRECISIONS } from "../../src/terminals/terminal";
import { Sandbox } from "../harness/sandbox";
import { describeIsolated, describeWith } from "../harness/tools";
import { until } from "../harness/wait";
import { isInFront } from "./in-front";
import { REAL, startReal } from "./real";
import { HOSTILE, SIMULATED, simulate } from "./simulated";

const HOSTS = [
  ...Object.entries(REAL).map(([name, host]) => ({
    name: `the real ${name}`,
    ...host,
    start: (sandbox) => startReal(sandbox, host),
  })),
  ...Object.entries(SIMULATED).map(([name, host]) => ({
    name,
    terminal: name,
    needs: [],
    ...host,
    start: (sandbox) => simulate(sandbox, host),
  })),
];

const WHOLE = ["press", "read", "send"];
/** The others take no text from outside. Terminal cannot press a key alone, and Ghostty cannot show its screen. */
const KEYBOARDS = {
  ...Object.fromEntries(
    ["tmux", "Zellij", "screen", "iTerm2", "cmux", "kitty", "WezTerm"].map((name) => [name, WHOLE]),
  ),
  Terminal: ["read", "send"],
  Ghostty: ["press"],
};

/** These report the part that their user has scrolled back to. */
for (const name of ["Zellij", "kitty"]) KEYBOARDS[name] = ["press", "read", "scrollToEnd", "send"];

const OPENS_WINDOWS = ["alacritty", "foot", "xterm"];

test("every terminal is under contract", () => {
  // Wayland has no pane to reach. What Beckon says and does there is in set-ups.test.ts.
  expect(new Set([...HOSTS.map(({ terminal }) => terminal), "Wayland"])).toEqual(
    new Set(TERMINALS.map(({ name }) => name)),
  );
});

for (const host of HOSTS) {
  const describe = host.needsIsolation ? describeIsolated : describeWith;
  describe(host.needs, host.name, () => {
    test(`is not in front until focus reaches its ${host.best}`, async () => {
      await using sandbox = new Sandbox();
      const { place, machine, landed, calls, expected } = await host.start(sandbox);
      expect(await isInFront(place, machine)).toBe(false);
      // That check must not have been able to make macOS ask for permission.
      expect(calls?.filter(({ command }) => command[0] === "osascript") ?? []).toEqual([]);

      const result = await focusPlace(place, machine);
      expect([result.precision, result.terminals[0], result.hint]).toEqual([host.best, host.terminal, null]);
      if (landed) await until("the pane to be selected and its window raised", landed);
      else expect(calls.map(({ command }) => command)).toEqual(expect.arrayContaining(expected));
      if (host.neverInFront) expect(await isInFront(place, machine)).toBe(false);
      else await until("it to count as in front", () => isInFront(place, machine));
      expect(
        await isInFront(place, { ...machine, presence: () => ({ frontmostPid: place.ttyOwner.pid, away: true }) }),
      ).toBe(false);
    });

    test("takes a reply and keys as they are, and shows its screen, as far as it can", async () => {
      await using sandbox = new Sandbox();
      const { place, machine, calls, keys, scrollBack } = await host.start(sandbox);
      const { keyboard = {} } = (await locate(place, machine)).spot;
      expect(Object.keys(keyboard).sort()).toEqual(host.keyboard ?? KEYBOARDS[host.terminal] ?? []);
      const text = pasteable(`-t ^C $HOME \\n é😀 ${HOSTILE};`);
      const pasted = `\x1b[200~${text.replaceAll("\n", "\r")}\x1b[201~`;
      await keyboard.send?.(text, 0);
      await keyboard.send?.(text, 20);
      await keyboard.press?.("Escape");
      await scrollBack?.();
      await keyboard.scrollToEnd?.();
      const screen = await keyboard.read?.();

      if (!keys && keyboard.send) {
        const values = calls.flatMap(({ command, input }) => [...command, input]);
        expect(values.filter((value) => value?.includes("$HOME"))).toEqual(
          Array(2).fill(expect.stringMatching(/200~-t \^C.*201~/s)),
        );
        for (const { command, input } of calls) if (command[0] === "osascript") expect(input).not.toContain("$(id)");
      } else if (keyboard.send) {
        const typed = `${pasted}\r${pasted}\r${host.escape ?? "\x1b"}`;
        await until(
          () => `the keys: ${JSON.stringify(keys())}`,
          () => keys() === typed,
          10_000,
        );
        expect(typing.draftOn(screenLines(screen, { typedOnly: true })), JSON.stringify(screen)).toBe("a draft");
      }
    });

    test("opens a command in a new tab or window, if it can", async () => {
      await using sandbox = new Sandbox();
      const { place, machine, calls } = await host.start(sandbox);
      const { open } = (await locate(place, machine)).spot;
      expect(Boolean(open)).toBe(host.terminal in KEYBOARDS || OPENS_WINDOWS.includes(place.ttyOwner.program));
      const script = sandbox.write("a b/it's", `echo opened >${sandbox.path("opened")}`);
      await open?.(["/bin/sh", script]);
      if (open && calls) expect(calls.at(-1).command.at(-1)).toContain("a b/it");
      else if (open) await until("the command to run", () => sandbox.read("opened"));
    });

    test("says why it fell short when its commands hang, are denied or are missing", async () => {
      await using sandbox = new Sandbox();
      const { place, machine } = await host.start(sandbox);
      for (const outcome of ["timeout", "failed", "missing"]) {
        const broken = { ...machine, run: async () => ({ outcome, stdout: "", stderr: "Not authorised (-1743)" }) };
        const { precision, hint } = await focusPlace(place, broken);
        expect(PRECISIONS.indexOf(precision)).toBeGreaterThan(PRECISIONS.indexOf(host.best));
        expect(hint).toMatch(/\w+ \w+ \w+/);
        expect(await isInFront(place, broken)).toBe(false);
      }
    });

    test("lets hostile values reach no script, link or option, and claims no place that only inherited them", async () => {
      await using sandbox = new Sandbox();
      const { place, machine } = await host.start(sandbox);
      const calls = [];
      const run = (command, options) => calls.push({ command, ...options }) && machine.run(command, options);
      const env = Object.fromEntries(Object.entries(place.env).map(([name, value]) => [name, value + HOSTILE]));
      await focusPlace({ ...place, env, cwd: `/${HOSTILE}` }, { ...machine, run, scriptable: new Map() });
      for (const { command, input = "" } of calls) {
        expect(input).not.toContain("do shell script");
        expect(command[0]).not.toMatch(/(^|\/)(ba|z)?sh$/);
        // A value may only travel whole, as a path or as the argument of a fixed option.
        for (const word of command.filter((word) => word.includes("$(id)")))
          expect(word).toMatch(/^(\/|unix:|--session=|\d+\.work)/);
      }

      const stranger = { pid: 4_000_000, parent: 1, tty: null, program: "sshd" };
      const elsewhere = { ...place, ttyOwner: stranger, lineage: [place.lineage[0], stranger] };
      expect(await focusPlace(elsewhere, machine)).toMatchObject({ precision: "none", terminals: [] });
    });
  });
}
