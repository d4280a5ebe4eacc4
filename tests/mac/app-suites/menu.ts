import { expect, test } from "bun:test";
import { ICONS } from "../../../src/api/menu/icons";
import { FakeAgent } from "../../harness/fake-agent";
import { Tmux } from "../../harness/tmux";
import { until } from "../../harness/wait";
import { daemonPid, openPrompt, showAndWait, withFakeDaemon, withRealDaemon } from "./launch";

export function pillAndMenu(newSandbox) {
  test("it starts the daemon as its child, and shows a quiet pill", async () => {
    await using sandbox = newSandbox();
    const { mac, app } = await withRealDaemon(sandbox);
    const parent = await sandbox.output(["ps", "-o", "ppid=", "-p", String(await daemonPid(sandbox))]);
    expect(Number(parent)).toBe(app.pid);
    await until("the first view", () => mac.events("pill").length > 1);
    expect(mac.events("pill").at(-1)).toMatchObject({ template: true, text: "" });
  });

  test("it turns red for a waiting session, and a click on a row lands in that row's pane", async () => {
    await using sandbox = newSandbox();
    const { mac } = await withRealDaemon(sandbox);
    await daemonPid(sandbox);
    await until("the first view", () => mac.events("pill").length > 1);
    const tmux = new Tmux(sandbox);
    await tmux.open("new-session", "-s", "main", "sleep", "600");
    const client = await tmux.attach("main");
    const pane = await tmux.open("new-window", "sleep", "600");
    await new FakeAgent(sandbox, "three", { project: "mobile" }).prompt("Speed up the build");
    const env = { TMUX: `${tmux.socket},1,0` };
    await new FakeAgent(sandbox, "two", { pid: pane.pid, project: "docs", env }).finish("The guide has five steps.");
    await mac.pillTurns("green");

    // A more urgent session comes while the menu is open: the first row must stay the one that was there.
    const [first, second] = await mac.openMenu();
    expect(first.title).toMatch(/^docs.*\n.*five steps/);
    expect(second).toMatchObject({ title: expect.stringMatching(/^mobile/), colour: ICONS.working.colour });
    await new FakeAgent(sandbox, "one", { project: "api" }).ask();
    await mac.pillTurns("red");
    await mac.choose("docs");
    await until("the pane to be selected", async () => (await tmux.shown())[client.pid] === pane.id);
    expect((await mac.openMenu())[0].title).toStartWith("api");
  });

  test("a note is disabled, a submenu's row acts, and the row's app is brought forward", async () => {
    await using sandbox = newSandbox();
    const { mac, daemon } = await withFakeDaemon(sandbox);
    const more = { title: "More", rows: [{ title: "shop", action: "focus:one", activate: 4242 }] };
    await showAndWait(mac, daemon, { rows: [{ title: "A note" }, {}, more] });
    expect(await mac.openMenu()).toEqual([
      { title: "A note", enabled: false },
      { enabled: false },
      { title: "More", enabled: true, rows: [{ title: "shop", enabled: true }] },
    ]);
    await mac.choose("More", "shop");
    expect(await daemon.receives(1)).toEqual([{ id: "focus:one" }]);
    expect(mac.events("activated")).toMatchObject([{ pid: 4242 }]);
  });

  test("the prompt takes the editing keys and posts its text, unless it is cancelled", async () => {
    await using sandbox = newSandbox();
    const { mac, daemon } = await withFakeDaemon(sandbox, { clipboard: "the tests" });
    expect(await openPrompt(mac, daemon)).toMatchObject({ title: "Reply to shop", buttons: ["Send", "Cancel"] });
    await mac.act("type", { text: "Never mind" });
    await mac.act("pressButton", { title: "Cancel" });

    await openPrompt(mac, daemon);
    await mac.act("type", { text: "Run " });
    for (const key of "vzZxca") await mac.act("pressCommand", { key });
    await mac.act("pressButton", { title: "Send" });
    expect(await daemon.receives(1)).toEqual([{ id: "send:one", text: "Run the tests" }]);
    expect(mac.events("edit").map(({ action }) => action)).toEqual(["undo", "redo", "cut", "copy", "selectAll"]);
  });

  test("its QR window decodes to the text that it was given, and closing it tells the daemon", async () => {
    await using sandbox = newSandbox();
    const { mac } = await withRealDaemon(sandbox);
    await daemonPid(sandbox);
    const text = "https://127.0.0.1:7437/#pair=0123456789abcdef";
    await sandbox.post("/v1/menu/qr", { text, title: "Pair a phone", caption: "Scan this." });
    const window = await until("the QR window", () => mac.events("window")[0]);
    expect(window).toMatchObject({ title: "Pair a phone", text: "Scan this." });
    expect(await sandbox.output(["zbarimg", "--nodbus", "-q", "--raw", window.picture])).toBe(text);
    await mac.act("closeWindow");
    await until("the window to be put away", () => mac.events("window-gone").length > 0);
    expect((await (await sandbox.api("/v1/menu")).json()).qr).toBeUndefined();
  });

  test("hotkeys act and open the menu, follow the view, and a refused one is reported", async () => {
    await using sandbox = newSandbox();
    const { mac, app, daemon } = await withFakeDaemon(sandbox);
    const [first, second] = [45, 11].map((keyCode) => ({ keyCode, modifiers: 6400 }));
    const showMenu = { ...second, local: "show-menu" };
    daemon.show({ hotkeys: [{ ...first, action: "next" }, showMenu, { ...first, action: "again" }] });
    await daemon.hears({ refusedHotkeys: 1 });
    await mac.act("pressHotkey", first);
    expect(await daemon.receives(1)).toEqual([{ id: "next" }]);

    // The hotkey that opened the menu is replaced before the menu closes.
    await mac.act("pressHotkey", second);
    await until("the menu", () => mac.events("menu").length > 0);
    daemon.show({ hotkeys: [{ ...second, action: "moved" }] });
    await daemon.hears({ refusedHotkeys: 0 });
    await showAndWait(mac, daemon);
    await mac.act("closeMenu");
    await mac.act("pressHotkey", first);
    await mac.act("pressHotkey", second);
    expect(await daemon.receives(2)).toEqual([{ id: "next" }, { id: "moved" }]);
    expect(app.exitCode).toBeNull();
  });

  test("it reports what is in front, and whether anyone is there, as each changes", async () => {
    await using sandbox = newSandbox();
    const { mac, app, daemon } = await withFakeDaemon(sandbox);
    await daemon.hears({ pid: app.pid, locked: false, asleep: false, pillHidden: false });
    mac.set({ idleSeconds: 130.5, pillHidden: true });
    await mac.bringToFront(4242);
    await daemon.hears({ frontmostPid: 4242, idleSeconds: 130, pillHidden: true });
    await mac.lockScreen();
    await mac.sleep();
    await daemon.hears({ locked: true, asleep: true });
    await mac.wake();
    await mac.lockScreen(false);
    await daemon.hears({ locked: false, asleep: false });
    expect(daemon.answers).toBe(1);
    expect(mac.events("activity")).toMatchObject([{ keepsAwake: false }]);
  });
}
