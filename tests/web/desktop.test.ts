import { expect, test } from "bun:test";
import { fourRequests, richConversation } from "../harness/awkward-sessions";
import { DESKTOP, describeEngines } from "../harness/engines";
import { crowd, started } from "../harness/sample-sessions";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";
import { expectNoProblems, pairedTab, toSession } from "./paired";

describeEngines("the page on a desktop", (engine) => {
  test("has rows on the left and one thing on the right, and is driven by keys", async () => {
    await using sandbox = new Sandbox();
    async function prepare() {
      const requests = await fourRequests(sandbox);
      await (await started(sandbox, "docs", "Rebuild the guide")).hold("Bash", { command: "make html" });
      await crowd(sandbox, 12);
      return { ...requests, rich: await richConversation(sandbox) };
    }
    const { tab, made } = await pairedTab(engine, sandbox, prepare, DESKTOP);
    const bar = tab.byCss(".action-bar");
    const shows = async (project, button) => {
      await bar.byText(project).waitFor();
      await bar.button(button).ready();
    };
    await tab.review("desktop-nothing-open");
    expect(await tab.button(/Approve/).count()).toBe(0);

    await tab.press("j");
    await shows("infra", "Approve");
    await tab.review("desktop-command");
    await tab.press("j");
    await shows("payments", "Approve");
    expect([await tab.button("Approve").count(), await tab.byCss(".list button").count()]).toEqual([1, 0]);
    await tab.review("desktop-edit");
    await tab.press("Enter");
    await tab.press("End");
    await tab.button("More below").waitUntilGone();

    // The letters of a sentence, and a key pressed just as the next request appears, approve nothing.
    await tab.evaluate(() => {
      const press = (key) => document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
      for (const key of "actually, that") press(key);
      const observer = new MutationObserver(() => {
        if (!document.querySelector(".action-bar")?.textContent.includes("ledger")) return;
        observer.disconnect();
        press("a");
      });
      observer.observe(document.querySelector(".app"), { childList: true });
    });
    await Bun.sleep(1_100);
    expect((await made.edit.agent.session()).request.id).toBe(made.edit.id);
    await tab.press("a");
    expect(await made.edit.decision).toEqual({ behavior: "allow" });
    await shows("ledger", "Accept plan");
    await tab.review("desktop-plan");
    await tab.press("d");
    await tab.type("Smaller steps");
    await tab.press("Control+Enter");
    expect(await made.plan.decision).toMatchObject({ behavior: "deny", message: "Smaller steps" });
    await shows("docs", "Approve");
    await tab.press("n");
    await shows("mobile", "Decline…");
    await tab.review("desktop-questions");

    await tab.press("?");
    await tab.byRole("dialog", "Keys").byText("Focus the session's terminal").waitFor();
    await tab.review("desktop-keys");
    await tab.press("Escape");
    await tab.press("/");
    await tab.type("yen");
    await until("one row", async () => (await tab.byCss(".list .row").count()) === 1);
    await tab.press("Enter");
    await tab.press("Enter");
    await tab.byText("all 122 test files pass").waitFor();
    await tab.byRole("searchbox").fill("");
    await tab.press("Escape");
    await tab.press("r");
    expect(await tab.byRole("textbox", "Reply").isFocused()).toBe(true);
    await tab.review("desktop-conversation");
    await tab.press("Escape");
    await tab.press("f");
    await until("the focus", async () =>
      (await sandbox.events("action")).some(({ action }) => action.name === "focus"),
    );
    await tab.press("2");
    await tab.byText("3 files changed").waitFor();
    await tab.review("desktop-changes");

    await tab.press("Control+k");
    await tab.byRole("searchbox", "Search all conversations").waitFor();
    await tab.type("staging");
    await tab.byCss(".snippet mark").waitFor();
    await tab.review("desktop-search");
    await tab.go("#view=start");
    await tab.button("Start").waitFor();
    await tab.review("desktop-start");
    await tab.go(toSession({ id: "claude:crowd11" }));
    await until("its row to be in view", () => tab.byCss(".row[aria-current=true]").isInView());
    await expectNoProblems(tab);
  }, 240_000);
});
