// Replies and interrupts against the real agents, set up in the ways that change what a key does.
import { expect, test } from "bun:test";
import { join } from "node:path";
import { ROOT } from "../harness/sandbox";
import { describeAgents } from "../harness/tools";
import { until } from "../harness/wait";
import { VARIANTS } from "./clis";
import { Run } from "./run";

const ALL = process.env.BECKON_LIVE === "all";
const LIMIT_MS = 240_000;
const NEVER = new Promise(() => {});
const GUARD = { hooks: [{ type: "command", command: "! grep -q secret || { sleep 1; echo no keys >&2; exit 2; }" }] };

function edit({ sandbox }, file, change) {
  const content = JSON.parse(sandbox.read(file) || "{}");
  change(content);
  sandbox.write(file, content);
}

const guardCodex = (run) => edit(run, ".codex/hooks.json", ({ hooks }) => hooks.UserPromptSubmit.push(GUARD));
const bindClaude = ({ sandbox }, bindings) =>
  sandbox.write(".claude/keybindings.json", { bindings: [{ context: "Chat", bindings }] });

/** Each agent has vim mode on. Where it allows that, it also has Enter rebound and a hook that refuses some prompts. */
const SETUPS = {
  claude: {
    submit: "M-Enter",
    guarded: true,
    prepare(run) {
      bindClaude(run, { enter: "chat:newline", "meta+enter": "chat:submit" });
      edit(run, ".claude/settings.json", (settings) => {
        settings.editorMode = "vim";
        settings.hooks.UserPromptSubmit.push(GUARD);
      });
    },
  },
  "codex-no-daemon": {
    submit: "C-x",
    guarded: true,
    vimCommand: true,
    prepare(run) {
      guardCodex(run);
      const keys = '[tui.keymap.composer]\nsubmit = "ctrl-x"\n';
      run.sandbox.write(".codex/config.toml", run.sandbox.read(".codex/config.toml") + keys);
    },
  },
  codex: { submit: "Enter", guarded: true, vimCommand: true, prepare: guardCodex },
  gemini: {
    submit: "C-j",
    guarded: true,
    ready: /for NORMAL mode/,
    prepare(run) {
      run.sandbox.write(".gemini/keybindings.json", [
        { command: "-input.submit", key: "enter" },
        { command: "-input.newline", key: "ctrl+j" },
        { command: "input.newline", key: "enter" },
        { command: "input.submit", key: "ctrl+j" },
      ]);
      edit(run, ".gemini/settings.json", (settings) => {
        settings.general.vimMode = true;
        settings.hooks.BeforeAgent.push(GUARD);
      });
    },
  },
  copilot: { submit: "Enter", vimCommand: true },
};

const attempt = (run, action, text) => run.sandbox.post(`/v1/sessions/${run.id}/${action}`, { text });
const heard = (run, word) => run.cli.model.heard.some((message) => message.includes(word));

