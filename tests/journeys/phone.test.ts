import { expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { SPINNER, watchedClaude } from "../agents/claude/claude-code";
import { openPage, scan } from "../harness/browser";
import { Sandbox } from "../harness/sandbox";
import { describeAgents } from "../harness/tools";
import { until } from "../harness/wait";

const options = (...labels) => labels.map((label) => ({ label, description: `Use ${label}` }));
const QUESTIONS = [
  { question: "Which colour?", header: "Colour", multiSelect: false, options: options("Red", "Green") },
  { question: "Which checks?", header: "Checks", multiSelect: true, options: options("Lint", "Types", "Tests") },
];

describeAgents(["tmux", "chromium", "zbarimg"], "a phone and the real Claude Code", () => {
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
    const { page, button, problems } = await openPage(sandbox, link);
    await page.getByRole("link", { name: /New session/ }).tap();
    expect(page.url()).not.toContain("pair=");
    const view = page.getByRole("region", { name: "Session", exact: true });
    const card = view.locator(".card:not(.closed)");
    async function reply(text) {
      await view.getByRole("textbox", { name: "Reply" }).fill(text);
      await button("Send", view).tap();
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
    await card.locator("strong", { hasText: "the file" }).waitFor();
    await button("Accept plan", card).tap();
    await hears("approved your plan");

    await card.getByText("touch approved.txt", { exact: true }).waitFor();
    expect(existsSync(sandbox.path("shop/approved.txt"))).toBe(false);
    await button("Approve", card).tap();
    await until("the command's effect", () => existsSync(sandbox.path("shop/approved.txt")));

    await card.getByText("touch denied.txt", { exact: true }).waitFor();
    await button("Deny…", card).tap();
    await card.getByRole("textbox", { name: "Reason" }).fill("Use another name");
    await button("Deny", card).tap();
    await hears("Use another name");

    await card.getByRole("radio", { name: /Green/ }).tap();
    await card.getByRole("checkbox", { name: /Lint/ }).tap();
    await card.getByRole("checkbox", { name: /Tests/ }).tap();
    await button("Send answer", card).tap();
    expect(await hears("Lint, Tests")).toContain("Green");
    await view.locator("strong", { hasText: "everything" }).waitFor();
    await view.getByText("0 of 1 done").waitFor();

    model.script("Then write", [{ text: "The first line.", streamUntil: new Promise(() => {}) }]);
    await reply("Thank you.\nThen write an essay,\nin three parts.");
    expect(await hears("Then write")).toContain('"text":"Thank you.\\nThen write an essay,\\nin three parts."');
    await view.getByRole("listitem").filter({ hasText: "in three parts." }).waitFor();
    expect(await view.getByRole("textbox", { name: "Reply" }).inputValue()).toBe("");

    await claude.shows(/The first line\./);
    await button("Interrupt", view).tap();
    await claude.shows((screen) => screen.includes("Interrupted") && !SPINNER.test(screen));
    await sandbox.reaches(id, "idle");

    expect(existsSync(sandbox.path("shop/denied.txt"))).toBe(false);
    expect(problems).toEqual([]);
    const actions = async () =>
      (await sandbox.events("action")).map(({ action }) => action).filter(({ name }) => name !== "seen");
    await until("the last action's record", async () => (await actions()).length === 7);
    const device = expect.stringMatching(/^Android \(\w{8}\)$/);
    const names = ["send", "allow", "allow", "deny", "answer", "send", "interrupt"];
    expect(await actions()).toEqual(names.map((name) => ({ name, device, outcome: "ok" })));
  }, 180_000);
});
