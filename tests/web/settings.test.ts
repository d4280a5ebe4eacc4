import { expect, test } from "bun:test";
import { mkdirSync } from "node:fs";
import { TlsClient } from "../harness/device";
import { describeEngines } from "../harness/engines";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";
import { expectNoProblems } from "./paired";

const WINDOW = { width: 1100, height: 900 };

describeEngines("the settings", (engine) => {
  test("change the file and keep its comments, set an agent up, revoke a phone and fix what doctor finds", async () => {
    await using sandbox = new Sandbox();
    sandbox.program("xdg-open", "true");
    sandbox.write(sandbox.paths.config, '// Mine.\n{\n  "keepAwake": false // For now.\n}\n');
    mkdirSync(sandbox.path(".claude"));
    await sandbox.startDaemon();
    const phone = await TlsClient.paired(sandbox);
    const { url } = await sandbox.json("open");
    expect(url).toStartWith("http://127.0.0.1:");
    const tab = await engine.open(sandbox, url, WINDOW);
    await tab.button("Skip").tap();
    await tab.link("Settings").tap();
    const becomes = (key, value) =>
      until(
        `${key} to be ${value}`,
        async () => (await sandbox.output([sandbox.binary, "config", "get", key])) === value,
      );

    await tab.byRole("checkbox", "A session is done").tap();
    await becomes("alerts.done.enabled", "false");
    await tab.byRole("checkbox", "Quiet hours").tap();
    const from = tab.byRole("textbox", "from");
    await from.fill("25:00");
    await from.press("Enter");
    await tab.byRole("alert").having("24-hour time").waitFor();
    await tab.byText(/checks passed/).waitFor();
    await tab.review("settings");
    await from.fill("21:30");
    await from.press("Enter");
    await becomes("alerts.quietHours.from", "21:30");
    expect(sandbox.read(sandbox.paths.config)).toMatch(/\/\/ Mine\..*\/\/ For now\./s);

    await tab.button("Set up: Claude Code").tap();
    await tab.byText("Watched").waitFor();
    expect(sandbox.read(".claude/settings.json")).toContain("beckon-hook.sh");
    await tab.button(/^Revoke/).tap();
    await tab.button(/^Really revoke/).tap();
    await tab.byText("No phone is paired yet.").waitFor();
    expect((await phone.fetch("/v1/sessions")).status).toBe(401);

    sandbox.write(".claude/settings.json", "{}");
    await tab.reload();
    await tab.button(/^Fix \d+ problem/).ready();
    await tab.review("settings-health");
    await tab.button(/^Fix \d+ problem/).tap();
    await until("the hooks to be back", () => sandbox.read(".claude/settings.json").includes("beckon-hook.sh"));
    expect(await tab.evaluate(() => document.cookie)).toBe("");
    await expectNoProblems(tab);
  }, 120_000);

  test("a phone pairs by a typed code, and has alerts but no settings", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const { url, shortCode } = await sandbox.json("pair");
    const tab = await engine.open(sandbox, new URL(url).origin);
    await tab.byRole("textbox", /Pairing code/).fill(shortCode.toLowerCase());
    await tab.button("Pair").tap();
    await tab.link("Set up alerts").waitFor();
    const [{ id }] = (await sandbox.json("devices")).devices;
    await sandbox.post("/v1/devices/test", { device: id });
    await tab.byText("This is Beckon's test alert").waitFor();
    await tab.review("just-paired");
    await tab.go("#view=settings");
    expect([await tab.link("Settings").count(), await tab.byRole("heading", "Inbox").count()]).toEqual([0, 1]);
  });
});
