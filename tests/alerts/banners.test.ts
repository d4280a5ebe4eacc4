import { expect, test } from "bun:test";
import { BANNER_PROGRAMS, Desktop, startBus, X11_PROGRAMS } from "../harness/desktop";
import { FakeAgent } from "../harness/fake-agent";
import { MAKO_PROGRAMS, Mako } from "../harness/mako";
import { leftClick, plugInMouse } from "../harness/pointer";
import { Sandbox } from "../harness/sandbox";
import { SWAY_PROGRAMS, Sway } from "../harness/sway";
import { describeLinux } from "../harness/tools";
import { until } from "../harness/wait";

const MARKUP = 'printf "<b>a\\n</b>" && $(id)';
const ESCAPED = 'printf "&lt;b&gt;a\\n&lt;/b&gt;" &amp;&amp; $(id)';
const AGENT = ["sh", "-c", "echo $$ >pid; exec sleep 600"];

/** With no `settings`, dunst has its built-in ones. */
async function withBanners(sandbox, settings) {
  if (settings) sandbox.write(".config/dunst/dunstrc", `[global]\n${settings}\n`);
  const desktop = await Desktop.start(sandbox);
  await desktop.startNotifications();
  await sandbox.startDaemon();
  return desktop;
}

/** An agent asks for approval, in a request that a banner could answer. */
async function asking(sandbox, name, options) {
  const agent = new FakeAgent(sandbox, name, options);
  await agent.prompt();
  return { agent, ...(await agent.hold("Bash", { command: `make ${name}` })) };
}

const agentsPid = async (sandbox) => Number(await until("the agent's pid", () => sandbox.read("pid")));

async function doctorSays(sandbox) {
  const { checks } = JSON.parse((await sandbox.beckon("doctor", "--json")).stdout);
  return checks.find(({ name }) => name === "Notifications");
}

/** Shows that nothing has answered the request yet, since only the first answer counts. */
async function expectStillOpen(sandbox, { agent, decision }) {
  await sandbox.json("deny", agent.id);
  expect(await decision).toMatchObject({ behavior: "deny" });
}

