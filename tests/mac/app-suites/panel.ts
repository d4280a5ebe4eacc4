import { expect, test } from "bun:test";
import { runInNewContext } from "node:vm";
import { FakeAgent } from "../../harness/fake-agent";
import { until } from "../../harness/wait";
import { notification, PAGE } from "./fake-daemon";
import { daemonPid, showAndWait, withFakeDaemon, withRealDaemon } from "./launch";

const HOTKEY = { keyCode: 35, modifiers: 6400 };
const PANEL = { apps: { one: 4242 } };
const CLOSED = { visible: false, takesClicks: false, takesKeys: false };

async function withPanel(sandbox, settings) {
  const { mac, daemon } = await withFakeDaemon(sandbox, settings);
  await showAndWait(mac, daemon, { panel: PANEL, hotkeys: [{ ...HOTKEY, local: "toggle-panel" }] });
  return { mac, daemon };
}

const isShowing = (mac) => mac.events("panel").at(-1)?.visible ?? false;
const shows = (mac) => until("the panel", () => isShowing(mac) && mac.events("panel").at(-1));
const counts = (mac, event, count) => until(`${count} of ${event}`, () => mac.events(event).length === count);
const says = (mac, message, fields) => mac.act("pagePosts", { body: JSON.stringify(message), ...fields });
const call = (place, id = "a") => ({ panel: { ...PANEL, call: { place, action: `called:${id}` } } });

async function open(mac) {
  await mac.act("pressHotkey", HOTKEY);
  return shows(mac);
}

async function expectClosed(mac) {
  await mac.wait(0);
  expect(mac.events("panel").at(-1)).toMatchObject(CLOSED);
}

/** Runs the scripts that the app gave the page, and gives the detail of each event that they dispatch. */
function told(mac) {
  const details = [];
  const dispatchEvent = ({ type, detail }) => details.push(type === "beckon-panel" && { ...detail });
  for (const { script } of mac.events("web-script")) runInNewContext(script, { dispatchEvent, CustomEvent });
  return details;
}

