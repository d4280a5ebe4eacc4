import { expect, test } from "bun:test";
import { newPushKeys } from "../../src/channels/drivers/push";
import { openPage, review } from "../harness/browser";
import { TlsClient } from "../harness/device";
import { FakeAgent } from "../harness/fake-agent";
import { Sandbox } from "../harness/sandbox";
import { describeWith } from "../harness/tools";
import { until } from "../harness/wait";
import { Push } from "./services";

const TRUSTING = { args: ["--ignore-certificate-errors"] };

describeWith(["chromium"], "Web Push", () => {
  test("once the page has switched it on, the service worker shows what was pushed", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const service = new Push(sandbox);
    const { page, context, button } = await openPage(sandbox, (await sandbox.json("pair")).url, {
      ...TRUSTING,
      permissions: ["notifications"],
    });
    await page.getByRole("link", { name: "Alerts", exact: true }).tap();
    // A real subscription would come from the browser maker's servers.
    await page.evaluate((subscription) => {
      PushManager.prototype.getSubscription = async () => null;
      PushManager.prototype.subscribe = async ({ applicationServerKey }) =>
        Object.assign(window, { applicationServerKey }) && subscription;
    }, service.subscription);
    await button("Turn on").tap();
    await page.getByText("Push is on").waitFor();
    await review(page, "alerts");
    service.publicKey = await page.evaluate(() => window.applicationServerKey);

    const agent = new FakeAgent(sandbox, "a");
    await agent.ask();
    const [payload] = await until("the push", () => service.received.length > 0 && service.received);
    const devtools = await context.newCDPSession(page);
    const registered = new Promise((resolve) =>
      devtools.on("ServiceWorker.workerRegistrationUpdated", ({ registrations: [one] }) => one && resolve(one)),
    );
    await devtools.send("ServiceWorker.enable");
    const { registrationId } = await registered;
    const shown = () =>
      page.evaluate(async () =>
        (await (await navigator.serviceWorker.ready).getNotifications()).map(({ title, data }) => [title, data]),
      );
    const deliver = (data, amount) =>
      until("the notification", async () => {
        const { origin } = new URL(page.url());
        await devtools.send("ServiceWorker.deliverPushMessage", { origin, registrationId, data });
        await Bun.sleep(300);
        return shown().then((all) => all.length === amount && all);
      });
    expect(await deliver(JSON.stringify(payload), 1)).toEqual([["shop needs approval", "#session=claude%3Aa"]]);
    expect(await deliver("not JSON", 2)).toContainEqual(["Beckon has an alert for you", "#list"]);

    await button("Send a test").tap();
    await until("the test", () => service.received.length === 2);
    await page.getByRole("checkbox", { name: "A session is done" }).tap();
    await until("the choice of states", async () => (await sandbox.json("channels")).channels[0].states?.length === 3);
  });

  test.each([
    ["a certificate that this browser trusts", {}],
    ["on the Home Screen", { ...TRUSTING, userAgent: "Mozilla/5.0 (iPhone) Safari" }],
  ])("the page says that it needs %s", async (step, options) => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const { page, button } = await openPage(sandbox, (await sandbox.json("pair")).url, options);
    await page.getByRole("link", { name: "Alerts", exact: true }).tap();
    await page.getByText(step).waitFor();
    expect(await button("Turn on").isDisabled()).toBe(true);
  });
});

const problemOf = async (sandbox) => (await sandbox.post("/v1/channels/test")).results[0].problem;

/** Starts a daemon, and subscribes a device that reaches it through a proxy. */
async function subscribedBehindProxy(sandbox) {
  await sandbox.startDaemon();
  const service = new Push(sandbox);
  const Origin = "https://desk.example.org:8443";
  const { url, loopback } = await sandbox.json("pair", "--url", Origin);
  const phone = new TlsClient(loopback);
  Object.assign(phone, await phone.post("/v1/pair", { code: new TlsClient(url).code }, { Origin }));
  await service.subscribe(phone, false, { Origin });
  return service;
}

