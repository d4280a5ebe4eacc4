import { expect, test } from "bun:test";
import { join } from "node:path";
import { FakeAgent } from "../harness/fake-agent";
import { FakeApp } from "../harness/fake-app";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";
import { MAC_MACHINE_PROGRAMS, MacMachine, wrapper } from "./machine";
import { describeRig } from "./rig";

const NOT_ALLOWED = "Notifications are not allowed for this application (UNErrorDomain 1)";

/** Starts a daemon on a Mac. `state` sets the files from which the stand-ins take their behaviour. */
async function startMac(state = {}) {
  const mac = new Sandbox({ mac: true });
  for (const [name, content] of Object.entries(state)) mac.write(join(mac.tmp, name), content);
  await mac.startDaemon();
  const banners = () => mac.read(join(mac.tmp, "banners")).split("\n").filter(Boolean);
  return Object.assign(mac, {
    banners,
    firstBanner: () => until("a banner", () => banners()[0]),
    async finding(name, ...flags) {
      const { checks } = JSON.parse((await mac.beckon("doctor", "--json", ...flags)).stdout);
      return checks.find((check) => check.name === name);
    },
  });
}

describeRig(MAC_MACHINE_PROGRAMS, "an app that LaunchServices does not know", () => {
  test("is registered by the daemon, and can then notify", async () => {
    await using machine = new MacMachine();
    machine.program("lsregister", "touch ~/../tmp/launch-services");
    await machine.installsForMac({
      program: wrapper(1, { first: `[ "$1" != daemon ] || rm -f ${machine.bin}/lsregister` }),
    });
    const notifier = async () => (await (await machine.api("/v1/diagnosis")).json()).notifications.notifier;
    await until("the app to be the notifier", async () => (await notifier()) === "app");
    expect(machine.registered()).toContain(machine.app);
  });
});

