import { expect, test } from "bun:test";
import { chmodSync, existsSync, lstatSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync } from "node:fs";
import { Sandbox, USERS_AGENTS } from "../harness/sandbox";

const FILE = ".claude/settings.json";
const OTHER_HOOK = { matcher: "*", hooks: [{ type: "command", command: "say done" }] };
const SETTINGS = { model: "é", hooks: { Stop: [OTHER_HOOK] }, env: { ANTHROPIC_API_KEY: "sk-secret" } };
const pretty = JSON.stringify(SETTINGS, null, 2);

/** Runs `setup` and gives what it did, leaving out any other agents that are installed on the system. */
async function setUp(sandbox, ...flags) {
  const { agents } = await sandbox.json("setup", ...flags);
  return agents.filter(({ agent }) => agent === "claude" || !USERS_AGENTS.some(({ name }) => name === agent));
}

test.each([
  ["two spaces", `${pretty}\n`],
  ["tabs and CRLF", JSON.stringify(SETTINGS, null, "\t").replaceAll("\n", "\r\n")],
  ["a byte-order mark", `\ufeff${pretty}`],
  ["UTF-16", Buffer.from(`\ufeff${pretty}`, "utf16le")],
  ["one line", JSON.stringify(SETTINGS)],
  ["comments", '// mine\n{\n  "model": "x" // why\n  /* end */\n}\n'],
  ["empty containers", '{ "hooks": { "Stop": [ ], "SessionEnd": [\n] } }'],
  ["an empty object", "{\n}"],
  ["nothing", ""],
  ["only a comment", "// later"],
])("settings with %s: twice changes nothing, and removal gives back the bytes", async (_kind, content) => {
  await using sandbox = new Sandbox();
  const path = sandbox.write(FILE, content);
  chmodSync(path, 0o640);
  expect(await setUp(sandbox)).toMatchObject([{ agent: "claude", change: "added" }]);
  const [once, { mtimeMs }] = [readFileSync(path), statSync(path)];
  expect(await setUp(sandbox)).toMatchObject([{ change: "none" }]);
  expect([readFileSync(path), statSync(path).mtimeMs]).toEqual([once, mtimeMs]);
  expect(sandbox.read(".beckon/setup.json")).not.toContain("sk-secret");

  expect(await setUp(sandbox, "--remove")).toMatchObject([{ change: "removed" }]);
  expect(readFileSync(path)).toEqual(Buffer.from(content));
  expect(statSync(path).mode & 0o777).toBe(0o640);
});

test("the hooks go after other tools', in the file's own style", async () => {
  await using sandbox = new Sandbox();
  const styled = (value) => JSON.stringify(value, null, "\t").replaceAll("\n", "\r\n");
  sandbox.write(FILE, styled(SETTINGS));
  await sandbox.json("setup");
  const after = JSON.parse(sandbox.read(FILE));
  const ours = { hooks: [{ type: "command", command: expect.stringContaining("beckon-hook.sh"), timeout: 5 }] };
  expect(after).toMatchObject({ ...SETTINGS, hooks: { Stop: [OTHER_HOOK, ours], PreToolUse: [ours] } });
  expect(sandbox.read(FILE)).toBe(styled(after));
});

test("what the user and the agent added since survives removal", async () => {
  await using sandbox = new Sandbox();
  await sandbox.json("setup", "claude");
  const edited = { ...JSON.parse(sandbox.read(FILE)), theme: "dark" };
  edited.hooks.Stop.push(OTHER_HOOK);
  edited.hooks.SessionEnd[0].hooks.push(OTHER_HOOK.hooks[0]);
  sandbox.write(FILE, JSON.stringify(edited, null, 2));
  await sandbox.json("setup", "--remove");
  const kept = { hooks: { Stop: [OTHER_HOOK], SessionEnd: [{ hooks: OTHER_HOOK.hooks }] }, theme: "dark" };
  expect(sandbox.read(FILE)).toBe(JSON.stringify(kept, null, 2));
});

test("a file and folder that set-up made are removed again", async () => {
  await using sandbox = new Sandbox();
  await sandbox.json("setup", "claude");
  await sandbox.json("setup", "--remove");
  expect(readdirSync(sandbox.home)).toEqual([".beckon"]);
});