test("behind a proxy, one token serves many pushes, and its subject is the proxy's address without the port", async () => {
  await using sandbox = new Sandbox();
  const service = await subscribedBehindProxy(sandbox);
  expect([await problemOf(sandbox), await problemOf(sandbox)]).toEqual([null, null]);
  expect([...service.tokens.values()]).toEqual(["https://desk.example.org"]);
});

test("a subject that the service refuses is replaced by a neutral one", async () => {
  await using sandbox = new Sandbox();
  const service = await subscribedBehindProxy(sandbox);
  expect(await problemOf(sandbox)).toBeNull();
  service.badSubject = /desk/;
  expect(await problemOf(sandbox)).toBeNull();
  expect([...service.tokens.values()]).toEqual(["https://desk.example.org", "https://example.com"]);
});

test("when every subject is refused, the advice is to check the clock", async () => {
  await using sandbox = new Sandbox();
  const service = await subscribedBehindProxy(sandbox);
  service.badSubject = /./;
  expect(await problemOf(sandbox)).toContain("check this computer's clock");
});

test("when the service knows another key, the advice is to subscribe again", async () => {
  await using sandbox = new Sandbox();
  const service = await subscribedBehindProxy(sandbox);
  service.publicKey = "another";
  expect(await problemOf(sandbox)).toContain("turn push off and on again");
});

test("a subscription that has expired is dropped at the next alert", async () => {
  await using sandbox = new Sandbox();
  const service = await subscribedBehindProxy(sandbox);
  service.faults = [410];
  await new FakeAgent(sandbox, "a").finish();
  await until("it to be dropped", async () => (await sandbox.json("channels")).channels.length === 0);
});

/** Restarts the daemon on a subscription as release 0.1.0 stored it, with a loopback subject. */
async function subscribedByFirstRelease(sandbox) {
  const daemon = await sandbox.startDaemon();
  const service = new Push(sandbox);
  const vapid = { ...(await newPushKeys()), subject: "https://127.0.0.1:7465" };
  service.publicKey = vapid.publicKey;
  await sandbox.post("/v1/channels", { kind: "push", secret: JSON.stringify({ ...service.subscription, vapid }) });
  daemon.kill();
  await daemon.exited;
  await sandbox.startDaemon();
  return service;
}

test("a subscription that release 0.1.0 stored with a loopback subject is delivered", async () => {
  await using sandbox = new Sandbox();
  const service = await subscribedByFirstRelease(sandbox);
  expect([await problemOf(sandbox), service.tries.length]).toEqual([null, 1]);
});

test("a 404 ends a subscription", async () => {
  await using sandbox = new Sandbox();
  const service = await subscribedByFirstRelease(sandbox);
  service.faults = [404];
  await problemOf(sandbox);
  await until("it to be dropped", async () => (await sandbox.json("channels")).channels.length === 0);
});

test("a device chooses the states and details of its own push, and can test it", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const service = new Push(sandbox);
  const phone = await TlsClient.paired(sandbox);
  for (const route of ["/v1/push", "/v1/push/test"]) expect((await phone.post(route)).status).toBe(404);
  await service.subscribe(phone, false);
  await phone.post("/v1/push", { subscription: service.subscription, states: ["approval"] });
  expect((await phone.post("/v1/push", { states: ["working"] })).status).toBe(400);
  expect((await phone.post("/v1/push", { details: true })).channel).toMatchObject({
    details: true,
    states: ["approval"],
  });

  const finishing = new FakeAgent(sandbox, "a");
  await finishing.finish();
  await until("its alert", async () => (await sandbox.events("alert")).length > 0);
  await new FakeAgent(sandbox, "b").ask();
  await until("the push", () => service.received.length > 0);
  expect(await phone.post("/v1/push/test")).toEqual({ status: 200, problem: null });
  expect(service.received).toMatchObject([
    { title: "shop needs approval", body: expect.stringContaining("Bash") },
    { title: "This is a test from Beckon" },
  ]);

  await sandbox.json("channels", "add", "ntfy", "http://127.0.0.1:9/topic");
  expect((await (await phone.fetch("/v1/push")).json()).otherChannels).toEqual(["ntfy"]);
});
