import { expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { SPINNER, watchedClaude } from "../agents/claude/claude-code";
import { scan } from "../harness/browser";
import { describeEngines } from "../harness/engines";
import { Sandbox } from "../harness/sandbox";
import { describeAgents } from "../harness/tools";
import { until } from "../harness/wait";

const options = (...labels) => labels.map((label) => ({ label, description: `Use ${label}` }));
const QUESTIONS = [
  { question: "Which colour?", header: "Colour", multiSelect: false, options: options("Red", "Green") },
  { question: "Which checks?", header: "Checks", multiSelect: true, options: options("Lint", "Types", "Tests") },
];

describeAgents(["tmux", "zbarimg"], "the real Claude Code", () => {
  describeEngines("and a phone", (engine) => {
    test("a phone that has scanned the code takes a session from its plan to an interrupt", async () => {
      await using sandbox = new Sandbox();
      const { claude, id } = await watchedClaude(sandbox, ["--permission-mode", "plan"], {
        CLAUDE_CODE_ENABLE_TODO_TOOLS: "1",
      });
      const { model } = claude;
      const hears = (text) =>
        until(`the model to hear ${text}`, () => model.heard.find((message) => message.includes(text)));

      const printed = await sandbox.output([sandbox.binary, "pair"]);
      const link = await scan(sandbox, printed);
      expect(printed).toContain(link);
      const tab = await engine.open(sandbox, link, { userAgent: "Mozilla/5.0 (Linux; Android 15) Mobile" });
      await tab.link(/New session/).tap();
      expect(await tab.url()).not.toContain("pair=");
      const view = tab.byRole("region", "Session");
      const card = view.byCss(".card:not(.closed)");
      async function reply(text) {
        await view.byRole("textbox", "Reply").fill(text);
        await view.button("Send").tap();
      }

      const planFile = (body) => /\/[^\s"'`\\]+\/plans\/[\w-]+\.md/.exec(JSON.stringify(body.messages))[0];
      model.script("Plan the work", [
        (body) => ({
          calls: [["Write", { file_path: planFile(body), content: "# The plan\n\n1. Add **the file**.\n" }]],
        }),
        { calls: [["ExitPlanMode", {}]] },
        { calls: [["TaskCreate", { subject: "Add the file", description: "As planned" }]] },
        { calls: [["Bash", { command: "touch approved.txt" }]] },
        { calls: [["Bash", { command: "touch denied.txt" }]] },
        { calls: [["AskUserQuestion", { questions: QUESTIONS }]] },
        { text: "That is **everything**." },
      ]);
      await reply("Plan the work");
      await card.byCss("strong").having("the file").waitFor();
      await card.button("Accept plan").tap();
      await hears("approved your plan");

      await card.byText("touch approved.txt").waitFor();
      expect(existsSync(sandbox.path("shop/approved.txt"))).toBe(false);
      await card.button("Approve").tap();
      await until("the command's effect", () => existsSync(sandbox.path("shop/approved.txt")));

      await card.byText("touch denied.txt").waitFor();
      await card.button("Deny…").tap();
      await card.byRole("textbox", "Reason").fill("Use another name");
      await card.button("Deny").tap();
      await hears("Use another name");

      await card.link("Review").tap();
      await tab.byRole("radio", /Green/).tap();
      await tab.byRole("checkbox", /Lint/).tap();
      await tab.byRole("checkbox", /Tests/).tap();
      await tab.button("Send answer").tap();
      expect(await hears("Lint, Tests")).toContain("Green");
      await view.byCss("strong").having("everything").waitFor();
      await view.byText("0 of 1 task done").waitFor();
      expect(await view.byCss(".entries").text()).toMatch(
        /Plan\s+Accepted.*Denied.*Use another name.*Green.*Lint, Tests/s,
      );
      await tab.review("claude-code");

      model.script("Then write", [{ text: "The first line.", streamUntil: new Promise(() => {}) }]);
      await reply("Thank you.\nThen write an essay,\nin three parts.");
      expect(await hears("Then write")).toContain('"text":"Thank you.\\nThen write an essay,\\nin three parts."');
      await view.byCss(".user").having("in three parts.").waitFor();
      await until("the box to be emptied", async () => (await view.byRole("textbox", "Reply").value()) === "");

      await claude.shows(/The first line\./);
      await view.button("Interrupt").tap();
      await claude.shows((screen) => screen.includes("Interrupted") && !SPINNER.test(screen));
      await sandbox.reaches(id, "idle");
      await view.button("Continue").tap();
      await hears('"Continue"');

      expect(existsSync(sandbox.path("shop/denied.txt"))).toBe(false);
      expect(await tab.problems()).toEqual([]);
      const actions = async () =>
        (await sandbox.events("action")).map(({ action }) => action).filter(({ name }) => name !== "seen");
      await until("the last action's record", async () => (await actions()).length === 8);
      const device = expect.stringMatching(/^Android \(\w{8}\)$/);
      const names = ["send", "allow", "allow", "deny", "answer", "send", "interrupt", "send"];
      expect(await actions()).toEqual(names.map((name) => ({ name, device, outcome: "ok" })));
    }, 180_000);
  });
});
