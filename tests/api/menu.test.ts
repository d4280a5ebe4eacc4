import { describe, expect, test } from "bun:test";
import { mkdirSync } from "node:fs";
import { recordBanners } from "../harness/banners";
import { FakeAgent } from "../harness/fake-agent";
import { FakeApp } from "../harness/fake-app";
import { Sandbox } from "../harness/sandbox";
import { Tmux } from "../harness/tmux";
import { describeWith } from "../harness/tools";
import { until } from "../harness/wait";

async function started(sandbox) {
  for (const name of ["xdg-open", "open", "pbcopy"]) {
    sandbox.program(
      name,
      `echo "$@" >>~/${name === "xdg-open" ? "open" : name}.log; [ ${name} != pbcopy ] || cat >~/clipboard`,
    );
  }
  sandbox.banners = recordBanners(sandbox);
  await sandbox.startDaemon();
  return new FakeApp(sandbox);
}

test("with no sessions the view is idle and holds no null", async () => {
  await using sandbox = new Sandbox();
  const app = await started(sandbox);
  const empty = await app.view();
  expect(empty.pill).toEqual({ state: "idle", icon: "idle", text: "", label: "Beckon: nothing needs you." });
  expect(JSON.stringify(empty)).not.toContain("null");
});

test("a poll is held until the view changes", async () => {
  await using sandbox = new Sandbox();
  const app = await started(sandbox);
  const empty = await app.view();
  const held = app.view(empty.version);
  await app.report({ idleSeconds: 5 });
  expect(await Promise.race([held, Bun.sleep(500)])).toBeUndefined();
  await sandbox.json("snooze");
  expect((await held).rows).toContainEqual({ title: expect.stringContaining("Resume Alerts"), action: "snooze:0" });
});

describe("a session's options", () => {
  async function withFinished(sandbox) {
    const app = await started(sandbox);
    const agent = new FakeAgent(sandbox, "one", { project: "café $(id)" });
    mkdirSync(agent.cwd);
    await agent.finish();
    await agent.reaches("done");
    return { agent, option: (title) => app.choose("Session Options", "café", title) };
  }

  test("Copy Path puts its folder on the clipboard", async () => {
    await using sandbox = new Sandbox();
    const { agent, option } = await withFinished(sandbox);
    expect(await option("Copy Path")).toBe(200);
    expect(sandbox.read("clipboard")).toBe(agent.cwd);
  });

  test("Open Folder opens its folder", async () => {
    await using sandbox = new Sandbox();
    const { agent, option } = await withFinished(sandbox);
    expect(await option("Open Folder")).toBe(200);
    expect(sandbox.read("open.log")).toBe(`${agent.cwd}\n`);
  });

  test("Mark as Seen makes it idle, and leaves its mute alone", async () => {
    await using sandbox = new Sandbox();
    const { option } = await withFinished(sandbox);
    await option("Mute");
    expect(await option("Mark as Seen")).toBe(200);
    expect(await sandbox.sessions()).toMatchObject([{ state: "idle", muted: true }]);
  });

  test("Mute mutes it until Unmute", async () => {
    await using sandbox = new Sandbox();
    const { option } = await withFinished(sandbox);
    expect(await option("Mute")).toBe(200);
    expect(await sandbox.sessions()).toMatchObject([{ muted: true }]);
    await option("Unmute");
    expect(await sandbox.json("mute")).toEqual({ sessions: [], projects: [], snoozedUntil: null });
  });
});

test("Snooze Alerts starts a snooze", async () => {
  await using sandbox = new Sandbox();
  const app = await started(sandbox);
  await app.choose("Snooze Alerts", "For 1 Hour");
  expect(await sandbox.json("mute")).toEqual({ sessions: [], projects: [], snoozedUntil: expect.any(String) });
});

test("the action `settings` opens a file in which an edit changes the hotkeys", async () => {
  await using sandbox = new Sandbox();
  const app = await started(sandbox);
  await app.post("actions", { id: "settings" });
  expect(sandbox.read("open.log").replace("-t ", "")).toBe(`${sandbox.paths.config}\n`);
  sandbox.write(sandbox.paths.config, sandbox.read(sandbox.paths.config).replaceAll('// "', '"').replace("cmd+n", "j"));
  await until("the new hotkey", async () => (await app.view()).hotkeys[0].keyCode === 0x26);
  expect((await app.view()).hotkeys).toEqual([
    { keyCode: 0x26, modifiers: 4096 + 2048, action: "next" },
    { keyCode: 0x0b, modifiers: 4096 + 2048 + 256, local: "show-menu" },
    { keyCode: 0x23, modifiers: 4096 + 2048 + 256, local: "toggle-panel" },
  ]);
});