export function panel(newSandbox) {
  test("a click on the pill opens it with the keyboard in the page, and another closes it", async () => {
    await using sandbox = newSandbox();
    const { mac } = await withPanel(sandbox, { clipboard: "pasted" });
    await mac.act("clickPill");
    expect(await shows(mac)).toMatchObject({ takesKeys: true, takesClicks: true, frame: [820, 310, 400, 560] });
    expect(mac.events("web-load")).toMatchObject([{ url: `${PAGE}#pair=1&panel=1`, store: "non-persistent" }]);
    await mac.act("type", { text: "y" });
    await mac.act("pressCommand", { key: "v" });
    await mac.act("clickPage");
    await mac.act("clickPill");
    await mac.act("type", { text: "for the terminal" });
    await expectClosed(mac);
    expect(mac.events("web-click")).toHaveLength(1);

    await open(mac);
    await mac.act("type", { text: "again" });
    await mac.act("pressHotkey", HOTKEY);
    await expectClosed(mac);
    expect(mac.events("web-keys").map(({ text }) => text)).toEqual(["y", "pasted", "again"]);
    expect(told(mac)).toEqual([{ shown: false }, { shown: true, place: "" }, { shown: false }]);
    expect([mac.events("web-load").length, mac.events("menu").length]).toEqual([1, 0]);
  });

  test("Esc, a click elsewhere, another app and a row each close it", async () => {
    await using sandbox = newSandbox();
    const { mac } = await withPanel(sandbox);
    for (const close of [
      () => says(mac, { type: "close" }),
      () => mac.act("clickElsewhere"),
      () => mac.act("switchApp"),
      () => mac.act("clickPill", { seenElsewhereFirst: true }),
      () => says(mac, { type: "activate" }),
      () => says(mac, { type: "activate", session: "one" }),
    ]) {
      await open(mac);
      await close();
      await expectClosed(mac);
    }
    expect(mac.events("activated")).toMatchObject([{ pid: 4242 }]);
  });

  test("it stays on the screen, wherever the pill is", async () => {
    await using sandbox = newSandbox();
    const { mac } = await withPanel(sandbox);
    for (const [settings, frame] of [
      [{ pill: [1390, 876, 40, 24] }, [1034, 310, 400, 560]],
      [{ pill: [-1900, 1056, 40, 24], screen: [-1920, 0, 1920, 1080] }, [-1914, 490, 400, 560]],
      [{ pillHidden: true, screen: [0, 80, 1024, 500] }, [618, 86, 400, 488]],
    ]) {
      mac.set(settings);
      expect((await open(mac)).frame).toEqual(frame);
      await says(mac, { type: "close" });
      await expectClosed(mac);
    }
  });

  test("a right click, a ctrl-click, the page and the setting each give the menu", async () => {
    await using sandbox = newSandbox();
    const { mac, daemon } = await withPanel(sandbox);
    const ways = [
      () => mac.act("clickPill", { right: true }),
      () => mac.act("clickPill", { control: true }),
      () => says(mac, { type: "menu" }),
      () => showAndWait(mac, daemon, { panel: undefined }).then(() => mac.act("clickPill")),
    ];
    for (const [index, way] of ways.entries()) {
      await open(mac);
      await way();
      await counts(mac, "menu", index + 1);
      await expectClosed(mac);
      await mac.act("closeMenu");
    }
    expect(mac.events("web-view-freed")).toHaveLength(1);
  });

  test("a page that is never ready is never seen, and the menu stands in until it is tried again", async () => {
    await using sandbox = newSandbox();
    const { mac, daemon } = await withPanel(sandbox, { page: "silent" });
    await mac.act("clickPill");
    await counts(mac, "menu", 1);
    for (const event of mac.events("panel")) expect(event).toMatchObject(CLOSED);
    await daemon.hears({ panelProblem: "Its page was not ready in time." });
    await mac.act("closeMenu");

    mac.set({ page: "ready" });
    await mac.act("clickPill");
    await counts(mac, "menu", 2);
    await mac.act("closeMenu");
    daemon.show(call("request=r"));
    expect(await daemon.receives(1)).toEqual([{ id: "called:a", text: "Its page was not ready in time." }]);
    expect(mac.events("web-load")).toHaveLength(1);

    mac.skip(301);
    await open(mac);
    await daemon.hears({ hasPanel: true, panelProblem: undefined });
  });

  test("a failed load, a refused link, no link and a crash each give the menu, and are reported", async () => {
    await using sandbox = newSandbox();
    const { mac, daemon } = await withPanel(sandbox, { pillHidden: true });
    const press = (page, givesLinks = true) => {
      mac.set({ page });
      daemon.givesLinks = givesLinks;
      return mac.act("pressHotkey", HOTKEY);
    };
    const crash = async () => {
      await press("ready");
      await shows(mac);
      await mac.act("endWebProcess");
    };
    const failures = Object.entries({
      "Its page did not load: It failed. (NSURLErrorDomain -1004).": () => press("unreachable"),
      "The daemon refused its link.": () => press("expired"),
      "The daemon gave it no link.": () => press("ready", false),
      "Its web process ended.": crash,
    });
    for (const [index, [panelProblem, fail]] of failures.entries()) {
      await fail();
      await counts(mac, "menu", index + 1);
      await daemon.hears({ panelProblem });
      await expectClosed(mac);
      await mac.act("closeMenu");
      mac.skip(301);
    }
    await counts(mac, "web-view-freed", failures.length);
  });

  test("a click elsewhere while it loads keeps it shut", async () => {
    await using sandbox = newSandbox();
    const { mac } = await withPanel(sandbox, { page: "silent" });
    await mac.act("clickPill");
    await counts(mac, "web-load", 1);
    await mac.act("clickElsewhere");
    await counts(mac, "web-view-freed", 1);
    await expectClosed(mac);
  });

  test("a page that has expired or gone silent is replaced", async () => {
    await using sandbox = newSandbox();
    const { mac } = await withPanel(sandbox);
    await open(mac);
    await says(mac, { type: "expired" });
    await counts(mac, "web-load", 2);
    await shows(mac);
    await says(mac, { type: "close" });

    mac.set({ page: "silent" });
    await mac.act("clickPill");
    await counts(mac, "web-load", 3);
    await says(mac, { type: "ready" });
    await shows(mac);
    expect(mac.events("web-load").at(-1).url).toContain("#pair=3");
    expect(mac.events("menu")).toEqual([]);
  });

  test("a closed panel's web view goes after a while, with its process, and with the daemon", async () => {
    await using sandbox = newSandbox();
    const { mac, daemon } = await withPanel(sandbox);
    await open(mac);
    mac.skip(600);
    await showAndWait(mac, daemon);
    await says(mac, { type: "close" });
    await expectClosed(mac);
    mac.skip(170);
    await showAndWait(mac, daemon);
    await mac.wait(0);
    expect(mac.events("web-view-freed")).toEqual([]);
    mac.skip(11);
    daemon.show();
    await counts(mac, "web-view-freed", 1);

    await open(mac);
    await says(mac, { type: "close" });
    await mac.act("endWebProcess");
    await counts(mac, "web-view-freed", 2);

    await open(mac);
    daemon.stop();
    await counts(mac, "web-view-freed", 3);
    await expectClosed(mac);
    expect(mac.events("menu")).toEqual([]);
  });

  test("it heeds only its own page, and sends links to the browser", async () => {
    await using sandbox = newSandbox();
    const { mac } = await withPanel(sandbox);
    await open(mac);
    await says(mac, { type: "close" }, { frame: "inner" });
    await says(mac, { type: "close" }, { origin: "http://127.0.0.1:7466/" });
    for (const body of [{ type: "close" }, "close", "[]", '{"type": 1}']) await mac.act("pagePosts", { body });
    await mac.act("cancelLoad");
    for (const navigation of [
      { url: `${PAGE}#view=settings` },
      { url: PAGE, frame: "inner" },
      { url: PAGE, frame: "new", byClick: true },
      { url: "https://example.com/by-script" },
      { url: "file:///Applications/Calculator.app", byClick: true },
      { url: "https://example.com/docs", frame: "new", byClick: true },
      { url: "http://127.0.0.1:74/", byClick: true },
    ])
      await mac.act("pageNavigates", navigation);
    await mac.wait(0);
    expect(isShowing(mac)).toBe(true);
    expect(mac.events("web-navigated").map(({ url }) => url)).toEqual([`${PAGE}#view=settings`]);
    expect(mac.events("browser").map(({ url }) => url)).toEqual(["https://example.com/docs", "http://127.0.0.1:74/"]);
  });

  test("the daemon's call opens it once at its place, which reaches the page as data", async () => {
    await using sandbox = newSandbox();
    const { mac, daemon } = await withPanel(sandbox);
    await mac.openMenu();
    daemon.show(call("request=r"));
    await shows(mac);
    expect(mac.events("menu-closed")).toHaveLength(1);
    expect(mac.events("web-load")[0].url).toEndWith("&panel=1&request=r");
    await daemon.receives(1);

    const place = `"}})); dispatchEvent({}); //\\\n\u2028é`;
    daemon.show(call(place, "b"));
    await daemon.receives(2);
    await says(mac, { type: "close" });
    await showAndWait(mac, daemon);
    await expectClosed(mac);
    expect(told(mac)).toEqual([{ shown: true, place }, { shown: false }]);

    await mac.act("endWebProcess");
    mac.set({ page: "unreachable" });
    daemon.show(call("view=phone", "c"));
    expect(await daemon.receives(3)).toEqual([
      { id: "called:a" },
      { id: "called:b" },
      { id: "called:c", text: expect.stringContaining("did not load") },
    ]);
    await expectClosed(mac);
    expect(mac.events("menu")).toHaveLength(1);
  });

  test("a reopen event, a wake and a new request never open it", async () => {
    await using sandbox = newSandbox();
    const { mac, daemon } = await withPanel(sandbox);
    await mac.reopen();
    expect(await mac.menuOpened()).toBe(true);
    await mac.act("closeMenu");
    await mac.sleep();
    await mac.wake();
    daemon.show({ notifications: [notification("a")] });
    await daemon.hears({ delivered: ["a"] });
    await mac.click("a");
    await mac.wait(0.1);
    expect([...mac.events("panel"), ...mac.events("web-load")]).toEqual([]);
  });

  test("with the real daemon, the first launch shows the welcome, and Review shows its request", async () => {
    await using sandbox = newSandbox();
    const { mac } = await withRealDaemon(sandbox, { isNewUser: true });
    await daemonPid(sandbox);
    await shows(mac);
    expect(mac.events("web-load")[0].url).toMatch(/\/\/127\.0\.0\.1:\d+\/#pair=[^&]+&panel=1&view=welcome$/);
    await says(mac, { type: "close" });

    const agent = new FakeAgent(sandbox, "one");
    await agent.prompt();
    const { id } = await agent.hold("Bash", { command: "echo a\necho b" });
    const shown = await until("the notification", () => mac.showing()[0]);
    await expectClosed(mac);
    await mac.click(shown.id, { button: "review" });
    await shows(mac);
    expect(new URLSearchParams(told(mac).at(-1).place).get("request")).toBe(id);
  });
}