describeLinux([...X11_PROGRAMS, ...BANNER_PROGRAMS], "banners under the real dunst", () => {
  test.each([
    ["reads markup", "markup = full", ESCAPED],
    ["reads none", "markup = no", MARKUP],
  ])("an agent's text stays text where dunst %s", async (_, settings, text) => {
    await using sandbox = new Sandbox();
    const desktop = await withBanners(sandbox, settings);
    const agent = new FakeAgent(sandbox, "one", { project: "--help" });
    await agent.ask(`${MARKUP}\x1b[31m`);
    await until("the banner", () => desktop.bannersShowing());
    await agent.prompt();
    await until("the banner to go", async () => (await desktop.bannersShowing()) === 0);
    const body = `Bash: ${text}\nFix the tests`;
    expect(await desktop.pastBanners()).toEqual([{ app: "Beckon", title: "--help needs approval", body }]);
  });

  test("a left click only closes the banner until the fix that doctor names is applied", async () => {
    await using sandbox = new Sandbox();
    const desktop = await withBanners(sandbox);
    const terminal = await desktop.xterm(AGENT);
    const other = await desktop.xterm(["sleep", "600"]);
    const pid = await agentsPid(sandbox);
    const click = async (name, button) => {
      await desktop.activate(other.id);
      const request = await asking(sandbox, name, { pid });
      await until("the banner", () => desktop.bannersShowing());
      await desktop.clickBanner(button);
      await until("the banner to go", async () => (await desktop.bannersShowing()) === 0);
      return request;
    };
    const lands = () => until("the session's window", async () => (await desktop.activeWindow()) === terminal.id);

    await expectStillOpen(sandbox, await click("closed", "left"));
    const { status, detail, fix } = await doctorSays(sandbox);
    expect(await desktop.activeWindow()).toBe(other.id);
    expect([status, detail]).toEqual(["warning", expect.stringMatching(/dunst 1.*left click does not.*middle click/)]);
    const byMiddle = await click("middle", "middle");
    await lands();
    await expectStillOpen(sandbox, byMiddle);

    const [, setting, file] = /`(.*)` under \[global\] in ~\/(.*), and restart/.exec(fix);
    sandbox.write(file, `[global]\n${setting}\n`);
    await desktop.startDunst();
    expect(await doctorSays(sandbox)).toMatchObject({ status: "ok" });
    const byLeft = await click("left", "left");
    await lands();
    await expectStillOpen(sandbox, byLeft);
  });

  test.each([
    ["a drop-in", ".config/dunst/dunstrc.d/50-mouse.conf", []],
    ["a file given at its start", "my dunstrc", ["-config", "my dunstrc"]],
  ])("doctor reads the click from %s, as dunst does", async (_, file, flags) => {
    await using sandbox = new Sandbox();
    sandbox.write(file, "[global]\n  mouse_left_click = do_action, close_current # It opens.\n");
    const desktop = await withBanners(sandbox, "mouse_left_click = none\n# mouse_left_click = do_action");
    await desktop.startDunst(...flags);
    expect(await doctorSays(sandbox)).toMatchObject({ status: "ok" });
    await new FakeAgent(sandbox, "one").ask();
    await until("the banner", () => desktop.bannersShowing());
    await desktop.clickBanner("left");
    await until(
      "the banner that reports the click",
      async () => (await desktop.pastBanners()).length === 1 && desktop.bannersShowing(),
    );
  });

  test("Approve in its menu answers the request", async () => {
    await using sandbox = new Sandbox();
    const desktop = await withBanners(sandbox, `dmenu = ${sandbox.program("choose", "grep Approve")}`);
    const { decision } = await asking(sandbox, "one");
    await until("the banner", () => desktop.bannersShowing());
    await sandbox.output(["dunstctl", "context"]);
    expect(await decision).toEqual({ behavior: "allow" });
  });

  test("a finished turn's banner expires after dunst's own timeout", async () => {
    await using sandbox = new Sandbox();
    const desktop = await withBanners(sandbox, "[urgency_normal]\ntimeout = 700");
    const agent = new FakeAgent(sandbox, "one");
    await agent.finish();
    await until("the banner", () => desktop.bannersShowing());
    await agent.prompt();
    await until("the banner to go", async () => (await desktop.bannersShowing()) === 0);
    const [[{ timeout }]] = JSON.parse(await sandbox.output(["dunstctl", "history"])).data;
    expect(timeout.data).toBe(700_000_000);
  });

  test("the banner of a daemon that was killed goes when the next one starts", async () => {
    await using sandbox = new Sandbox();
    const desktop = await withBanners(sandbox);
    await new FakeAgent(sandbox, "one").ask();
    await until("the banner", () => desktop.bannersShowing());
    process.kill((await (await sandbox.api("/v1/health")).json()).pid, "SIGKILL");
    await sandbox.startDaemon();
    await until("the banner to go", async () => (await desktop.bannersShowing()) === 0);
    expect(await desktop.pastBanners()).toHaveLength(1);
  });

  test("stopping the daemon takes down the banner that reports a failed click", async () => {
    await using sandbox = new Sandbox();
    const desktop = await withBanners(sandbox);
    await new FakeAgent(sandbox, "one").ask();
    await until("the banner", () => desktop.bannersShowing());
    await desktop.clickBanner();
    await until("a second banner", async () => (await desktop.pastBanners()).length === 1 && desktop.bannersShowing());
    await sandbox.beckon("stop");
    await until("the banners to go", async () => (await desktop.bannersShowing()) === 0);
    expect((await desktop.pastBanners()).at(-1).body).toContain("cannot tell which terminal");
  });
});

