import { expect, test } from "bun:test";
import { watchedClaude } from "../agents/claude/claude-code";
import { fourRequests } from "../harness/awkward-sessions";
import { describeEngines } from "../harness/engines";
import { started } from "../harness/sample-sessions";
import { Sandbox } from "../harness/sandbox";
import { Tmux } from "../harness/tmux";
import { describeAgents } from "../harness/tools";
import { counted, HistorySandbox, meta, turn } from "../harness/transcript-rows";
import { until } from "../harness/wait";
import { expectNoProblems } from "./paired";

const PANEL = { width: 400, height: 560, touch: false };
/** The page ignores keys for a moment after the panel opens. */
const OPENING_MS = 400;

/** Loads the page as the menu bar app does, and plays the app's side of their messages. */
async function openPanel(engine, sandbox) {
  const { url } = await sandbox.post("/v1/pairings", { local: true });
  const tab = await engine.open(sandbox, `${url}&panel=1`, PANEL);
  await tab.byText(/needs? you$/).waitFor();
  await tab.evaluate(() => {
    window.told = [];
    window.webkit = { messageHandlers: { beckon: { postMessage: (json) => told.push(JSON.parse(json)) } } };
  });
  const send = (detail) =>
    tab.evaluate((detail) => void dispatchEvent(new CustomEvent("beckon-panel", { detail })), detail);
  const takeMessage = async (type) => {
    await tab.waitUntil((type) => told.some((message) => message.type === type), type);
    return tab.evaluate((type) => told.splice(0).find((message) => message.type === type), type);
  };
  async function show(place = "") {
    await send({ shown: true, place });
    await takeMessage("ready");
    await Bun.sleep(OPENING_MS);
  }
  await show();
  return { tab, send, show, takeMessage };
}

describeEngines("the panel", (engine) => {
  test("shows rows, limits and today's cost, and answers a short command in its row", async () => {
    await using sandbox = new HistorySandbox();
    const resets_at = Math.floor(Date.now() / 1000) + 8_000;
    const timestamp = new Date().toISOString();
    const limits = {
      primary: { used_percent: 62, window_minutes: 300, resets_at },
      secondary: { used_percent: 31, window_minutes: 10_080, resets_at: resets_at + 270_000 },
    };
    sandbox.codex(
      "b",
      ...[meta("b"), turn("t", "gpt-5"), counted(900_000, 900_000, 1, { rate_limits: limits })].map((row) => ({
        ...row,
        timestamp,
      })),
    );
    sandbox.panes = new Tmux(sandbox);
    await sandbox.startDaemon();
    const short = await (await started(sandbox, "api", "Fix the login test")).hold("Bash", {
      command: "npm test -- login",
    });
    const { edit, command, questions } = await fourRequests(sandbox);
    for (const { id } of [command, questions]) await sandbox.post(`/v1/requests/${id}`, { decision: "deny" });
    await command.agent.hook("Stop", { last_assistant_message: "The release is out in **all six** regions." });
    await sandbox.post("/v1/welcome", { done: true });
    const { tab, show, takeMessage } = await openPanel(engine, sandbox);

    await tab.link(/^\$\d+\.\d\d today/).waitFor();
    await tab
      .byCss(".limit-line")
      .having(/5-hour limit\s*62%\s*resets in 2h/)
      .waitFor();
    expect([await tab.link("Review").count(), await tab.button("Approve").count()]).toEqual([3, 1]);
    await tab.button("Approve").ready();
    await tab.review("panel");
    // A click cancels the key that approves, which waits a moment.
    await tab.evaluate(() => {
      document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key: "a", bubbles: true }));
      document.querySelector(".glance").click();
    });
    await Bun.sleep(700);
    expect(await tab.button("Approve").isEnabled()).toBe(true);
    await tab.press("a");
    expect((await short.decision).behavior).toBe("allow");

    await tab.button(/api.*Working/s).waitFor();
    await tab.button(/payments/).tap();
    expect(await takeMessage("activate")).toEqual({ type: "activate", session: edit.agent.id });
    await show(`request=${encodeURIComponent(edit.id)}`);
    await tab.byCss(".changed").waitFor();
    await tab.button("Approve").ready();
    await tab.review("panel-edit");
    await tab.press("Escape");
    await takeMessage("close");

    await show("view=welcome&step=phone");
    await tab.button(/^Telegram/).tap();
    await show();
    await tab.byRole("textbox", "Bot token").waitFor();
    await expectNoProblems(tab);
  }, 120_000);

  test("keys that are typed as it opens approve nothing, a closed one makes no request, and a restart is reported", async () => {
    await using sandbox = new Sandbox();
    const daemon = await sandbox.startDaemon();
    const agent = await started(sandbox, "api", "Clean up");
    const { id } = await agent.hold("Bash", { command: "rm -rf data" });
    const { tab, send, show, takeMessage } = await openPanel(engine, sandbox);
    const place = `request=${encodeURIComponent(id)}`;
    await show(place);
    await tab.button("Approve").ready();

    await send({ shown: false });
    await tab.settle();
    await tab.evaluate(() => {
      window.calls = 0;
      const counting =
        (real) =>
        (...args) => {
          window.calls += 1;
          return real(...args);
        };
      Object.assign(window, { fetch: counting(fetch), setInterval: counting(setInterval) });
    });
    await started(sandbox, "web", "Begun while it was closed");
    await Bun.sleep(1_000);
    expect(await tab.evaluate(() => window.calls)).toBe(0);
    expect(await tab.byCss(".app").count()).toBe(0);

    // Someone goes on typing a sentence, with its spaces and an Enter, for two seconds after the panel has opened.
    await tab.evaluate(async (place) => {
      dispatchEvent(new CustomEvent("beckon-panel", { detail: { shown: true, place } }));
      for (const key of [..."and a data path and a bad hat", "Enter"]) {
        document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
        await new Promise((resolve) => setTimeout(resolve, 70));
      }
    }, place);
    await tab.button("Approve").ready();
    expect((await agent.session()).request.id).toBe(id);

    daemon.kill("SIGKILL");
    await takeMessage("expired");
  });
});