test("Quit stops the daemon", async () => {
  await using sandbox = new Sandbox();
  const app = await started(sandbox);
  await app.choose("Quit");
  await until("the daemon to stop", async () => (await sandbox.beckon("status")).code === 1);
});

test("a click that cannot land says why in the menu and in a banner", async () => {
  await using sandbox = new Sandbox();
  const app = await started(sandbox);
  await app.report({ notifications: "allowed" });
  await new FakeAgent(sandbox, "one").prompt();
  await sandbox.reaches("claude:one", "working");
  await app.choose("shop");
  const { rows, notifications } = await app.view();
  expect([rows[0].title, notifications[0].body]).toEqual(
    Array(2).fill(expect.stringContaining("cannot tell which terminal")),
  );
});

test("an unknown action is refused", async () => {
  await using sandbox = new Sandbox();
  const app = await started(sandbox);
  expect(await app.post("actions", { id: "nonsense" })).toBe(400);
});

describe("banners", () => {
  test("go to the app alone, and only for as long as their wait lasts", async () => {
    await using sandbox = new Sandbox();
    const app = await started(sandbox);
    await app.report({ notifications: "allowed" });
    const agent = new FakeAgent(sandbox, "one");
    await agent.ask();
    const [asked] = await app.notifications(1);
    expect(asked).toMatchObject({ title: "shop needs approval", body: "Bash: npm test\nFix the tests", sound: true });
    await agent.prompt();
    await app.notifications(0);
    expect(sandbox.banners()).toBe("");
  });

  test("have buttons that act only while their wait lasts", async () => {
    await using sandbox = new Sandbox();
    const app = await started(sandbox);
    await app.report({ notifications: "allowed" });
    const agent = new FakeAgent(sandbox, "one");
    await agent.ask();
    const [asked] = await app.notifications(1);
    await agent.prompt();
    await app.notifications(0);

    await agent.hook("Stop");
    const [done] = await app.notifications(1);
    const { buttons } = (await app.view()).categories.find(({ id }) => id === done.category);
    expect(await app.post("actions", { id: done.action, button: buttons[0].id })).toBe(200);
    await agent.reaches("idle");
    expect(await app.post("actions", { id: asked.action, button: "mute" })).toBe(409);
    expect([sandbox.banners(), (await sandbox.sessions())[0].muted]).toEqual(["", false]);
  });

  test.each([
    ["is denied", (app) => app.report({ notifications: "denied" })],
    ["has died", (app) => app.process.kill() ?? app.process.exited],
  ])("go to the system's notifier alone when the app %s", async (_case, change) => {
    await using sandbox = new Sandbox();
    const app = await started(sandbox);
    await app.report({ notifications: "allowed" });
    await change(app);
    await new FakeAgent(sandbox, "one").ask();
    expect(await until("the banner", sandbox.banners)).toContain("shop needs approval");
    expect((await app.view()).notifications).toEqual([]);
  });

  test("move to the system's notifier when macOS refuses one", async () => {
    await using sandbox = new Sandbox();
    const app = await started(sandbox);
    await app.report({ notifications: "allowed" });
    await new FakeAgent(sandbox, "one").ask();
    await app.post("actions", { id: `refused:${(await app.notifications(1))[0].id}` });
    expect(await until("the banner", sandbox.banners)).toContain("shop needs approval");
    expect((await app.view()).notifications).toEqual([]);
  });
});

describeWith(["tmux"], "the hotkey", () => {
  test("goes to the most urgent session, then to the next, then round again", async () => {
    await using sandbox = new Sandbox();
    const app = await started(sandbox);
    const tmux = new Tmux(sandbox);
    await tmux.open("new-session", "-s", "main", "sleep", "600");
    const client = await tmux.attach("main");
    const panes = [];
    for (const name of ["first", "second"]) {
      panes.push(await tmux.open("new-window", "sleep", "600"));
      await new FakeAgent(sandbox, name, { pid: panes.at(-1).pid, env: { TMUX: `${tmux.socket},1,0` } }).ask();
    }
    await sandbox.reaches("claude:second", "approval");
    for (const pane of [...panes, panes[0]]) {
      await app.post("actions", { id: (await app.view()).hotkeys[0].action });
      expect(await tmux.shown()).toEqual({ [client.pid]: pane.id });
    }
  });
});