test("after Beckon's folder has moved, set-up updates the hook's line in place", async () => {
  await using sandbox = new Sandbox();
  sandbox.write(FILE, pretty);
  await sandbox.json("setup");
  rmSync(sandbox.paths.home, { recursive: true });
  sandbox.env.BECKON_HOME = sandbox.path("moved");
  expect(await setUp(sandbox)).toMatchObject([{ change: "updated" }]);
  expect(JSON.parse(sandbox.read(FILE)).hooks.Stop).toHaveLength(2);
  expect(sandbox.read(FILE)).not.toContain("/.beckon ");
});

test("removal works after Beckon's own folder has moved and then gone", async () => {
  await using sandbox = new Sandbox();
  sandbox.write(FILE, pretty);
  await sandbox.json("setup");
  rmSync(sandbox.paths.home, { recursive: true });
  sandbox.env.BECKON_HOME = sandbox.path("moved");
  await sandbox.json("setup");
  rmSync(sandbox.paths.home, { recursive: true });
  await sandbox.json("setup", "--remove");
  expect(sandbox.read(FILE)).toBe(pretty);
});

test.each([
  ["a file", pretty],
  ["nothing yet", null],
])("a symlink to %s stays a symlink", async (_kind, content) => {
  await using sandbox = new Sandbox();
  sandbox.write(".claude/other", "");
  sandbox.write(content ? "dotfiles/claude.json" : "dotfiles/other", content ?? "");
  symlinkSync("../dotfiles/claude.json", sandbox.path(FILE));
  await sandbox.json("setup");
  expect(sandbox.read("dotfiles/claude.json")).toContain("beckon-hook.sh");
  await sandbox.json("setup", "--remove");
  expect(lstatSync(sandbox.path(FILE)).isSymbolicLink()).toBe(true);
  expect(sandbox.read("dotfiles/claude.json")).toBe(content ?? "");
});

test.each([
  ['{\n  "a": 1\n  "b": 2\n}', "line 3: not valid JSON (comma expected)"],
  ['{\n  "a": 1,\n}', "line 3: not valid JSON"],
  ['{\n  "hooks": []\n}', "line 2: hooks must be an object"],
  ['{"hooks": {\n"Stop": {}}}', "line 2: hooks.Stop must be an array"],
  ["[]", "line 1: the settings must be an object"],
  [Buffer.from('{\n"a": "é"}', "latin1"), "line 2: this is not valid UTF-8"],
])("%p is left alone, with the line at fault", async (content, fault) => {
  await using sandbox = new Sandbox();
  const path = sandbox.write(FILE, content);
  expect(await sandbox.beckon("setup")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`~/${FILE}, ${fault}`),
  });
  expect(readFileSync(path)).toEqual(Buffer.from(content));
});

test("a dry run says what it would add, and writes nothing", async () => {
  await using sandbox = new Sandbox();
  expect((await sandbox.beckon("setup", "claude", "--dry-run")).stdout).toContain(`would add 13 hooks to ~/${FILE}`);
  expect(readdirSync(sandbox.home)).toEqual([]);
});

test("a dry run says what it would remove, and removes nothing", async () => {
  await using sandbox = new Sandbox();
  await sandbox.json("setup", "claude");
  expect((await sandbox.beckon("setup", "--remove", "--dry-run")).stdout).toContain("would remove");
  expect(sandbox.read(FILE)).toContain("beckon-hook.sh");
});

test("an agent is found by its program, goes where its variable says, and is removed from there without it", async () => {
  await using sandbox = new Sandbox();
  sandbox.program("claude", "exit 1");
  await sandbox.output([sandbox.binary, "setup"], { env: { CLAUDE_CONFIG_DIR: sandbox.path("elsewhere") } });
  expect([existsSync(sandbox.path("elsewhere/settings.json")), existsSync(sandbox.path(".claude"))]).toEqual([
    true,
    false,
  ]);
  await sandbox.json("setup", "--remove");
  expect(existsSync(sandbox.path("elsewhere"))).toBe(false);
});

test.each([
  ['{"disableAllHooks": true}', "disableAllHooks"],
  ["{} // mine", "skips a settings file with comments"],
])("settings %p get a note that the hooks will not run", async (content, note) => {
  await using sandbox = new Sandbox();
  sandbox.write(FILE, content);
  expect(await sandbox.beckon("setup")).toMatchObject({ code: 0, stderr: expect.stringContaining(note) });
});