const options = (...labels) => labels.map((label) => ({ label, description: `Use ${label}` }));
const QUESTIONS = [
  { question: "Which colour?", header: "Colour", multiSelect: false, options: options("Red", "Green") },
  { question: "Which checks?", header: "Checks", multiSelect: true, options: options("Lint", "Types", "Tests") },
];

describeAgents(["tmux"], "the real Claude Code", () => {
  describeEngines("and the panel", (engine) => {
    test("the keyboard alone accepts a plan, approves a diff, answers two questions, replies and focuses the pane", async () => {
      await using sandbox = new Sandbox();
      const { claude, id, prompt, asks } = await watchedClaude(sandbox, ["--permission-mode", "plan"]);
      const client = await claude.tmux.attach("0");
      const hears = (text) =>
        until(`the model to hear ${text}`, () => claude.model.heard.find((message) => message.includes(text)));
      const file_path = sandbox.write("shop/limits.ts", "export const retries = 3;\nexport const timeout = 100;\n");
      const planFile = (body) => /\/[^\s"'`\\]+\/plans\/[\w-]+\.md/.exec(JSON.stringify(body.messages))[0];
      await prompt("Raise the timeout", [
        (body) => ({
          calls: [["Write", { file_path: planFile(body), content: "# The plan\n\n1. Raise **the timeout**.\n" }]],
        }),
        { calls: [["ExitPlanMode", {}]] },
        { calls: [["Read", { file_path }]] },
        { calls: [["Edit", { file_path, old_string: "timeout = 100", new_string: "timeout = 500" }]] },
        { calls: [["AskUserQuestion", { questions: QUESTIONS }]] },
        { text: "That is everything." },
      ]);
      await asks("timeout");
      const { tab, takeMessage } = await openPanel(engine, sandbox);
      const bar = tab.byCss(".action-bar");
      async function review(heading) {
        await tab.link("Review").waitFor();
        await tab.press("r");
        await tab.byRole("heading", heading).waitFor();
      }
      async function pressA(button) {
        await bar.button(button).ready();
        await tab.press("a");
        await bar.button(button).waitUntilGone();
      }

      await review("Review a plan");
      await pressA("Accept plan");
      await asks("limits.ts");
      await review("Edit a file");
      await tab.byCss(".added .changed").having("500").waitFor();
      expect(await tab.byCss(".added .number").text()).toBe("2");
      await pressA("Approve");
      await asks("Which colour");
      expect(sandbox.read(file_path)).toContain("timeout = 500");

      await review("Answer 2 questions");
      for (const key of "213") await tab.press(key);
      await bar.button("Send answer").ready();
      await tab.review("panel-questions");
      await pressA("Send answer");
      expect(await hears("Lint, Tests")).toContain("Green");

      await tab.button(/Done.*claude · tmux/s).waitFor();
      await tab.press("r");
      await tab.byText("That is everything.").waitFor();
      await tab.press("r");
      claude.model.script("Thank you", [{ text: "You are welcome." }]);
      await tab.type("Thank you");
      await tab.press("Enter");
      await tab.byText("You are welcome.").waitFor();
      await tab.review("panel-conversation");

      await tab.press("Escape");
      await tab.press("Backspace");
      await until("its row to have the focus", () => tab.byCss(".row").isFocused());
      expect((await claude.tmux.shown())[client.pid]).not.toBe(claude.pane.id);
      await tab.press("Enter");
      expect(await takeMessage("activate")).toMatchObject({ session: id });
      await until("the pane to be selected", async () => (await claude.tmux.shown())[client.pid] === claude.pane.id);
      await expectNoProblems(tab);
    }, 180_000);
  });
});
