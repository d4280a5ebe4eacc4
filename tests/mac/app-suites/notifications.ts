import { expect, test } from "bun:test";
import { join } from "node:path";
import { BUTTONS } from "../../../src/core/display/buttons";
import { FakeAgent } from "../../harness/fake-agent";
import { until } from "../../harness/wait";
import { appExecutable, Mac } from "../app";
import { FakeDaemon, notification } from "./fake-daemon";
import { daemonPid, OPENERS, showAndWait, withFakeDaemon, withRealDaemon } from "./launch";

const NOT_ALLOWED = "Notifications are not allowed for this application (UNErrorDomain 1)";
const ids = (notifications) => notifications.map(({ id }) => id).sort();

export function permission(newSandbox) {
  test.each(["allowed", "denied"])("an answer of %s to the prompt is reported at once", async (answer) => {
    await using sandbox = newSandbox();
    const { mac, daemon } = await withFakeDaemon(sandbox, { permission: "undetermined" });
    await daemon.hears({ notifications: "undetermined", notificationError: undefined, delivered: [] });
    mac.set({ permission: answer });
    await daemon.hears({ notifications: answer, alertStyle: answer === "allowed" ? "alert" : "none" });
    expect(daemon.answers).toBe(1);
    expect(mac.events("permission-request")).toMatchObject([{ prompts: true }]);
  });

  test("a grant in System Settings is reported at once, though an idle app does not keep checking", async () => {
    await using sandbox = newSandbox();
    const { mac, daemon } = await withFakeDaemon(sandbox, { permission: "denied" });
    await daemon.hears({ notifications: "denied", notificationError: NOT_ALLOWED });
    mac.skip(120);
    await mac.wait(2.5);
    const checks = mac.events("permission-check").length;
    await mac.wait(1.2);
    expect(mac.events("permission-check")).toHaveLength(checks);

    await mac.bringToFront(4242);
    await mac.wait(0.3);
    mac.set({ permission: "allowed", alertStyle: "banner" });
    await daemon.hears({ notifications: "allowed", notificationError: undefined, alertStyle: "banner" });
    expect(daemon.answers).toBe(1);

    mac.set({ alertStyle: "none" });
    daemon.show();
    await daemon.hears({ notifications: "allowed", alertStyle: "none" });
  });

  test("a bundle that LaunchServices does not know reports the error, and asks again, less and less often", async () => {
    await using sandbox = newSandbox();
    const registry = sandbox.write(join(sandbox.tmp, "launch-services"), "");
    const { mac, daemon } = await withFakeDaemon(sandbox, { permission: "undetermined" });
    await daemon.hears({ notifications: "undetermined", notificationError: NOT_ALLOWED });
    const requests = () => mac.events("permission-request").length;
    const checkAfter = async (seconds) => {
      mac.skip(seconds);
      await showAndWait(mac, daemon);
      await mac.wait(0.1);
    };
    await until("seven requests", () => checkAfter(600).then(() => requests() >= 7));
    await mac.wait(0.3);
    const settled = requests();
    await checkAfter(40);
    expect(requests()).toBe(settled);

    sandbox.write(registry, `${sandbox.path("Applications/Beckon.app")}\n`);
    await until("a prompt", () => checkAfter(600).then(() => mac.events("permission-request").at(-1).prompts));
    mac.set({ permission: "allowed" });
    await daemon.hears({ notifications: "allowed", notificationError: undefined });
  });

  test("provisional permission shows no banner, so it is not enough, and a lost prompt is put up again", async () => {
    await using sandbox = newSandbox();
    const { mac, daemon } = await withFakeDaemon(sandbox, { permission: "provisional" });
    await daemon.hears({ notifications: "undetermined" });
    mac.skip(30);
    await mac.wait(1.2);
    expect(mac.events("permission-request")).toHaveLength(1);
    mac.skip(120);
    daemon.show();
    await until("another request", () => mac.events("permission-request").length === 2);
  });

  test("outside a bundle it runs, and says that it cannot notify", async () => {
    await using sandbox = newSandbox();
    const daemon = new FakeDaemon(sandbox);
    const mac = new Mac(sandbox);
    sandbox.spawn([await appExecutable()]);
    await daemon.hears({ notifications: "unavailable", delivered: [] });
    expect(mac.events("permission-request")).toEqual([]);
  });
}