test.each([
  ["comments need no caveat", "{} // mine", null],
  ["a byte-order mark gets a caveat", "\ufeff{}", expect.stringContaining("byte-order mark")],
])("in Gemini CLI's settings, %s", async (_what, content, caveat) => {
  await using sandbox = new Sandbox();
  sandbox.write(".gemini/settings.json", content);
  expect((await sandbox.json("setup", "gemini")).agents).toMatchObject([{ caveat }]);
});

test.each([
  ["claude", FILE, "{}"],
  ["codex", ".codex/hooks.json", "{}"],
  ["pi", ".pi/agent/extensions/beckon.js", ""],
])("%s: for a read-only file it prints what to paste, and that is all that is needed", async (name, file, empty) => {
  await using sandbox = new Sandbox();
  const path = sandbox.write(file, empty, 0o444);
  const { code, stdout, stderr } = await sandbox.beckon("setup", name);
  expect([code, stderr, sandbox.read(file)]).toEqual([1, expect.stringContaining("is read-only"), empty]);
  expect((await sandbox.json("setup", name, "--dry-run")).agents[0].entries).toBe(stdout);

  rmSync(path);
  sandbox.write(file, stdout, 0o444);
  const { checks } = JSON.parse((await sandbox.beckon("doctor", "--json")).stdout);
  expect(checks.find((check) => check.name.endsWith(" hooks") && JSON.stringify(check).includes(file)).status).toBe(
    name === "codex" ? "warning" : "ok",
  );
  expect((await sandbox.json("setup", name)).agents).toMatchObject([{ change: "none" }]);
});

test("uninstall does all that it can, and lists what is left", async () => {
  await using sandbox = new Sandbox();
  await sandbox.json("setup", "claude", "codex", "gemini");
  chmodSync(sandbox.path(FILE), 0o444);
  sandbox.write(".codex/hooks.json", `${sandbox.read(".codex/hooks.json")} oops`);
  sandbox.write(".cursor/hooks.json", "{ not Beckon's");
  const { code, stdout } = await sandbox.beckon("uninstall", "--purge", "--json");
  expect([code, JSON.parse(stdout)]).toMatchObject([
    1,
    {
      unhooked: [sandbox.path(".gemini/settings.json")],
      kept: null,
      left: [
        { path: sandbox.path(FILE), reason: expect.stringContaining("read-only") },
        { path: sandbox.path(".codex/hooks.json"), reason: expect.stringContaining("not valid JSON") },
      ],
    },
  ]);
});

test("a status line that another program saved with other escapes is given back", async () => {
  await using sandbox = new Sandbox();
  const statusLine = { type: "command", command: "echo 'mine'" };
  sandbox.write(FILE, { statusLine });
  await sandbox.json("setup", "claude", "--status-line");
  sandbox.write(FILE, sandbox.read(FILE).replaceAll("'", "\\u0027"));
  expect(await setUp(sandbox)).toMatchObject([{ change: "none" }]);
  await sandbox.json("setup", "--remove");
  expect(JSON.parse(sandbox.read(FILE))).toEqual({ statusLine });
});

test("a status line that the user has added to still runs their own command after removal", async () => {
  await using sandbox = new Sandbox();
  sandbox.write(FILE, { statusLine: { type: "command", command: "cat" } });
  await sandbox.json("setup", "claude", "--status-line");
  const settings = JSON.parse(sandbox.read(FILE));
  settings.statusLine.command += " | head -1";
  sandbox.write(FILE, settings);
  await sandbox.json("setup", "--remove");
  const { command } = JSON.parse(sandbox.read(FILE)).statusLine;
  expect([command.includes("beckon"), await sandbox.output(["sh", "-c", command], { input: "a\nb\n" })]).toEqual([
    false,
    "a",
  ]);
});

test("set-up says so when Codex's own config turns hooks off", async () => {
  await using sandbox = new Sandbox();
  sandbox.write(".codex/config.toml", "[features]\nhooks = false\n");
  expect((await sandbox.beckon("setup", "codex")).stderr).toContain("turns hooks off");
});
