import { expect, test } from "bun:test";
import { reply } from "../harness/awkward/rows";
import { richConversation } from "../harness/awkward-sessions";
import { describeEngines } from "../harness/engines";
import { FlakyNetwork } from "../harness/flaky-network";
import { Sandbox } from "../harness/sandbox";
import { pairedTab, toSession } from "./paired";

const OFFLINE = /^Offline\. Your computer/;

describeEngines("the page's way out of trouble", (engine) => {
  test("every view that is opened offline has a way back, and recovers by itself", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const agent = await richConversation(sandbox);
    const network = await FlakyNetwork.start(sandbox);
    const tab = await engine.open(sandbox, network.url);
    const row = tab.link(/Fix invoices in yen/);
    async function whileOffline(action) {
      network.cut();
      await tab.byCss(".header").byText(OFFLINE).waitFor();
      await action();
      network.restore();
      await tab.byCss(".header").byText(OFFLINE).waitUntilGone();
    }
    await row.waitFor();

    await whileOffline(async () => {
      await tab.link("History").tap();
      await tab.byText("This opens as soon as").waitFor();
      await tab.review("offline-history");
    });
    await tab.byRole("searchbox").waitFor();
    await whileOffline(async () => {
      await tab.byRole("searchbox").fill("yen");
      await tab.button("Try again").waitFor();
    });
    await tab.byCss(".row mark").waitFor();

    await tab.link("Inbox").tap();
    await whileOffline(async () => {
      await row.tap();
      await tab.button("Try again").waitFor();
      await tab.byRole("textbox", "Reply").fill("Do not lose this");
      expect([await tab.button("Send").isEnabled(), await tab.title()]).toEqual([false, "Beckon (offline)"]);
      await tab.review("offline-session");
      agent.record(reply("Said meanwhile."));
    });
    await tab.byText("Said meanwhile.").waitFor();
    expect(await tab.byRole("textbox", "Reply").value()).toBe("Do not lose this");
  }, 120_000);

  test("a view whose code was lost on the way loads it again", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const network = await FlakyNetwork.start(sandbox);
    const tab = await engine.open(sandbox, network.url);
    await tab.byText("No sessions").waitFor();
    const lost = network.loseNextResponse(/^\/later-.*\.js$/);
    await tab.link("Alerts").tap();
    await lost;
    await tab.byText("Push is off").waitFor();
    await tab.button("2 hours").tap();
    await tab.byText(/^No alerts until/).waitFor();
    await tab.review("alerts");
    expect((await sandbox.json("mute")).snoozedUntil).toBeString();
  });

  test("a link to what is gone says so, and leads to the inbox", async () => {
    await using sandbox = new Sandbox();
    const { tab } = await pairedTab(engine, sandbox);
    await tab.go("#request=gone");
    await tab.link("Go to the inbox").tap();
    await tab.byText("No sessions").waitFor();
    await tab.go(toSession({ id: "claude:gone" }));
    await tab.byText("Beckon does not know this session.").waitFor();
    await tab.button("Back").tap();
    await tab.byText("No sessions").waitFor();
  });
});
