import { expect, test } from "bun:test";
import { fourRequests } from "../harness/awkward-sessions";
import { describeEngines, LANDSCAPE, PHONE, SMALL_PHONE } from "../harness/engines";
import { started } from "../harness/sample-sessions";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";
import { cardOf, expectNoProblems, pairedTab, scrollTo, toRequest } from "./paired";

const SIZES = {
  small: { ...SMALL_PHONE, scale: 1 },
  landscape: { ...LANDSCAPE, scale: 1 },
  "large-text": { ...PHONE, scale: 2 },
  "small-large-text": { ...SMALL_PHONE, scale: 2 },
};

const area = ({ width, height }) => width * height;

describeEngines("a request on its own screen", (engine) => {
  test("four requests are read and answered one after another", async () => {
    await using sandbox = new Sandbox();
    const { tab, made } = await pairedTab(engine, sandbox, fourRequests);
    const bar = tab.byCss(".action-bar");
    const content = tab.byRole("region", "What is asked");
    await cardOf(tab, "infra").link("Review").tap();

    await bar.button("Approve").ready();
    expect(await bar.text()).toMatch(/infra\s+Release the checkout API/);
    expect(await tab.button(/It ends with.*git push --force/s).isInView()).toBe(true);
    await content.byCss(".token-function").having("docker").waitFor();
    await tab.review("request-command");
    await tab.button(/It ends with/).tap();
    await tab.button(/It ends with/).waitUntilGone();
    expect(await content.byText("Bash(docker build *)").isInView()).toBe(true);
    expect(area(await tab.button("Always allow").box())).toBeLessThan(area(await bar.button("Deny…").box()));
    await bar.button("Deny…").tap();
    await tab.type("Not on a Friday");
    await tab.review("request-denying");
    await bar.button("Deny").tap();
    expect(await made.command.decision).toMatchObject({ behavior: "deny", message: "Not on a Friday" });

    await bar.byText("payments").waitFor();
    await content.byCss(".added .changed").having("PlainDate").waitFor();
    expect(await content.byCss(".file-head").text()).toMatch(
      /^packages\/billing-service.*daily-reconcilers\.ts\s+\+80 −80$/s,
    );
    expect(await content.byCss(".removed .number").first().text()).toBe("8");
    await bar.button("Approve").ready();
    await tab.review("request-edit");
    await bar.button("Approve").tap();
    expect(await made.edit.decision).toEqual({ behavior: "allow" });

    await bar.button("Accept plan").ready();
    const table = content.byCss(".table").first();
    expect(await table.evaluate((box) => box.scrollWidth > box.clientWidth)).toBe(true);
    expect((await table.byCss("td").having("1088").first().box()).height).toBeLessThan(70);
    await tab.review("request-plan");
    await tab.button("More below").tap();
    await tab.button("Accept and grant").tap();
    expect((await made.plan.decision).updatedPermissions).toMatchObject([{ mode: "acceptEdits" }]);

    await tab.byRole("radio", /On the server/).tap();
    expect(await bar.button("Send answer").isEnabled()).toBe(false);
    await tab.button("Question 2 needs an answer").tap();
    await tab.byRole("checkbox", /Apple Pay/).tap();
    await tab.review("request-questions");
    await tab.byRole("textbox", /结账页面/).fill("跟随地区");
    await bar.button("Send answer").tap();
    expect(Object.values((await made.questions.decision).updatedInput.answers)).toEqual([
      "On the server",
      "Apple Pay",
      "跟随地区",
    ]);

    await tab.byText("Nothing needs you").waitFor();
    expect(await tab.byCss(".card").count()).toBe(0);
    await expectNoProblems(tab);
  }, 180_000);

  test("its buttons are in view on a small phone, in landscape and at 200% text", async () => {
    await using sandbox = new Sandbox();
    const { tab, made } = await pairedTab(engine, sandbox, fourRequests);
    for (const [size, { width, height, scale }] of Object.entries(SIZES)) {
      await tab.resize(width, height);
      await tab.setTextScale(scale);
      await tab.go("#list");
      await tab.screenshot(`${size}-inbox`);
      for (const [kind, request] of Object.entries(made)) {
        await tab.go(toRequest(request));
        const buttons = tab.byCss(".action-bar button");
        const layout = {
          buttons: [await buttons.first().isInView(), await buttons.last().isInView()],
          fitsLabels: await buttons.evaluateAll((all) => all.every((one) => one.scrollWidth <= one.clientWidth)),
          hasRoom: (await tab.byCss(".scroller").box()).height > height / 2,
          fitsWidth: await tab.byCss(".scroller").evaluate((scroller) => scroller.scrollWidth <= scroller.clientWidth),
        };
        expect({ size, kind, ...layout }).toEqual({
          size,
          kind,
          buttons: [true, true],
          fitsLabels: true,
          hasRoom: true,
          fitsWidth: true,
        });
        await tab.screenshot(`${size}-${kind}`);
      }
    }
  }, 180_000);

  test("its reader keeps their line through a rotation and a detour, and a huge one is drawn to its end", async () => {
    await using sandbox = new Sandbox();
    const { tab, made } = await pairedTab(engine, sandbox, fourRequests);
    const scroller = tab.byCss(".scroller");
    await tab.go(toRequest(made.edit));
    await tab.byCss(".changed").waitFor();
    const line = tab.byCss(".diff-line").nth(200);
    await line.scrollIntoView("start");
    await tab.settle();
    for (const { width, height } of [LANDSCAPE, PHONE]) {
      await tab.resize(width, height);
      expect([width, Math.abs((await line.box()).top - (await scroller.box()).top) < 60]).toEqual([width, true]);
    }
    const { top } = await line.box();
    await tab.link("Conversation").tap();
    await tab.byText("All twenty share the fault.").waitFor();
    await tab.button("Back").tap();
    expect((await line.box()).top).toBeCloseTo(top, 0);

    const agent = await started(sandbox, "big", "Write it all");
    const content = Array.from({ length: 3_200 }, (_, index) => `Line ${index + 1}`).join("\n");
    await tab.go(toRequest(await agent.hold("Write", { file_path: `${agent.cwd}/all.txt`, content })));
    await until("the last line", async () => {
      await scrollTo(scroller, 1e7);
      return tab.evaluate(() => document.querySelector(".diff")?.textContent.endsWith("Line 3200"));
    });

    const other = await started(sandbox, "tools", "Push the files");
    await tab.go(toRequest(await other.hold("mcp__github__push_files", { content, branch: "main", force: true })));
    expect(await tab.byCss(".code-line").having('"force": true').isInView()).toBe(true);
    await tab.review("request-tool");
  }, 120_000);

  test("a push's link leads to the request, which stays when it is settled elsewhere", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const { plan, edit } = await fourRequests(sandbox);
    const tab = await engine.open(sandbox, `${(await sandbox.json("pair")).url}&session=${edit.agent.id}`);
    const bar = tab.byCss(".action-bar");
    await bar.button("Approve").ready();
    await scrollTo(tab.byCss(".scroller"), 900);
    await sandbox.post(`/v1/requests/${edit.id}`, { decision: "allow" });
    await bar.byText("No longer open").waitFor();
    expect([await bar.text(), await bar.button("Approve").count()]).toEqual([expect.stringContaining("payments"), 0]);
    await tab.review("request-settled");

    await tab.link(/Next request/).tap();
    await tab.link("Conversation").tap();
    await tab.byText("I have read the schema.").waitFor();
    await tab.byCss(".card").link("Review").ready();
    await tab.review("session-asking");
    await tab.button("Back").tap();
    await bar.byText("ledger").waitFor();
    await tab.button("Back").tap();
    await tab.byRole("heading", "Inbox").waitFor();
    expect((await plan.agent.session()).request.id).toBe(plan.id);
    await expectNoProblems(tab);
  });

  test("one that only the terminal can answer leads there, and a device that may only look has no buttons", async () => {
    await using sandbox = new Sandbox();
    const { tab, made: agent } = await pairedTab(engine, sandbox, () => started(sandbox, "api", "Fix the login test"));
    await agent.ask("npm test");
    await tab.link("Open terminal").tap();
    expect(await tab.link("Terminal").attribute("aria-current")).toBe("page");

    await tab.go("#list");
    await sandbox.json("devices", "revoke", "--all");
    await tab.byRole("heading", "Pair this device").waitFor();
    await tab.review("unpaired");
    await (await started(sandbox, "web", "Add dark mode")).hold("Bash", { command: "npm run build" });
    await tab.byRole("textbox", /Pairing code/).fill((await sandbox.json("pair", "--scope", "view")).url);
    await tab.button("Pair").tap();
    await cardOf(tab, "npm run build").byText("This device may only look.").waitFor();
    expect(await tab.byCss(".card").byRole("button").count()).toBe(0);
  });
});
