import { expect, test } from "bun:test";
import { join } from "node:path";
import { recordBanners } from "../harness/banners";
import { FakeAgent } from "../harness/fake-agent";
import { FakeApp } from "../harness/fake-app";
import { ROOT, Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";

const WITH_PANEL = { hasPanel: true, notifications: "allowed" };

async function started(sandbox) {
  // On Linux the browser is given a file that leads to the link.
  for (const name of ["xdg-open", "open"]) sandbox.program(name, `{ cat "$1" || echo "$@"; } >>~/browser.log`);
  await sandbox.startDaemon();
  return new FakeApp(sandbox);
}

const browserOpens = (sandbox, text) => until(text, () => sandbox.read("browser.log").includes(text));
const callTo = async (app) => (await app.view()).panel.call;

/** Answers the daemon's next call to the panel as the app would, and gives its place. */
async function answerCall(app, text) {
  const { action, place } = await until("a call to the panel", () => callTo(app));
  await app.post("actions", { id: action, text });
  return place;
}

async function longRequest(sandbox) {
  const agent = new FakeAgent(sandbox, "one");
  await agent.prompt();
  const { id } = await agent.hold("Bash", { command: "echo a\necho b" });
  return `request=${encodeURIComponent(id)}`;
}

test("a new user is shown the welcome once, when an app that has a panel finds them there", async () => {
  await using sandbox = new Sandbox();
  const app = await started(sandbox);
  await app.report({});
  await app.report({ ...WITH_PANEL, locked: true });
  expect(await callTo(app)).toBeUndefined();
  await sandbox.json("restart");
  sandbox.defer(() => sandbox.beckon("stop"));
  await app.report(WITH_PANEL);
  expect(await answerCall(app)).toBe("view=welcome");
  await sandbox.json("restart");
  await app.report(WITH_PANEL);
  expect(await callTo(app)).toBeUndefined();
});

test("someone who upgrades from 0.1.0 is not shown the welcome", async () => {
  await using sandbox = new Sandbox();
  sandbox.write(join(sandbox.paths.home, "placeholder"), "");
  await sandbox.output(["tar", "-xzf", join(ROOT, "tests/compat/data/0.1.0.tar.gz"), "-C", sandbox.paths.home]);
  const app = await started(sandbox);
  await app.report(WITH_PANEL);
  expect(await callTo(app)).toBeUndefined();
});

test("the menu's rows and Review open the panel, and the browser when the panel fails", async () => {
  await using sandbox = new Sandbox();
  const app = await started(sandbox);
  await app.report(WITH_PANEL);
  await answerCall(app);
  for (const [title, place] of [
    ["Open Settings", "view=settings"],
    ["Pair a Phone", "view=phone"],
    ["Welcome", "view=welcome"],
  ])
    expect(await Promise.all([app.choose(title), answerCall(app)])).toEqual([200, place]);
  expect(sandbox.read("browser.log")).toBe("");

  const place = await longRequest(sandbox);
  const [{ action }] = await app.notifications(1);
  await app.post("actions", { id: action, button: "review" });
  expect(await answerCall(app, "Its web process ended.")).toBe(place);
  await browserOpens(sandbox, place);

  await app.report({ ...WITH_PANEL, panelProblem: "Its web process ended." });
  expect((await app.view()).rows[0].title).toBe("The panel failed. Its web process ended.");
  expect((await (await sandbox.api("/v1/diagnosis")).json()).app.panelProblem).toBe("Its web process ended.");
});

test("with the panel switched off, the view has neither it nor its hotkey, and rows open the browser", async () => {
  await using sandbox = new Sandbox();
  sandbox.write(sandbox.paths.config, { panel: false });
  const app = await started(sandbox);
  await app.report(WITH_PANEL);
  const { panel, hotkeys } = await app.view();
  expect([panel, hotkeys.length]).toEqual([undefined, 2]);
  await app.choose("Open Settings");
  await browserOpens(sandbox, "view=settings");
});

test("each of the panel's links is new, and names its place", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const link = async (body) => (await sandbox.post("/v1/menu/panel", body)).url;
  const [home, placed] = [await link({}), await link({ place: "view=phone" })];
  expect(home).toMatch(/\/\/127\.0\.0\.1:\d+\/#pair=[^&]+&panel=1$/);
  expect(placed).toEndWith("&panel=1&view=phone");
  expect(placed).not.toStartWith(home);
});

test("a focus from the panel that cannot land says so in its reply and in a banner", async () => {
  await using sandbox = new Sandbox();
  const banners = recordBanners(sandbox);
  await sandbox.startDaemon();
  expect((await sandbox.post("/v1/panel/focus", { session: "nobody" })).status).toBe(404);
  await until("the first banner", () => banners().includes("Beckon could not do that"));
  const agent = new FakeAgent(sandbox, "one");
  await agent.prompt();
  await agent.reaches("working");
  const focused = await sandbox.post("/v1/panel/focus", { session: "one" });
  expect(focused).toMatchObject({ precision: "none", hint: expect.any(String) });
  await until("the second banner", () => banners().includes("Could not go all the way"));
});

test("the notification settings open on a Mac, and nowhere else", async () => {
  await using sandbox = new Sandbox();
  await started(sandbox);
  expect((await sandbox.post("/v1/notifications/settings", {})).status === 200).toBe(sandbox.isMac);
  expect(sandbox.read("browser.log").includes("Notifications-Settings")).toBe(sandbox.isMac);
});

test.skipIf(process.platform === "darwin")("with no app, Review on a banner opens the browser", async () => {
  await using sandbox = new Sandbox({ mac: false });
  sandbox.program("notify-send", `case "$*" in *--action=review=Review*) echo review ;; esac`);
  await started(sandbox);
  await browserOpens(sandbox, await longRequest(sandbox));
});
