import { Database } from "bun:sqlite";
import { expect, test } from "bun:test";
import { longConversation } from "../harness/awkward-sessions";
import { DESKTOP, describeEngines } from "../harness/engines";
import { HistorySandbox, reply, said } from "../harness/transcript-rows";
import { expectNoProblems, pairedTab, scrollTo } from "./paired";

const DAY_MS = 86_400_000;
const MODELS = ["claude-opus-4-6", "claude-sonnet-4-6", "claude-haiku-4-5", "local-model"];
const PROJECTS = ["api", "web", "billing", "docs", "infra"];

function aMonthOfWork(home) {
  using database = new Database(home.paths.database);
  for (let day = 1; day < 45; day += day % 7 === 5 ? 3 : 1) {
    const at = Date.now() - day * DAY_MS;
    const [project, timestamp] = [PROJECTS[day % 5], new Date(at).toISOString()];
    const usage = { output_tokens: 90_000 * (2 + ((day * 7) % 11)) };
    const where = { cwd: home.path(project), timestamp };
    home.claude(
      `s${day}`,
      said(`Tidy the ${project} tests`, 0, where),
      reply(`m${day}`, usage, { ...where, model: MODELS[day % 4] }),
    );
    const columns = "session, project, cwd, state, started_at, ended_at";
    database.run(`INSERT INTO stretches (${columns}) VALUES (?, ?, '', 'approval', ?, ?)`, [
      `claude:s${day}`,
      project,
      at,
      at + 60_000 * (1 + ((day * 5) % 13)),
    ]);
  }
}

describeEngines("the page's history", (engine) => {
  test("usage has charts, compares periods, and leads from a project to its sessions", async () => {
    await using home = new HistorySandbox();
    const { tab } = await pairedTab(engine, home, aMonthOfWork);
    home.claude("unread", reply("blank", 0, { cwd: home.path("api"), timestamp: new Date().toISOString() }));
    await tab.link("Usage").tap();
    await tab.byCss(".bars li").having("local-model").byText("unpriced").waitFor();
    await tab
      .byCss(".tiles")
      .byText(/^[+−]\d+% from the period before/)
      .waitFor();
    expect(await tab.byCss(".columns span").count()).toBe(60);
    expect(await tab.byRole("note").text()).toMatch(/claude:unread.*beckon usage --update-prices/s);
    await tab.review("usage");

    await tab.link(/^billing/).tap();
    await tab.byRole("heading", "Usage: billing").waitFor();
    await tab.link(/^Tidy the billing tests/).waitFor();
    await tab.resize(DESKTOP.width, DESKTOP.height);
    await tab.review("desktop-usage");
    await tab.link("Look closer").tap();
    await tab.byRole("heading", /^Usage: billing · 20/).waitFor();
    await tab.link(/^Tidy the billing tests/).tap();
    await tab.byText("Prompts").waitFor();
    await expectNoProblems(tab);
  }, 120_000);

  test("Back returns to the same place in the list", async () => {
    await using home = new HistorySandbox();
    const { tab } = await pairedTab(engine, home, aMonthOfWork);
    await tab.link("History").tap();
    await tab.byRole("heading", /^(Yesterday|Today)/).waitFor();
    await tab.review("history");
    await scrollTo(tab.byCss(".scroller"), 1_500);
    const row = tab.byCss(".row").nth(16);
    await row.ready();
    const { top } = await row.box();
    await row.tap();
    await tab.button("Resume").waitFor();
    await tab.byCss(".entries .user").waitFor();
    await tab.review("session-ended");
    await tab.link("Summary").tap();
    await tab.button("Back").tap();
    expect((await row.box()).top).toBe(top);
    await tab.back();
    await tab.byRole("heading", "Inbox").waitFor();
  });

  test("search finds a title or a name, marks the match, and opens a long conversation at it", async () => {
    await using home = new HistorySandbox();
    const { tab, made: agent } = await pairedTab(engine, home, longConversation);
    await home.json("rename", agent.id, "Winter stocktake");
    await tab.link("History").tap();
    const search = tab.byRole("searchbox", "Search all conversations");
    await search.fill("stocktake");
    await tab.byCss(".row b mark").having("stocktake").waitFor();
    await search.fill('"Reply 777"');
    await tab.byCss(".snippet mark").having("Reply 777").waitFor();
    await tab.review("search");

    await tab.byCss(".row").tap();
    expect(await tab.byCss(".found mark").isInView()).toBe(true);
    expect(await tab.byCss(".entries > .user").count()).toBeLessThan(100);
    expect(await tab.button("Yes").count()).toBe(0);
    await tab.review("search-opened");
    await scrollTo(tab.byRole("region", "Conversation"), 1e6);
    await tab.byText("Reply 810:").waitFor();
    await tab.button("Go to the latest").tap();
    await tab.byText("Reply 2000:").waitFor();
    await tab.button("Back").tap();
    expect(await search.value()).toBe('"Reply 777"');
    await expectNoProblems(tab);
  }, 120_000);
});
