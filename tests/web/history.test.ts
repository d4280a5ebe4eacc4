import { Database } from "bun:sqlite";
import { expect, test } from "bun:test";
import { DESKTOP, openPage, review } from "../harness/browser";
import { describeWith } from "../harness/tools";
import { HistorySandbox, reply, said } from "../harness/transcript-rows";

const DAY_MS = 86_400_000;
const MODELS = ["claude-opus-4-6", "claude-sonnet-4-6", "claude-haiku-4-5", "local-model"];
const PROJECTS = ["api", "web", "billing", "docs", "infra"];

function aMonthOfWork(home) {
  using database = new Database(home.paths.database);
  for (let day = 1; day < 28; day += day % 7 === 5 ? 3 : 1) {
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

describeWith(["chromium", "git"], "the page's history", () => {
  test("charts, search, review and changes load on demand, and pass axe", async () => {
    await using home = new HistorySandbox();
    await home.startDaemon();
    aMonthOfWork(home);
    const [cwd, timestamp] = [home.path("api"), new Date().toISOString()];
    const edit = {
      type: "tool_use",
      id: "c",
      name: "Write",
      input: { file_path: home.write("api/clock.ts", "export const now = Date.now;\n") },
    };
    home.claude(
      "login",
      said("Fix the <img src=x onerror=alert(1)> login", 0, { cwd, timestamp }),
      reply("m", 5000, { cwd, timestamp, content: [edit] }),
    );
    home.claude("unread", reply("blank", 0, { cwd, timestamp }));
    await home.output(["git", "init", cwd]);

    const { page, button, problems } = await openPage(home, (await home.json("pair", "--scope", "view")).url);
    await page.getByRole("link", { name: "Usage" }).tap();
    await page.locator(".bars li", { hasText: "local-model" }).getByText("unpriced").waitFor();
    await page.locator(".bars li", { hasText: "billing" }).waitFor();
    expect(await page.locator(".columns span").count()).toBe(60);
    await page.getByRole("note").getByText("beckon usage --update-prices").waitFor();
    await page.getByRole("note").getByText("claude:unread").waitFor();
    await review(page, "usage");
    await page.setViewportSize({ ...DESKTOP.viewport, height: 1200 });
    await button("Tokens").tap();
    await page.screenshot({ path: "dist/screenshots/page-usage-desktop.png" });
    await page.setViewportSize({ width: 390, height: 844 });

    await page.goBack();
    await page.getByRole("link", { name: "History" }).tap();
    await page.getByText("Tidy the docs tests").first().waitFor();
    await review(page, "history");
    await page.getByRole("searchbox", { name: "Search all" }).fill("clock.ts");
    await page.locator(".snippet").tap();
    await page.getByText("Write × 1").waitFor();
    await review(page, "review");
    await button("Conversation").tap();
    await page.locator(".entries").getByText("<img src=x").waitFor();
    await button("Changes").tap();
    await page.getByText("+export const now").waitFor();
    await review(page, "diff");
    expect(problems).toEqual([]);
  });
});
