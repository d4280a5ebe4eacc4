import { expect, test } from "bun:test";
import { X509Certificate } from "node:crypto";
import { DESKTOP, openPage, review } from "../harness/browser";
import { TlsClient } from "../harness/device";
import { crowd, started, talkative } from "../harness/sample-sessions";
import { Sandbox } from "../harness/sandbox";
import { describeWith } from "../harness/tools";
import { until } from "../harness/wait";

const MARKUP = "<img src=x onerror=alert(1)><script>alert(2)</script>";

async function pairedPage(sandbox, options, ...flags) {
  const daemon = await sandbox.startDaemon();
  const opened = await openPage(sandbox, (await sandbox.json("pair", ...flags)).url, options);
  await opened.page.getByText("No sessions").waitFor();
  return { ...opened, daemon };
}

describeWith(["chromium"], "the page", () => {
  test("wiped hooks are shown above the list, and one tap repairs them", async () => {
    await using sandbox = new Sandbox();
    await sandbox.json("setup", "claude");
    const { page, button, problems } = await pairedPage(sandbox);
    await talkative(sandbox);
    sandbox.write(".claude/settings.json", "{}");
    await page.getByText("Claude Code have gone from ~/.claude/settings.json").waitFor();
    await review(page, "hooks-gone");
    await button("Repair hooks").tap();
    await page.locator(".hook-warning").waitFor({ state: "detached" });
    expect([sandbox.read(".claude/settings.json"), problems]).toEqual([expect.stringContaining("beckon-hook.sh"), []]);
  });

  test("every screen, light and dark, passes axe", async () => {
    await using sandbox = new Sandbox();
    const { page, button, problems } = await pairedPage(sandbox);
    await review(page, "empty");

    const agent = await talkative(sandbox);
    await agent.hold(
      "Bash",
      { command: "npm test -- --runInBand login", description: "Run the login tests" },
      {
        permission_suggestions: [
          {
            type: "addRules",
            behavior: "allow",
            destination: "localSettings",
            rules: [{ toolName: "Bash", ruleContent: "npm test *" }],
          },
        ],
      },
    );
    await crowd(sandbox, 46);
    await until("the count in the title", async () => (await page.title()) === "(8) Beckon");
    expect(await page.locator("link[rel=icon]").getAttribute("href")).toStartWith("data:image/png");
    await button("Approve").click({ trial: true });
    await review(page, "list");

    await page.getByRole("link", { name: /Fix the login test/ }).tap();
    await page.locator(".entries").getByText("two clocks").waitFor();
    await button("Approve").click({ trial: true });
    await review(page, "session-request");
    await button("Approve").tap();
    await page.locator(".session .card").waitFor({ state: "detached" });
    await page.getByText("1 of 3 done").tap();
    await page.locator("summary", { hasText: "npm test -- login" }).tap();
    await page.getByText("token expired").waitFor();
    await review(page, "session");

    await button("Pin").tap();
    await button("Mute").tap();
    await button("Rename").tap();
    await page.getByRole("textbox", { name: "Name" }).fill("Login clocks");
    await review(page, "rename");
    await button("Save").tap();
    await until("all three", async () =>
      Bun.deepMatch({ title: "Login clocks", pinned: true, muted: true }, await agent.session()),
    );
    await page.getByRole("link", { name: "All sessions" }).tap();

    const edit = {
      file_path: "src/theme.ts",
      old_string: "const dark = false;\napply(dark);",
      new_string: 'const dark = prefers("dark");\napply(dark);',
    };
    await (await started(sandbox, "web", "Add dark mode")).hold("Edit", edit);
    const plan =
      "# Move invoices\n\n1. Add the `invoices_v2` table\n2. Copy rows in **batches of 500**\n3. Switch reads over";
    await (await started(sandbox, "billing", "Plan the migration")).hold("ExitPlanMode", { plan });
    const options = [
      { label: "System", description: "Follow the device" },
      { label: "Light", description: "As it is today" },
    ];
    await (await started(sandbox, "mobile", "Pick defaults")).hold("AskUserQuestion", {
      questions: [{ question: "Which theme by default?", options }],
    });
    await page.getByRole("radio", { name: /System/ }).tap();
    await button("Send answer").click({ trial: true });
    await review(page, "question");
    await page.locator(".card").first().scrollIntoViewIfNeeded();
    await review(page, "cards");

    await page.setViewportSize(DESKTOP.viewport);
    await page.getByRole("searchbox").fill("login CLOCKS");
    await until("one row", async () => (await page.locator(".row, .card").count()) === 1);
    await page.locator(".row").press("Enter");
    await page.getByRole("searchbox").fill("");
    await page.locator(".entries").getByText("two clocks").waitFor();
    await review(page, "desktop");

    await page.setViewportSize({ width: 390, height: 844 });
    await sandbox.json("devices", "revoke", "--all");
    await page.getByRole("heading", { name: "Pair this device" }).waitFor();
    await review(page, "unpaired");
    await page.getByRole("textbox", { name: "Pairing link" }).fill((await sandbox.json("pair", "--scope", "view")).url);
    await button("Pair").tap();
    await page.locator(".reply").getByText("This device may only look.").waitFor();
    expect(await page.getByRole("button").count()).toBe(0);
    expect(problems).toEqual([]);
  }, 180_000);

  test("markup stays text, and hidden characters show", async () => {
    await using sandbox = new Sandbox();
    const { page, problems } = await pairedPage(sandbox);
    const agent = await started(sandbox, "<b>x", MARKUP, "one");
    const reply = `${MARKUP} [go](javascript:alert(3)) ![i](https://outside.example/i.png) <!-- unseen -->\n\n[note]: aside`;
    agent.record({ type: "user", message: { content: MARKUP } }, { type: "assistant", message: { content: reply } });
    await agent.hold("Bash", {
      command: `echo ${MARKUP}\u202e\u200b\r\x1b[2K; rm -rf x`,
      dangerouslyDisableSandbox: true,
    });
    await page.locator(".who").tap();
    const view = page.locator(".session");
    await view.locator(".assistant").waitFor();
    expect(await view.locator("h2").textContent()).toBe(MARKUP);
    expect(await view.locator(".card pre").textContent()).toBe(`echo ${MARKUP}U+202EU+200BU+000DU+001B[2K; rm -rf x`);
    expect(await view.locator(".card").textContent()).toContain("dangerouslyDisableSandbox: true");
    expect((await view.locator(".assistant").textContent()).replace(/\s/g, "")).toBe(reply.replace(/\s/g, ""));
    expect(await view.locator("img, script, a[href^=javascript]").count()).toBe(0);
    await review(page, "hidden-characters");
    expect(problems).toEqual([]);
  });

  test("a card keeps its place and content when others come and go, and a tap on a new one misses", async () => {
    await using sandbox = new Sandbox();
    const { page, button } = await pairedPage(sandbox);
    const [one, two] = [await started(sandbox, "one", "First"), await started(sandbox, "two", "Second")];
    const cardOf = (text) => page.locator(".card", { hasText: text });
    const first = await one.hold("Bash", { command: "echo first" });
    await cardOf("echo first").waitFor();
    const second = await two.hold("Bash", { command: "echo second" });
    await button("Approve", cardOf("echo second")).click({ trial: true });
    const placeOfSecond = () => cardOf("echo second").evaluate((card) => card.offsetTop);
    const before = await placeOfSecond();
    const target = await button("Approve", cardOf("echo first")).boundingBox();

    // Taps each new card's button in the moment that it appears.
    await page.evaluate(() => {
      const tap = () =>
        [...document.querySelectorAll(".card")]
          .find((card) => card.textContent.includes("rm -rf"))
          ?.querySelector(".primary")
          .click();
      const observer = new MutationObserver(tap);
      observer.observe(document.querySelector(".deck"), { childList: true });
    });
    await sandbox.post(`/v1/requests/${first.id}`, { decision: "deny" });
    const replacement = await one.hold("Bash", { command: "rm -rf build" });
    await cardOf("echo first").getByText("No longer open").waitFor();
    await button("Approve", cardOf("rm -rf build")).click({ trial: true });
    expect(await placeOfSecond()).toBe(before);
    await page.locator(".scroll").evaluate((list) => list.scrollTo(0, 0));
    await page.touchscreen.tap(target.x + 10, target.y + 10);
    await review(page, "settled");

    await button("Approve", cardOf("echo second")).tap();
    expect((await second.decision).behavior).toBe("allow");
    expect((await one.session()).request.id).toBe(replacement.id);
  });

  test("it says when it is offline, comes back by itself, pages back, and keeps what was typed", async () => {
    await using sandbox = new Sandbox();
    const { page, button, daemon } = await pairedPage(sandbox);
    const agent = await started(sandbox, "api", "A long talk");
    agent.record(
      ...Array.from({ length: 100 }, (_, index) => ({ type: "assistant", message: { content: `Line ${index}.` } })),
    );
    await agent.hook("Stop");
    await page.getByRole("img", { name: "Unread" }).tap();
    await agent.reaches("idle");
    await page.locator(".entries").getByText("Line 99.").waitFor();
    expect(await page.getByText("Line 0.").count()).toBe(0);
    await button("Show earlier").tap();
    await page.getByText("Line 0.").waitFor();

    const box = page.getByRole("textbox", { name: "Reply" });
    await box.fill("Do not lose\nthis");
    await button("Send").tap();
    await page
      .getByRole("alert")
      .getByText(/did not take/)
      .waitFor();
    daemon.kill("SIGKILL");
    await page.getByText(/^Offline\. Your computer/).waitFor();
    expect([await page.title(), await button("Send").isDisabled()]).toEqual([expect.stringContaining("Beckon"), true]);
    await review(page, "offline");

    agent.record({ type: "assistant", message: { content: "Said meanwhile." } });
    await sandbox.startDaemon();
    await page.locator(".entries").getByText("Said meanwhile.").waitFor();
    expect(await page.locator(".entries > li").count()).toBe(101);
    const reconnected = page.waitForRequest(/\/v1\/live$/);
    await page.evaluate(() => document.dispatchEvent(new Event("visibilitychange")));
    await reconnected;
    await agent.prompt();
    await page.reload();
    expect(await box.inputValue()).toBe("Do not lose\nthis");
  });

  test("`beckon open` pairs this computer's browser; with a trusted certificate the page installs and opens offline", async () => {
    await using sandbox = new Sandbox();
    sandbox.program("xdg-open", 'cat "$1" >~/opened');
    await sandbox.startDaemon();
    const { url } = await sandbox.json("open");
    expect(sandbox.read("opened")).toContain(url);
    const key = new X509Certificate(sandbox.read(sandbox.paths.certificate)).publicKey.export({
      type: "spki",
      format: "der",
    });
    const args = [`--ignore-certificate-errors-spki-list=${Bun.SHA256.hash(key, "base64")}`];
    const { page, context } = await openPage(sandbox, url, { args, ignoreHTTPSErrors: false, ...DESKTOP });
    await page.getByText("No sessions").waitFor();
    expect((await sandbox.json("devices")).devices).toMatchObject([{ local: true }]);

    const { installabilityErrors } = await (await context.newCDPSession(page)).send("Page.getInstallabilityErrors");
    expect(installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito")).toEqual([]);
    const names = await page.evaluate(() =>
      performance.getEntriesByType("resource").map(({ name }) => new URL(name).pathname),
    );
    let bytes = 0;
    for (const path of new Set([
      "/",
      "/worker.js",
      "/icon.png",
      "/manifest.webmanifest",
      ...names.filter((name) => !name.startsWith("/v1")),
    ])) {
      bytes += (
        await (
          await new TlsClient(url).fetch(path, { decompress: false, headers: { "Accept-Encoding": "gzip" } })
        ).bytes()
      ).length;
    }
    console.log(`The page's first load is ${bytes} bytes, gzipped.`);
    expect(bytes).toBeWithin(10_000, 60_000);

    await until("the shell to be kept", () =>
      page.evaluate(
        async (paths) =>
          (await Promise.all(paths.map((path) => caches.match(path)))).every(Boolean) &&
          (await navigator.serviceWorker.ready) &&
          true,
        ["/", ...names.filter((name) => /\.(js|css|svg)$/.test(name))],
      ),
    );
    await sandbox.beckon("stop");
    await page.reload();
    await page.getByText(/^Offline\. Your computer/).waitFor();
  });
});
