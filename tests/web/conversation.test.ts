import { expect, test } from "bun:test";
import { prompt, reply } from "../harness/awkward/rows";
import { longConversation, richConversation } from "../harness/awkward-sessions";
import { describeEngines, LANDSCAPE, PHONE } from "../harness/engines";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";
import { expectNoProblems, pairedTab, scrollTo, toSession } from "./paired";

const MOST_SHIFT_PX = 2;

/** Gives how far an element is from where it was, at the furthest, in any frame that is drawn during `change`. */
async function shiftOf(element, change) {
  await element.evaluate((line) => {
    const start = line.getBoundingClientRect().top;
    const watch = { shift: 0 };
    // A new observer reports after the page's own have run, and just before the frame is drawn.
    const measure = () => {
      const observer = new ResizeObserver(() => {
        watch.shift = Math.max(watch.shift, Math.abs(line.getBoundingClientRect().top - start));
        observer.disconnect();
        if (window.watch === watch) requestAnimationFrame(measure);
      });
      observer.observe(document.documentElement.querySelector(".app"));
    };
    window.watch = watch;
    requestAnimationFrame(measure);
  });
  await change();
  await element.tab.settle();
  return element.tab.evaluate(() => window.watch.shift);
}

describeEngines("a conversation", (engine) => {
  test("shows paths, diffs, plans, answers, denials, pictures and tables as what they are", async () => {
    await using sandbox = new Sandbox();
    const { tab } = await pairedTab(engine, sandbox, richConversation);
    await tab.link(/Fix invoices in yen/).tap();
    const entries = tab.byCss(".entries");
    const callOf = (text) => entries.byCss(".call").having(text);
    async function look(name, element) {
      await element.scrollIntoView("start");
      await tab.review(`conversation-${name}`);
    }

    await entries.byText("all 122 test files pass").waitFor();
    await tab.waitUntil(
      () => [...document.querySelectorAll(".picture img")].filter((image) => image.naturalWidth > 0).length === 2,
    );
    await tab.review("conversation");
    expect(await entries.text()).not.toMatch(/\]\(|\*\*|##|old_string|ExitPlanMode|AskUserQuestion/);
    expect(await entries.text()).not.toContain(sandbox.home);
    expect(await entries.byCss("time").first().text()).toMatch(/^(Yesterday|\w{3}, ).* \d+:\d\d/);

    await look("start", entries.byCss(".time").first());
    expect((await entries.byCss(".user").first().box()).height).toBeLessThan(320);
    expect(await callOf("klarna").byCss(".name").isInView()).toBe(true);
    await look("table", entries.byText("What I found"));
    await look("answers", callOf("跟随系统"));
    expect(await callOf("Move invoices to minor units").text()).toContain("Accepted");
    expect(await callOf("db:reset").text()).toMatch(/Denied.*Staging is shared/s);

    await callOf("Edit").byCss("summary").tap();
    await callOf("Edit").byCss(".changed").waitFor();
    expect(await callOf("Edit").byCss(".removed .number").texts()).toEqual(["9", "10"]);
    await look("edit", callOf("db:reset"));
    await entries.byCss(".picture").first().tap();
    await tab.review("picture");
    await tab.button("Close").tap();

    await tab.evaluate(() => {
      navigator.clipboard.writeText = async (text) => void Object.assign(window, { copied: text });
    });
    await entries.byCss(".code").having("const suspects").button("Copy").tap();
    expect(await tab.waitUntil(() => window.copied)).toStartWith("const suspects = await");
    await expectNoProblems(tab);
  }, 180_000);

  test("has tabs for its changes and summary, its tasks in a sheet, and its tools in a menu", async () => {
    await using sandbox = new Sandbox();
    const { tab, made: agent } = await pairedTab(engine, sandbox, richConversation);
    await tab.go(toSession(agent));
    await tab.button("2 of 4 tasks done").tap();
    await tab.byText("Write the migration").waitFor();
    await tab.review("tasks");
    await tab.press("Escape");

    await tab.link("Summary").tap();
    await tab.byText("Write × 1").waitFor();
    await tab.review("summary");
    await tab.link(/money\.test\.ts/).tap();
    await tab.byText("3 files changed").waitFor();
    await tab.byCss(".changes .changed").waitFor();
    await tab.review("changes");
    await tab.button("Back").tap();
    await tab.byText("Write × 1").waitFor();

    await tab.link("Conversation").tap();
    for (const item of ["Pin", "Mute", "Rename…"]) {
      await tab.button("Session menu").tap();
      if (item === "Pin") await tab.review("menu");
      await tab.button(item).tap();
    }
    await tab.byRole("textbox", "Name").fill("Yen");
    await tab.review("rename");
    await tab.button("Save").tap();
    await until("all three", async () =>
      Bun.deepMatch({ title: "Yen", pinned: true, muted: true }, await agent.session()),
    );

    for (const [name, { width, height }, scale] of [
      ["landscape", LANDSCAPE, 1],
      ["large-text", PHONE, 2],
    ]) {
      await tab.resize(width, height);
      await tab.setTextScale(scale);
      expect([name, await tab.byRole("textbox", "Reply").isInView()]).toEqual([name, true]);
      await tab.screenshot(`${name}-conversation`);
    }
    await expectNoProblems(tab);
  }, 180_000);

  test("of 2,000 turns loads in pages, and the line being read does not move", async () => {
    await using sandbox = new Sandbox();
    const { tab, made: agent } = await pairedTab(engine, sandbox, longConversation);
    await tab.go(toSession(agent));
    const scroller = tab.byRole("region", "Conversation");
    const entry = (text) => tab.byCss(".entries > li").having(text);
    async function takeTurns(first, amount = 1) {
      for (let number = first; number < first + amount; number += 1)
        agent.record(prompt(`Prompt ${number}: more`), reply(`Reply ${number}: done`));
      await entry(`Reply ${first + amount - 1}:`).waitFor();
    }
    await entry("Reply 2000:").waitFor();
    expect(await tab.byCss(".entries > .user").count()).toBeLessThan(100);

    await takeTurns(2001);
    await tab.settle();
    expect(await entry("Reply 2001:").isInView()).toBe(true);
    const lastCall = entry("--batch 2000").byCss("summary");
    await lastCall.ready();
    const shifts = { "a call at the end": await shiftOf(lastCall, () => lastCall.tap()) };

    const call = entry("--batch 1990").byCss("summary");
    await call.scrollIntoView();
    await tab.button("Jump to the end").waitFor();
    const line = entry("Prompt 1990:");
    shifts["a new turn"] = await shiftOf(line, () => takeTurns(2002));
    shifts["an opened call"] = await shiftOf(line, () => call.tap());
    shifts["a hundred turns at once"] = await shiftOf(line, () => takeTurns(2003, 100));
    shifts["a request"] = await shiftOf(line, async () => {
      await agent.prompt();
      await agent.hold("Bash", { command: "npm test" });
      await tab.button("Approve").waitFor();
    });

    const oldest = await tab.byCss(".entries > .user").count();
    const moreHaveLoaded = () =>
      until("an earlier page", async () => (await tab.byCss(".entries > .user").count()) > oldest);
    // The page that this scroll asks for is held back until the line has been noted.
    await tab.evaluate(() => {
      const { fetch } = window;
      const released = new Promise((resolve) => Object.assign(window, { release: resolve }));
      window.fetch = (url, init) =>
        url.includes("before=") ? released.then(() => fetch(url, init)) : fetch(url, init);
    });
    await scrollTo(scroller, 0);
    await tab.settle();
    const top = entry((await tab.byCss(".entries > .user").first().text()).match(/Prompt \d+:/)[0]);
    shifts["an earlier page"] = await shiftOf(top, () => tab.evaluate(() => window.release()).then(moreHaveLoaded));
    console.log(`In ${engine.name}, the line being read moved by these pixels:`, shifts);
    expect(Object.entries(shifts).filter(([, shift]) => shift > MOST_SHIFT_PX)).toEqual([]);

    const { top: before } = await top.box();
    await tab.byCss(".card .who").tap();
    await tab.byRole("heading", "Run a command").waitFor();
    await tab.button("Back").tap();
    expect((await top.box()).top).toBeCloseTo(before, 0);

    await tab.button("Jump to the end").tap();
    await tab.button("Jump to the end").waitUntilGone();
    expect(await entry("Reply 2102:").isInView()).toBe(true);
    await tab.button("Approve").ready();
    await tab.review("session-short-request");
    await expectNoProblems(tab);
  }, 180_000);
});
