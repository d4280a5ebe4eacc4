import { expect, test } from "bun:test";
import { describeEngines } from "../harness/engines";
import { FlakyNetwork } from "../harness/flaky-network";
import { withInbox } from "../harness/inbox";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";
import { expectNoProblems, pairedTab, toSession } from "./paired";

async function finished(sandbox) {
  const agent = withInbox(sandbox, "a");
  await agent.finish();
  return agent;
}

describeEngines("the reply box", (engine) => {
  test("grows, stays above a keyboard, keeps the focus, and queues for after the turn", async () => {
    await using sandbox = new Sandbox();
    const { tab, made: agent } = await pairedTab(engine, sandbox, finished);
    await tab.byRole("img", "Unread").tap();
    await agent.reaches("idle");
    const box = tab.byRole("textbox", "Reply");
    await tab.button("Continue").ready();
    await tab.review("reply");
    const { height: oneLine } = await box.box();
    await box.fill(`Task 1: 你好。${"Carry on, and mind the gap. ".repeat(5)}`);
    expect((await box.box()).height).toBeGreaterThan(2 * oneLine);
    expect(await box.evaluate((field) => field.scrollHeight - field.clientHeight)).toBeLessThan(2);

    // No engine here has a keyboard on the screen, so this reports one as Safari does: by the visual viewport alone.
    const coverWith = (height, offsetTop) =>
      tab.evaluate(
        (values) => {
          for (const [name, value] of Object.entries(values))
            Object.defineProperty(visualViewport, name, { value, configurable: true });
          visualViewport.dispatchEvent(new Event("resize"));
        },
        { height, offsetTop },
      );
    await coverWith(400, 120);
    expect((await box.box()).bottom).toBeWithin(480, 521);
    expect((await tab.byCss(".header").box()).top).toBe(120);
    await tab.screenshot("reply-keyboard");
    await coverWith(844, 0);

    await tab.button("Send").tap();
    await until("the box to be emptied", async () => (await box.value()) === "");
    expect([agent.heard, await box.isFocused()]).toEqual([["Task 1"], true]);

    await tab.type("Task 2");
    await tab.button("Send after this turn").tap();
    await tab.button("1 queued").waitFor();
    expect(agent.heard).toEqual(["Task 1"]);
    await agent.hook("Stop");
    await until("the queued prompt", () => agent.heard.includes("Task 2"));
    await expectNoProblems(tab);
  });

  test("a reply whose response was lost runs once, though it is sent again after a reload", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const agent = await finished(sandbox);
    const network = await FlakyNetwork.start(sandbox);
    const tab = await engine.open(sandbox, network.url);
    await tab.byText("1 needs you").waitFor();
    await tab.go(toSession(agent));
    const box = tab.byRole("textbox", "Reply");
    const emptied = () => until("the box to be emptied", async () => (await box.value()) === "");

    async function sendAndLose(text) {
      const lost = network.loseNextResponse(/\/send$/);
      await box.fill(text);
      await tab.button("Send").tap();
      await lost;
    }

    // The agent records these words in another form, so the page cannot see that they have arrived.
    await sendAndLose("Task 1, please");
    await tab.byText("it will not run twice").waitFor();
    await tab.reload();
    expect(await box.value()).toBe("Task 1, please");
    await tab.button("Send after this turn").tap();
    await emptied();
    expect([agent.heard, (await agent.session()).queued]).toEqual([["Task 1"], 0]);

    await agent.hook("Stop");
    await sendAndLose("Task 2");
    await emptied();
    await agent.hook("Stop");
    await box.fill("Task 2");
    await box.press("Control+Enter");
    await emptied();
    expect(agent.heard).toEqual(["Task 1", "Task 2", "Task 2"]);
  });

  test("a reason for denying stays in view above a keyboard, and outlasts its request", async () => {
    await using sandbox = new Sandbox();
    const { tab, made: agent } = await pairedTab(engine, sandbox, finished);
    await tab.go(toSession(agent));
    await agent.prompt();
    const { id } = await agent.hold("Bash", { command: "npm publish" });
    await tab.button("Deny…").tap();
    await tab.resize(390, 420);
    await tab.type("Not yet");
    expect(await tab.button("Deny").isInView()).toBe(true);
    await sandbox.post(`/v1/requests/${id}`, { decision: "allow" });
    await tab.byText("No longer open").waitFor();
    expect(await tab.byRole("textbox", "Reason").value()).toBe("Not yet");
    await tab.button("Dismiss").tap();
    await tab.byCss(".card").waitUntilGone();
  });
});
