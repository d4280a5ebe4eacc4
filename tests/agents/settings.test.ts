// These tests check what Beckon believes of an agent's settings file against the agent itself.
import { expect, test } from "bun:test";
import { existsSync, rmSync } from "node:fs";
import { HAND_EDITS } from "../harness/hand-edits";
import { Sandbox } from "../harness/sandbox";
import { describeAgents } from "../harness/tools";
import { VARIANTS } from "./clis";
import { MADE_UP_KEY } from "./installed";

const FILES = { claude: ".claude/settings.json", codex: ".codex/hooks.json" };

/** Gives the marks whose hooks the agent really takes from its settings file. */
const TAKEN = {
  async claude(sandbox, marks) {
    for (const mark of marks) rmSync(mark, { force: true });
    const env = {
      ANTHROPIC_API_KEY: MADE_UP_KEY,
      ANTHROPIC_BASE_URL: "http://127.0.0.1:9",
      CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: "1",
    };
    await sandbox.output(VARIANTS.claude.command(["--init-only"]), { env });
    return marks.filter(existsSync);
  },
  async codex(sandbox, marks) {
    const server = sandbox.spawn(VARIANTS.codex.command(["app-server"]), { stdin: "pipe", stdout: "pipe" });
    for (const message of [
      { id: 1, method: "initialize", params: { clientInfo: { name: "test", version: "1" } } },
      { method: "initialized" },
      { id: 2, method: "hooks/list", params: { cwds: [sandbox.tmp] } },
    ])
      server.stdin.write(`${JSON.stringify(message)}\n`);
    await server.stdin.flush();
    let output = "";
    for await (const chunk of server.stdout) {
      output += Buffer.from(chunk);
      if (/"id":2.*\n/.test(output)) break;
    }
    server.kill();
    await server.exited;
    return marks.filter((mark) => output.includes(`touch ${mark}`));
  },
};

const withHook = (hooks) => (text) => JSON.stringify({ hooks: { ...JSON.parse(text).hooks, ...hooks } });
const AWKWARD = {
  "nothing odd": (text) => text,
  "a comment": (text) => `// Mine\n${text}`,
  "a byte-order mark": (text) => `\ufeff${text}`,
  "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "a schema's address": (text) => text.replace("{", '{"$schema": "./schema.json",'),
  "a repeated key": (text) => text.replace("{", '{"hooks": {},'),
  "rules that are no list": (text) => text.replace("{", '{"permissions": {"deny": "Bash"},'),
  "a misspelt mode": (text) => text.replace("{", '{"permissions": {"defaultMode": "acceptedits"},'),
  "a switch for a section": (text) => text.replace("{", '{"sandbox": true,'),
  "a guard with no hooks": withHook({ PreToolUse: [{ matcher: "Bash" }] }),
  "a guard with no command": withHook({ PreToolUse: [{ hooks: [{ type: "command" }] }] }),
  "a timeout in quotes": withHook({ Stop: [{ hooks: [{ type: "command", command: "true", timeout: "5" }] }] }),
};

describeAgents([], "the real agents' settings", () => {
  test.each(Object.keys(FILES))(
    "%s: set-up says that the hooks will not run exactly where the agent skips the file",
    async (name) => {
      await using sandbox = new Sandbox();
      const mark = sandbox.path("mark");
      const clean = JSON.stringify({
        hooks: { SessionStart: [{ hooks: [{ type: "command", command: `touch ${mark}` }] }] },
      });
      for (const [kind, spoil] of Object.entries(AWKWARD)) {
        sandbox.write(FILES[name], spoil(clean));
        const { stdout } = await sandbox.beckon("setup", name);
        const isRead = (await TAKEN[name](sandbox, [mark])).length === 1;
        expect([kind, /added \d+ hooks to \S+$/m.test(stdout)]).toEqual([kind, isRead]);
      }
    },
    200_000,
  );

  test.each(Object.keys(FILES))(
    "%s: the user's hooks run after every hand edit, a renewal and the removal",
    async (name) => {
      await using sandbox = new Sandbox();
      await sandbox.json("setup", name);
      const settings = JSON.parse(sandbox.read(FILES[name]));
      const marks = [];
      for (const [kind, edit] of Object.entries(HAND_EDITS)) {
        const mark = sandbox.path(`mark-${marks.length}`);
        if (edit(settings.hooks.SessionStart, mark)) marks.push(mark);
        if (/matcher|copy/.test(kind)) edit(settings.hooks.PreToolUse);
      }
      sandbox.write(FILES[name], JSON.stringify(settings).replaceAll(sandbox.paths.home, "/old"));
      expect(marks).toHaveLength(4);
      for (const step of ["--renew", "--remove"]) {
        await sandbox.json("setup", name, step);
        expect(await TAKEN[name](sandbox, marks)).toEqual(marks);
      }
      expect(sandbox.read(FILES[name])).not.toContain("beckon-hook");
    },
    200_000,
  );
});
