import { expect, test } from "bun:test";
import { join } from "node:path";
import { SERVICES } from "../channels/services";
import { openPage } from "../harness/browser";
import { TlsClient } from "../harness/device";
import { started } from "../harness/sample-sessions";
import { ROOT, Sandbox } from "../harness/sandbox";
import { describeWith } from "../harness/tools";
import { until } from "../harness/wait";
import { behind, CADDY, caddy, holding, NGINX, nginx, RESOLVING } from "./proxies";

/** A phone pairs through the proxy, sees a request arrive and approves it. The alert's link leads back to the page. */
async function approveThrough(sandbox, start) {
  const daemon = await sandbox.startDaemon();
  const { url, origin, proxy } = await behind(sandbox, start);
  const ntfy = new SERVICES.ntfy(sandbox);
  await ntfy.add("--details");
  const { page, button, problems } = await openPage(sandbox, url, RESOLVING);
  await page.getByText("No sessions").waitFor();

  const agent = await started(sandbox, "api", "Fix the login test");
  const held = await agent.hold("Bash", { command: "npm test -- login" });
  await page.locator(".card").getByText("npm test -- login", { exact: true }).waitFor();
  const { click } = await until("the alert", () => ntfy.received[0]);
  expect(click).toBe(`${origin}/#session=claude%3Aapi`);
  await button("Approve").tap({ trial: true });
  await page.screenshot({ path: join(ROOT, `dist/screenshots/proxy-${start.name}.png`) });
  await button("Approve").tap();
  expect((await held.decision).behavior).toBe("allow");
  await page.getByText("Nothing needs you").waitFor();
  expect(problems).toEqual([]);
  return { page, agent, daemon, proxy };
}

for (const [start, program] of [
  [nginx, NGINX],
  [caddy, CADDY],
]) {
  describeWith(["chromium", program], `behind the real ${start.name}`, () => {
    test("a phone can pair, approve a request and read the streams", async () => {
      await using sandbox = new Sandbox();
      const { page } = await approveThrough(sandbox, start);
      // The page would get by with polling, so the streams are tried by themselves.
      const firstOf = (route) =>
        page.evaluate(
          (route) =>
            new Promise((resolve) => {
              new EventSource(route).onmessage = ({ data }) => resolve(JSON.parse(data));
            }),
          route,
        );
      expect(await firstOf("/v1/live")).toMatchObject({ sessions: [{ id: "claude:api" }] });
      expect(await firstOf("/v1/events?last=1")).toHaveProperty("cursor");
    });
  });
}

describeWith(["chromium"], "behind a proxy that holds every response until it ends", () => {
  test("the page stays live by polling, while hidden and over a restart, until its device is revoked", async () => {
    await using sandbox = new Sandbox();
    const { page, agent, daemon, proxy } = await approveThrough(sandbox, holding);
    const waitsOnOnePoll = () =>
      until("one held poll", () => /^\/v1\/live\/next\?after=[\w-]+$/.test(proxy.open.join()));
    await waitsOnOnePoll();

    await page.evaluate(() => {
      Object.defineProperty(document, "hidden", { value: true, configurable: true });
      document.dispatchEvent(new Event("visibilitychange"));
    });
    await agent.ask();
    await until("the count in the tab's title", async () => (await page.title()).includes("1"));

    proxy.refusesStreams = true;
    const askedAfresh = page.waitForResponse(/\/v1\/live\/next$/);
    await page.evaluate(() => {
      delete document.hidden;
      document.dispatchEvent(new Event("visibilitychange"));
    });
    await askedAfresh;
    await waitsOnOnePoll();

    daemon.kill("SIGKILL");
    await page.getByText(/^Offline\. Your computer/).waitFor();
    await started(sandbox, "web", "Begun meanwhile");
    await sandbox.startDaemon();
    await page.getByText("Begun meanwhile").waitFor();

    await waitsOnOnePoll();
    await sandbox.json("devices", "revoke", "Android");
    await page.getByText("Pair this device").waitFor();
    expect(proxy.open.filter((route) => route.startsWith("/v1/live"))).toEqual([]);
  });

  if (process.env.BECKON_LIVE === "all")
    test("a stream that starts and then sticks gives way to polls, which carry nothing at rest", async () => {
      await using sandbox = new Sandbox();
      await sandbox.startDaemon();
      const { url, proxy } = await behind(sandbox, holding);
      proxy.passesFirstEvent = true;
      const { page } = await openPage(sandbox, url, RESOLVING);
      await page.getByText("No sessions").waitFor();
      const quiet = await page.waitForResponse(/\/v1\/live\/next\?after=/, { timeout: 120_000 });
      expect((await quiet.json()).snapshot).toBeNull();
      await started(sandbox, "api", "Seen by a poll");
      await page.getByText("Seen by a poll").waitFor();
    }, 180_000);
});

test("links lead to the address that the phone used, and never to a proxy's upstream", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const ntfy = new SERVICES.ntfy(sandbox);
  await ntfy.add();
  async function linkAfterPairing(flags, headers) {
    const { url, loopback } = await sandbox.json("pair", ...flags);
    await new TlsClient(loopback).post("/v1/pair", { code: new TlsClient(url).code }, headers);
    await sandbox.json("channels", "test");
    return ntfy.received.at(-1).click;
  }
  const [first, second] = ["https://first.example.org", "https://second.example.org:8443"];

  // With no Origin only the upstream's name is known, and that is what release 0.1.0 stored.
  expect(await linkAfterPairing(["--url", first])).toBe(`${first}/`);
  expect(await linkAfterPairing(["--url", second], { Origin: second })).toBe(`${second}/`);
  expect(await linkAfterPairing(["--url", first], { Origin: first })).toBe(`${first}/`);
  expect(await linkAfterPairing([], { Origin: "https://evil.example" })).toBe(`${first}/`);
});