describeLinux([...SWAY_PROGRAMS, ...MAKO_PROGRAMS, "foot"], "banners under the real mako and sway", () => {
  async function withMako(sandbox, ...flags) {
    const sway = await Sway.start(sandbox);
    await Promise.all([plugInMouse(sway), startBus(sandbox)]);
    const mako = new Mako(sandbox);
    await mako.start(...flags);
    await sandbox.startDaemon();
    return { sway, mako };
  }

  test("with the default settings a left click goes to the session without approving", async () => {
    await using sandbox = new Sandbox();
    const { sway, mako } = await withMako(sandbox);
    const terminal = await sway.openWindow(["foot", ...AGENT]);
    await sway.openWindow(["foot", "sleep", "600"]);
    const request = await asking(sandbox, "one", { pid: await agentsPid(sandbox) });
    const [{ actions }] = await mako.shows(1);
    expect(actions).toEqual({ default: "Open", open: "Open", approve: "Approve", deny: "Deny" });
    const [{ rect }] = await sway.msg("--type", "get_outputs");
    // mako lists a banner before it has drawn it.
    await until("a click to land", async () => {
      await leftClick(sway, rect.width - 150, 30);
      return (await mako.banners()).length === 0;
    });
    await until("the session's window", async () => (await sway.activeWindow()) === terminal.id);
    await expectStillOpen(sandbox, request);
    expect(await doctorSays(sandbox)).toMatchObject({ status: "ok", detail: expect.stringContaining("mako") });
  });

  test("after mako restarts and reuses an id, a press answers only its own banner's request", async () => {
    await using sandbox = new Sandbox();
    const { mako } = await withMako(sandbox);
    const shows = (text) => until(text, async () => (await mako.banners()).some(({ body }) => body.includes(text)));
    const lost = await asking(sandbox, "lost");
    await mako.shows(1);
    await mako.start();
    sandbox.spawn(["notify-send", "--action=approve=Approve", "Another program"]);
    await mako.shows(1);
    await sandbox.output(["makoctl", "invoke", "approve"]);
    await shows("make lost");

    await mako.start();
    const later = await asking(sandbox, "later");
    await Promise.all([shows("make lost"), shows("make later")]);
    await expectStillOpen(sandbox, lost);
    expect(await mako.shows(1)).toMatchObject([{ body: expect.stringContaining("make later") }]);
    await sandbox.output(["makoctl", "invoke", "approve"]);
    expect(await later.decision).toEqual({ behavior: "allow" });
  });

  test("with actions off a banner still shows until its wait ends", async () => {
    await using sandbox = new Sandbox();
    const { mako } = await withMako(sandbox, "--actions=0");
    const agent = new FakeAgent(sandbox, "one");
    await agent.ask(MARKUP);
    expect(await mako.shows(1)).toMatchObject([{ body: expect.stringContaining(ESCAPED) }]);
    await agent.prompt();
    await mako.shows(0);
  });

  test("with actions off doctor says that no click works", async () => {
    await using sandbox = new Sandbox();
    await withMako(sandbox, "--actions=0");
    expect(await doctorSays(sandbox)).toMatchObject({
      status: "warning",
      detail: expect.stringContaining("no clicks"),
    });
  });

  test("doctor sees a left click that was given another job", async () => {
    await using sandbox = new Sandbox();
    sandbox.write(
      ".config/mako/config",
      "on-button-left=dismiss\n[app-name=mail]\non-button-left=invoke-default-action",
    );
    await withMako(sandbox);
    expect((await doctorSays(sandbox)).fix).toContain("on-button-left=invoke-default-action` in ~/.config/mako/config");
  });
});

describeLinux([], "a banner's buttons", () => {
  test("begin with a harmless Open, since GNOME presses the first on a stray key", async () => {
    await using sandbox = new Sandbox();
    sandbox.program("notify-send", `printf '%s\\n' "$@" >>~/sent; [ -e ~/pressed ] || echo open | tee ~/pressed`);
    await sandbox.startDaemon();
    const request = await asking(sandbox, "one");
    await until("the banner that reports the click", () => sandbox.read("sent").includes("cannot tell which terminal"));
    const keys = [...sandbox.read("sent").matchAll(/^--action=(\w+)/gm)].map(([, key]) => key);
    expect(keys.slice(0, 4)).toEqual(["default", "open", "approve", "deny"]);
    await expectStillOpen(sandbox, request);
  });
});

describeLinux(["notify-send"], "banners that cannot be shown", () => {
  test("status says why", async () => {
    await using sandbox = new Sandbox();
    sandbox.program("notify-send", "echo 'No notification server' >&2; exit 1");
    await sandbox.startDaemon();
    await new FakeAgent(sandbox, "one").ask();
    const warning = await until("a warning", async () => (await sandbox.beckon("status")).stderr);
    expect(warning).toBe("Warning: The last desktop alert was not shown: No notification server\n");
  });

  test("doctor says when no server answers", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    expect(await doctorSays(sandbox)).toMatchObject({ detail: "No notification server answers the daemon." });
  });

  // The options and the version are those of libnotify 0.7.9's tools/notify-send.c. GLib translates the refusal.
  test("an old notify-send gets the banner without its actions, in any language", async () => {
    await using sandbox = new Sandbox();
    sandbox.program(
      "notify-send",
      `case $* in --version) exec echo notify-send 0.7.9;;
       *--action*) echo "Unbekannte Option --action=default=Open" >&2; exit 1;; esac; echo "$@" >>~/sent`,
    );
    await sandbox.startDaemon();
    await new FakeAgent(sandbox, "one").ask();
    expect(await until("the banner", () => sandbox.read("sent"))).toContain("shop needs approval");
    expect((await doctorSays(sandbox)).detail).toContain("cannot report a click");
  });
});