export function delivery(newSandbox) {
  test("a request alerts once, and Approve on the notification reaches the held hook", async () => {
    await using sandbox = newSandbox();
    const { mac } = await withRealDaemon(sandbox, { permission: "denied" });
    await daemonPid(sandbox);
    // The menu's advice comes and goes with the permission, which shows that the daemon has heard of it.
    const advises = async () => (await (await sandbox.api("/v1/menu")).text()).includes("notification-settings");
    await until("the advice", advises);
    mac.set({ permission: "allowed" });
    await until("the advice to go", async () => !(await advises()));
    const { decision } = await new FakeAgent(sandbox, "one").hold("Bash", { command: "npm test" });
    const { id, body } = await until("the notification", () => mac.showing()[0]);
    expect(body).toContain("npm test");
    await mac.click(id, { button: "approve" });
    expect(await decision).toMatchObject({ behavior: "allow" });
    expect(mac.delivered()).toHaveLength(1);
  });

  test("each has its sound and buttons, a click posts what was chosen, and only the body brings an app forward", async () => {
    await using sandbox = newSandbox();
    const { mac, daemon } = await withFakeDaemon(sandbox);
    const categories = [{ id: "both", buttons: ["reply", "seen"].map((id) => ({ id, ...BUTTONS[id] })) }];
    const common = { category: "both", activate: 4242 };
    const notifications = [
      notification("a", { ...common, sound: true }),
      notification("b", { ...common, sound: true, soundName: "Glass" }),
      notification("c", common),
    ];
    daemon.show({ categories, notifications });
    await until("three notifications", () => mac.showing().length === 3);
    const shown = mac.showing().sort((a, b) => a.id.localeCompare(b.id));
    expect(shown.map(({ sound }) => sound)).toEqual(["default", "Glass", undefined]);
    expect(shown[0]).toMatchObject({ title: "shop", body: "npm test" });
    expect(shown[0].buttons).toEqual([
      { id: "reply", title: "Reply", needsUnlock: true, placeholder: "Your reply" },
      { id: "seen", title: "Mark as Seen", needsUnlock: false },
    ]);

    await mac.click("a", { button: "reply", text: "Carry on" });
    await mac.click("b", { button: "seen" });
    expect(mac.events("activated")).toEqual([]);
    await mac.click("c");
    expect(mac.events("activated")).toMatchObject([{ pid: 4242 }]);
    expect((await daemon.receives(3)).sort((a, b) => a.id.localeCompare(b.id))).toEqual([
      { id: "banner:a", button: "reply", text: "Carry on" },
      { id: "banner:b", button: "seen" },
      { id: "banner:c" },
    ]);
  });

  test.each(Object.keys(OPENERS))("one is delivered, confirmed and withdrawn with %s open", async (open) => {
    await using sandbox = newSandbox();
    const { mac, daemon } = await withFakeDaemon(sandbox, { deliveryHangs: true });
    await OPENERS[open](mac, daemon);
    await showAndWait(mac, daemon, { notifications: [notification("a")] });
    await mac.wait(0.2);
    expect(daemon.reports.flatMap(({ delivered }) => delivered)).toEqual([]);

    const { answers } = daemon;
    mac.set({ deliveryHangs: false });
    await daemon.hears({ delivered: ["a"] });
    expect(daemon.answers).toBe(answers);
    expect(ids(mac.showing())).toEqual(["a"]);

    daemon.show({ notifications: [] });
    await daemon.hears({ delivered: [] });
    expect(mac.showing()).toEqual([]);
  });

  test("one that leaves the view before macOS has taken it is withdrawn when it arrives", async () => {
    await using sandbox = newSandbox();
    const { mac, daemon } = await withFakeDaemon(sandbox, { deliveryHangs: true });
    await showAndWait(mac, daemon, { notifications: [notification("a")] });
    await showAndWait(mac, daemon, { notifications: [] });
    mac.set({ deliveryHangs: false });
    await until("it to come and go", () => mac.delivered().length === 1 && mac.showing().length === 0);
    expect(daemon.reports.flatMap(({ delivered }) => delivered)).toEqual([]);
  });

  test("one that macOS refuses is reported with the error, and so is the lost permission", async () => {
    await using sandbox = newSandbox();
    const { mac, daemon } = await withFakeDaemon(sandbox, { deliveryHangs: true });
    await showAndWait(mac, daemon, { notifications: [notification("a")] });
    await mac.wait(0.2);
    mac.set({ permission: "denied", deliveryHangs: false });
    expect(await daemon.receives(1)).toEqual([{ id: "refused:a", text: NOT_ALLOWED }]);
    await daemon.hears({ notifications: "denied", delivered: [] });
    expect(daemon.answers).toBe(2);
  });

  test("a moment's silence from the daemon changes nothing, and a long one withdraws them", async () => {
    await using sandbox = newSandbox();
    const { mac, daemon } = await withFakeDaemon(sandbox);
    const isOff = () => mac.events("pill").at(-1).text === "off";
    daemon.show({ notifications: [notification("a")] });
    await daemon.hears({ delivered: ["a"] });
    daemon.stop();
    await until("the pill to read off", isOff);
    daemon.start();
    await until("the pill to recover", () => !isOff());
    await mac.wait(0);
    expect(mac.events("notification-request")).toHaveLength(1);
    expect(ids(mac.showing())).toEqual(["a"]);

    daemon.stop();
    mac.skip(120);
    await until("the notification to go", () => mac.showing().length === 0);
  });

  test("a new copy delivers nothing again: it confirms what still shows, and withdraws what is stale", async () => {
    await using sandbox = newSandbox();
    const { mac, app, daemon } = await withFakeDaemon(sandbox);
    const [kept, clicked, stale, fresh] = ["kept", "clicked", "stale", "fresh"].map((id) => notification(id));
    daemon.show({ notifications: [kept, clicked, stale] });
    await until("three notifications", () => mac.showing().length === 3);
    await mac.click("clicked");
    app.kill("SIGKILL");
    await app.exited;

    daemon.show({ notifications: [kept, clicked] });
    const { pid } = await mac.launch();
    await daemon.hears({ pid, delivered: ["kept"] });
    daemon.show({ notifications: [kept, clicked, fresh] });
    await until("only the live ones to show", () => Bun.deepEquals(ids(mac.showing()), ["fresh", "kept"]));
    expect(ids(mac.events("notification-request"))).toEqual(["clicked", "fresh", "kept", "stale"]);
  });
}