describeRig([], "an alert on a Mac", () => {
  test("with no app comes through the helper, which is registered first, takes a click and is withdrawn", async () => {
    await using mac = await startMac();
    const agent = new FakeAgent(mac, "one");
    await agent.prompt();
    const { decision } = await agent.hold("Bash", { command: "npm test" });
    expect(await mac.firstBanner()).toMatch(/^helper -title "shop needs approval".*-action Approve/);
    expect(await mac.finding("Notifications")).toMatchObject({
      status: "warning",
      detail: "They come through the helper, Beckon Notifier. The app: It is not running.",
    });
    mac.write(join(mac.tmp, "helper-click"), "Approve");
    expect(await decision).toEqual({ behavior: "allow" });
    await until("the withdrawal", () => mac.read(join(mac.tmp, "withdrawn")));
    expect(mac.banners()).toHaveLength(1);
  });

  test("through the helper offers Review for what it cannot show whole, which opens the browser", async () => {
    await using mac = await startMac({ "helper-click": "Review" });
    mac.program("open", 'echo "$1" >~/browser');
    const agent = new FakeAgent(mac, "one");
    await agent.prompt();
    const { id } = await agent.hold("Bash", { command: "echo a\necho b" });
    expect(await until("the browser", () => mac.read("browser"))).toEndWith(`&request=${encodeURIComponent(id)}\n`);
    expect(mac.banners().join(" ")).not.toContain("Approve");
  });

  test.each([
    ["is turned off", { "helper-permission": "denied" }, "Notifications are turned off."],
    ["fails", { "helper-fails": "" }, "Could not request notification permission: Notifications are not allowed"],
  ])("comes once through AppleScript when the helper %s, and doctor gives each error", async (_how, state, error) => {
    await using mac = await startMac(state);
    const app = new FakeApp(mac);
    await app.report({ notifications: "denied", notificationError: NOT_ALLOWED });
    await new FakeAgent(mac, "one").ask('say "hi" & (do shell script "id")');
    expect(await mac.firstBanner()).toBe(
      'applescript shop needs approval|Bash: say "hi" & (do shell script "id") Fix the tests|default|',
    );
    const { detail } = await mac.finding("Notifications");
    expect(detail).toStartWith("They come through AppleScript");
    expect(detail).toContain(`The app: macOS does not allow its notifications. ${NOT_ALLOWED}. The helper: ${error}`);
    expect([mac.banners().length, (await app.view()).notifications]).toEqual([1, []]);
  });

  test("does not wait for ever at the helper's permission prompt, nor come again once that is answered", async () => {
    await using mac = await startMac({ "helper-permission": "not requested yet" });
    await new FakeAgent(mac, "one").ask();
    expect(await mac.firstBanner()).toStartWith("applescript shop needs approval");
    mac.write(join(mac.tmp, "helper-permission"), "authorized");
    await new FakeAgent(mac, "two", { project: "docs" }).ask();
    await until("the second alert", () => mac.banners()[1]);
    expect(mac.banners().slice(1)).toEqual([expect.stringContaining('helper -title "docs needs approval"')]);
  });

  test("leaves an app that never confirms it, and stays with one that does", async () => {
    await using mac = await startMac();
    const app = new FakeApp(mac);
    await app.report({ notifications: "allowed", delivered: [] });
    await new FakeAgent(mac, "one").ask();
    const [first] = await app.notifications(1);
    await app.report({ notifications: "allowed", delivered: [first.id] });
    await new FakeAgent(mac, "two", { project: "docs" }).ask();
    expect(await mac.firstBanner()).toContain("docs needs approval");
    expect([await app.notifications(1), mac.banners().length]).toEqual([[first], 1]);
  });

  test("that nothing can show is a warning in status, and fails the test alert", async () => {
    await using mac = await startMac({ "helper-fails": "", "osascript-fails": "" });
    expect(await mac.finding("Test alert", "--test-alert")).toMatchObject({
      status: "failure",
      detail: expect.stringContaining("AppleScript: execution error: No user interaction allowed. (-1713)"),
    });
    expect((await mac.beckon("status")).stderr).toContain("The last desktop alert was not shown");
  });

  test("that nothing could show is explained, and comes when the app is allowed after all", async () => {
    await using mac = await startMac({ "helper-fails": "", "osascript-fails": "" });
    const app = new FakeApp(mac);
    await app.report({ notifications: "undetermined" });
    await new FakeAgent(mac, "one").ask();
    const explained = async () => (await mac.beckon("explain", "claude:one")).stdout;
    await until("the failure", async () => (await explained()).includes("No user interaction allowed. (-1713)"));
    await app.report({ notifications: "allowed" });
    expect(await app.notifications(1)).toMatchObject([{ title: "shop needs approval" }]);
  });

  test("is not sent by plain doctor", async () => {
    await using mac = await startMac();
    expect([await mac.finding("Test alert"), mac.banners()]).toEqual([undefined, []]);
  });

  test("from doctor --test-alert comes through the helper when there is no app, even during a snooze", async () => {
    await using mac = await startMac();
    await mac.json("snooze");
    expect((await mac.finding("Test alert", "--test-alert")).detail).toStartWith("Sent through the helper");
    expect(await mac.firstBanner()).toContain("This is a test from Beckon");
  });

  test("from doctor --test-alert comes through the app when that is allowed, and through nothing else", async () => {
    await using mac = await startMac();
    await mac.json("snooze");
    const app = new FakeApp(mac);
    await app.report({ notifications: "allowed", alertStyle: "banner" });
    expect((await mac.finding("Test alert", "--test-alert")).detail).toStartWith("Sent through the menu bar app");
    expect(await app.notifications(1)).toMatchObject([{ title: "This is a test from Beckon" }]);
    expect([(await mac.finding("Notifications")).fix, mac.banners().length]).toEqual([
      expect.stringContaining("choose Alerts"),
      0,
    ]);
  });
});