describeAgents(["tmux"], "typing into the real agents", () => {
  test.each(ALL ? Object.keys(SETUPS) : ["claude"])(
    "%s: vim mode, rebound keys and a hook that refuses",
    async (name) => {
      const { prepare, submit, guarded, vimCommand, ready = VARIANTS[name].ready } = SETUPS[name];
      await using run = new Run({ ...VARIANTS[name], ready });
      await run.prepare();
      prepare?.(run);
      await run.launch();
      await run.cli.type("Hello");
      await run.cli.press(submit);
      await run.reach("done", { can: ["send"] });
      if (vimCommand) {
        await run.cli.enter("/vim");
        await run.cli.shows(/Vim mode enabled/);
      }
      await run.cli.press("Escape");
      await run.cli.takesKeysAt((screen) => !/-- INSERT|\[INSERT\]/.test(screen));

      if (guarded) {
        expect(await attempt(run, "send", "My secret\nis out")).toMatchObject({
          status: 409,
          error: { code: "refused" },
        });
        expect(heard(run, "secret")).toBe(false);
      }
      await run.send("dd is not a command", [{ text: "Streaming", streamUntil: NEVER }]);
      await run.hears("dd is not a command");
      expect(heard(run, "is out")).toBe(false);
      await run.cli.shows(/Streaming/);

      if (name === "claude") {
        expect((await attempt(run, "send", "Another\nsecret")).error?.code).toBe("refused");
        await run.reach("working");
      }
      if (!/-- INSERT|\[INSERT\]| {2}INSERT/.test(await run.cli.screen())) await run.cli.press("i");
      await run.cli.shows(/-- INSERT|\[INSERT\]| {2}INSERT/);
      await run.beckon("interrupt");
      await run.reach("idle");
      await run.send("Go on", [{ text: "Gone on" }]);
      await run.reach("done", { lastReply: "Gone on" });
      expect(heard(run, "secret")).toBe(false);
    },
    LIMIT_MS,
  );

  test(
    "claude: a subagent's view takes neither a reply nor an Esc",
    async () => {
      await using run = new Run(VARIANTS.claude);
      await run.prepare();
      await run.launch();
      const task = { description: "Look around", prompt: "Survey", subagent_type: "general-purpose" };
      run.cli.model.script("Survey", [{ text: "Surveying", streamUntil: NEVER }]);
      await run.type("Delegate", [
        { calls: [["Agent", { ...task, run_in_background: true }]] },
        { text: "Waiting", streamUntil: NEVER },
      ]);
      await run.reach("working", { subagents: 1 });
      await run.cli.choose(/◯ general-purpose/, "Down");
      await run.cli.choose(/❯ . main/, "Down");
      await run.cli.choose(/❯ . general-purpose/, "Enter");
      await run.cli.shows(/Message @general-purpose/);

      expect((await attempt(run, "interrupt")).error?.code).toBe("elsewhere");
      expect(await attempt(run, "send", "For the lead")).toMatchObject({ via: "agent", delivery: "queued" });
      expect(await run.cli.screen()).not.toMatch(/For the lead|1 queued/);
      await run.reach("working", { subagents: 1 });
    },
    LIMIT_MS,
  );

  test.each(ALL ? ["claude", "codex-no-daemon", "gemini", "copilot"] : [])(
    "%s: a reply that ends like an emoji or an image arrives as words",
    async (name) => {
      await using run = new Run(VARIANTS[name]);
      await run.prepare();
      await run.launch();
      run.sandbox.write("shop/shot.png", await Bun.file(join(ROOT, "src/web/static/icon.png")).bytes());
      await run.type("Hello", [{ text: "Ready" }]);
      await run.reach("done");
      for (const [index, text] of ["Look it up by :id", "Save it as logo.png", "shot.png"].entries()) {
        await run.send(text, [{ text: `Heard ${index}` }]);
        await run.reach("done", { lastReply: `Heard ${index}` });
      }
    },
    LIMIT_MS,
  );

  test.each(ALL ? ["codex-no-daemon", "copilot"] : [])(
    "%s: after /new, a reply to the old conversation does not reach the new one",
    async (name) => {
      await using run = new Run(VARIANTS[name]);
      await run.prepare();
      await run.launch();
      await run.type("Hello", [{ text: "The old one" }]);
      await run.reach("done");
      await run.cli.enter("/new");
      if (name !== "copilot") await run.cli.choose(/Where should the new conversation run/, "Enter");
      await run.cli.takesKeysAt((screen) => !screen.includes("The old one"));
      expect((await attempt(run, "send", "For the old")).error?.code).toBe("elsewhere");

      const old = run.id;
      await run.type("Afresh", [{ text: "The **new** one" }]);
      run.id = (await until("its row", async () => (await run.sandbox.sessions()).find(({ id }) => id !== old))).id;
      await run.reach("done");
      expect((await run.sandbox.post(`/v1/sessions/${old}/send`, { text: "For the old" })).status).toBe(409);
      await run.send("For the new", [{ text: "Got it" }]);
      await run.reach("done", { lastReply: "Got it" });
      expect(heard(run, "For the old")).toBe(false);
    },
    LIMIT_MS,
  );

  test.each(ALL ? ["codex-no-daemon"] : [])(
    "%s: a subagent's view takes no reply",
    async (name) => {
      await using run = new Run(VARIANTS[name]);
      await run.prepare();
      await run.launch();
      await run.type("Delegate", [
        { calls: [["multi_agent_v1.spawn_agent", { message: "Survey" }]] },
        { text: "Sent" },
      ]);
      await run.reach("done");
      await run.cli.choose(/Main \[default\]/, "M-Right");
      await run.cli.takesKeysAt(/› Survey/);
      expect((await attempt(run, "send", "For the lead")).error?.code).toBe("elsewhere");
      await run.cli.press("M-Left");
      await run.cli.shows(/Main \[default\]/);
      await run.send("Go on", [{ text: "Gone on" }]);
      await run.reach("done", { lastReply: "Gone on" });
    },
    LIMIT_MS,
  );

  test.each(ALL ? ["bypassPermissions", "manual"] : [])(
    "claude: with no key that sends, in %s mode",
    async (mode) => {
      await using run = new Run({ ...VARIANTS.claude, ready: /bypass permissions on|manual mode on/ });
      await run.prepare();
      bindClaude(run, { enter: "chat:newline", "cmd+enter": "chat:submit" });
      edit(run, ".claude/settings.json", (settings) =>
        Object.assign(settings, { skipDangerousModePermissionPrompt: true }),
      );
      // The tests may run as root, for whom Claude Code refuses that mode outside a sandbox.
      await run.cli.launch(["Hello", "--permission-mode", mode], { IS_SANDBOX: "1" });
      await run.reach("done");
      const sent = await attempt(run, "send", "Go on");
      if (mode === "manual") return expect(sent).toMatchObject({ via: "agent", delivery: "delivered" });
      expect(sent.error.message).toMatch(/keybindings\.json.*bypasses permissions/);
      await until("the reason to show", async () => (await run.session()).cannot.send === sent.error.message);
      expect(await run.cli.screen()).not.toContain("Go on");
    },
    LIMIT_MS,
  );
});
