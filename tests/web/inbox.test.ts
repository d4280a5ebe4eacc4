import { expect, test } from "bun:test";
import { fourRequests } from "../harness/awkward-sessions";
import { describeEngines, PHONE } from "../harness/engines";
import { crowd, started } from "../harness/sample-sessions";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";
import { cardOf, expectNoProblems, pairedTab, scrollTo } from "./paired";

async function asking(sandbox, name, command) {
  const agent = await started(sandbox, name, `Work on ${name}`);
  return { agent, ...(await agent.hold("Bash", { command })) };
}

describeEngines("the inbox", (engine) => {
  test("four long requests are short cards, which show within two screens and cannot be approved", async () => {
    await using sandbox = new Sandbox();
    const { tab } = await pairedTab(engine, sandbox);
    await tab.review("empty");
    await fourRequests(sandbox);
    await crowd(sandbox, 6);
    await tab.byText("6 need you").waitFor();
    await tab.byCss(".card").nth(3).waitFor();

    expect((await tab.byCss(".card").last().box()).bottom).toBeLessThan(2 * PHONE.height);
    expect([await tab.link("Review").count(), await tab.button(/Approve|Accept|Send/).count()]).toEqual([4, 0]);
    expect(await cardOf(tab, "infra").text()).toMatch(/set -euo pipefail.*36 more lines.*git push --force/s);
    expect(await cardOf(tab, "payments").byCss(".name").isInView()).toBe(true);
    expect(await cardOf(tab, "ledger").text()).not.toMatch(/[#*`|]/);
    expect((await tab.byRole("navigation", "Main").box()).bottom).toBe(PHONE.height);
    expect(await tab.title()).toBe("(6) Beckon");
    await tab.review("inbox");
    await scrollTo(tab.byCss(".scroller"), 700);
    await tab.review("inbox-rows");

    await tab.button("Filter").tap();
    await tab.type("SPEED billing");
    await until("one row", async () => (await tab.byCss(".row, .card").count()) === 1);
    await expectNoProblems(tab);
  }, 120_000);

  test("a settled card waits for the finger to leave, and a tap on what moves or is new misses", async () => {
    await using sandbox = new Sandbox();
    const { tab, made } = await pairedTab(engine, sandbox, async () => [
      await asking(sandbox, "one", "echo first"),
      await asking(sandbox, "two", "echo second"),
    ]);
    const [first, second] = made;
    await cardOf(tab, "echo second").button("Approve").ready();
    await tab.review("inbox-short");
    const topOfSecond = async () => (await cardOf(tab, "echo second").box()).top;
    const before = await topOfSecond();

    // This taps each Approve in the moment that its card appears or moves.
    await tab.evaluate(() => {
      const tapAll = () => {
        for (const button of document.querySelectorAll(".card .primary")) button.click();
        window.taps = (window.taps ?? 0) + 1;
      };
      const cards = document.querySelector(".cards");
      new MutationObserver(() => requestAnimationFrame(tapAll)).observe(cards, { childList: true });
    });
    await tab.pointerDown(200, 700);
    await sandbox.post(`/v1/requests/${first.id}`, { decision: "deny" });
    await cardOf(tab, "echo first").byText("No longer open").waitFor();
    await tab.screenshot("inbox-settled");
    await Bun.sleep(2_500);
    expect(await topOfSecond()).toBe(before);

    await tab.pointerUp();
    await cardOf(tab, "echo first").waitUntilGone();
    await tab.waitUntil(() => window.taps === 1);
    await cardOf(tab, "echo second").button("Approve").ready();
    expect((await second.agent.session()).request.id).toBe(second.id);
    await cardOf(tab, "echo second").button("Approve").tap();
    expect((await second.decision).behavior).toBe("allow");

    await tab.byCss(".card").waitUntilGone();
    const third = await first.agent.hold("Bash", { command: "rm -rf build" });
    await cardOf(tab, "rm -rf build").button("Approve").ready();
    expect((await first.agent.session()).request.id).toBe(third.id);
    await expectNoProblems(tab);
  });

  test("a card that is partly out of view shows itself instead of approving", async () => {
    await using sandbox = new Sandbox();
    const { tab, made } = await pairedTab(engine, sandbox, async () => {
      await crowd(sandbox, 8);
      return asking(sandbox, "one", "rm -rf data\necho two\necho three");
    });
    await tab.button("Approve").ready();
    await tab.byCss(".card .code-line").last().scrollIntoView("start");
    await tab.button("Approve").tap();
    await tab.byText("Part of it was out of view").waitFor();
    expect(await tab.byCss(".card pre").isInView()).toBe(true);
    expect((await made.agent.session()).request.id).toBe(made.id);
    await tab.button("Approve").tap();
    expect((await made.decision).behavior).toBe("allow");
  });

  test("a reason that was being typed outlasts its request, until it is dismissed", async () => {
    await using sandbox = new Sandbox();
    const { tab, made } = await pairedTab(engine, sandbox, () => asking(sandbox, "one", "npm publish"));
    await tab.button("Deny…").tap();
    await tab.type("Not yet");
    await sandbox.post(`/v1/requests/${made.id}`, { decision: "allow" });
    await tab.byText("No longer open").waitFor();
    await Bun.sleep(2_500);
    expect(await tab.byRole("textbox", "Reason").value()).toBe("Not yet");
    await tab.button("Dismiss").tap();
    await tab.byCss(".card").waitUntilGone();
  });

  test("a row is swiped to pin it, and wiped hooks are repaired with one tap", async () => {
    await using sandbox = new Sandbox();
    await sandbox.json("setup", "claude");
    const { tab, made: agent } = await pairedTab(engine, sandbox, () => started(sandbox, "api", "Fix the login test"));
    sandbox.write(".claude/settings.json", "{}");
    await tab.byText("Claude Code have gone from ~/.claude/settings.json").waitFor();
    await tab.byCss(".swipes").evaluate((row) => row.scrollTo(row.scrollWidth, 0));
    await tab.button("Pin").ready();
    await tab.review("inbox-swiped");
    await tab.button("Pin").tap();
    await tab.byRole("heading", /Pinned/).waitFor();
    expect((await agent.session()).pinned).toBe(true);
    await tab.button("Repair hooks").tap();
    await tab.byCss(".hook-warning").waitUntilGone();
    expect(sandbox.read(".claude/settings.json")).toContain("beckon-hook.sh");
    await expectNoProblems(tab);
  });
});
