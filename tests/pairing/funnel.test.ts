import { expect, test } from "bun:test";
import { TlsClient } from "../harness/device";
import { Sandbox } from "../harness/sandbox";
import { describeWith } from "../harness/tools";
import { until } from "../harness/wait";
import { installTailscale, serveConfig, setServeConfig, startFunnelProxy, TAILNET_NAME } from "./tailscale";

const SITE = `${TAILNET_NAME}:8443`;
const USERS_OWN = {
  TCP: { 443: { HTTPS: true } },
  Web: { [`${TAILNET_NAME}:443`]: { Handlers: { "/": { Proxy: "http://127.0.0.1:3000" } } } },
};

/** The user serves something private on 443, so Beckon has to take 8443. */
async function withTailscale(sandbox, options) {
  await installTailscale(sandbox, options);
  setServeConfig(sandbox, USERS_OWN);
  const proxy = startFunnelProxy(sandbox, 8443);
  const start = () => sandbox.startDaemon({ NODE_EXTRA_CA_CERTS: sandbox.path("tailnet.pem") });
  return { proxy, start, daemon: await start() };
}

/** Pairs as a phone does, through the public address. */
async function pairThrough(sandbox, proxy) {
  const link = await sandbox.json("pair", "--funnel");
  const phone = new TlsClient(proxy);
  const headers = { Host: SITE, Origin: `https://${SITE}` };
  phone.token = (await phone.post("/v1/pair", { code: link.shortCode, name: "Away" }, headers)).token;
  return { link, statusOf: async (route) => (await phone.fetch(route, { headers })).status };
}

const isUndone = (sandbox) => until("the Funnel to close", () => Bun.deepEquals(serveConfig(sandbox), USERS_OWN));

// The stand-in's tailnet address is 127.0.0.2, which only Linux has.
describeWith(["ip"], "Tailscale Funnel", () => {
  test("a phone pairs through it, it follows Beckon's port, and it goes with its last device", async () => {
    await using sandbox = new Sandbox();
    const { proxy, daemon, start } = await withTailscale(sandbox);
    await TlsClient.paired(sandbox, "Home");
    const { link, statusOf } = await pairThrough(sandbox, proxy);
    expect(link).toMatchObject({
      route: "funnel",
      fingerprint: null,
      url: expect.stringContaining(`https://${SITE}/#`),
    });
    expect(serveConfig(sandbox)).toMatchObject({ ...USERS_OWN, AllowFunnel: { [SITE]: true } });
    expect(serveConfig(sandbox).Web[SITE].Handlers).toEqual({
      "/": { Proxy: link.loopback.replace(":", "+insecure:") },
    });
    expect([await statusOf("/v1/sessions"), await statusOf("/v1/devices")]).toEqual([200, 404]);

    daemon.kill();
    await daemon.exited;
    sandbox.write(".beckon/config.jsonc", { remote: { port: 7501 } });
    await start();
    await until("the Funnel to follow", async () => (await statusOf("/v1/sessions")) === 200);
    expect(serveConfig(sandbox).Web[SITE].Handlers["/"].Proxy).toEndWith(":7501");

    await sandbox.json("devices", "revoke", "Away");
    await isUndone(sandbox);
  });

  test("it is said to be public, and goes with a code that nobody used", async () => {
    await using sandbox = new Sandbox();
    const { start } = await withTailscale(sandbox);
    expect((await sandbox.beckon("pair", "--funnel")).stdout).toContain("This address is public");
    await sandbox.beckon("stop");
    await isUndone(sandbox);

    await start();
    expect((await sandbox.post("/v1/pairings", { funnel: true, seconds: 2 })).route).toBe("funnel");
    await isUndone(sandbox);
  });

  test.each([
    ["removes Beckon's path and no other", { "/blog": { Proxy: "http://127.0.0.1:4000" } }],
    ["leaves an entry that the user has taken over", { "/": { Proxy: "http://127.0.0.1:4000" } }],
  ])("with the daemon stopped, uninstall %s", async (_what, users) => {
    await using sandbox = new Sandbox();
    await pairThrough(sandbox, (await withTailscale(sandbox)).proxy);
    await sandbox.beckon("stop");
    const config = serveConfig(sandbox);
    Object.assign(config.Web[SITE].Handlers, users);
    setServeConfig(sandbox, config);
    expect((await sandbox.json("uninstall")).left).toEqual([]);
    expect(serveConfig(sandbox).Web).toEqual({ ...USERS_OWN.Web, [SITE]: { Handlers: users } });
  });

  test("a port that the user has made private is not opened again", async () => {
    await using sandbox = new Sandbox();
    await pairThrough(sandbox, (await withTailscale(sandbox)).proxy);
    await sandbox.output(["tailscale", "serve", "--bg", "--https=8443", "--set-path=/notes", "http://127.0.0.1:4000"]);
    startFunnelProxy(sandbox, 10_000);
    expect((await sandbox.json("pair", "--funnel")).url).toContain(":10000/");
    const { Web, AllowFunnel } = serveConfig(sandbox);
    expect([Object.keys(Web[SITE].Handlers), AllowFunnel]).toEqual([["/notes"], { [`${TAILNET_NAME}:10000`]: true }]);
  });

  test("an uninstall that cannot reach Tailscale says how to close it", async () => {
    await using sandbox = new Sandbox();
    await pairThrough(sandbox, (await withTailscale(sandbox)).proxy);
    await installTailscale(sandbox, { state: null });
    const { code, stderr } = await sandbox.beckon("uninstall");
    expect([code, stderr]).toEqual([1, expect.stringContaining("tailscale serve --https=8443 --set-path=/ off")]);
  });

  test("each refusal comes at once with its fix, and changes nothing", async () => {
    await using sandbox = new Sandbox();
    await withTailscale(sandbox);
    const full = {
      TCP: { 443: { HTTP: true }, 8443: { TCPForward: "127.0.0.1:22" } },
      Foreground: { a: { TCP: { 10000: {} } } },
    };
    for (const [options, config, words] of [
      [{ funnel: false }, null, /does not allow Funnel.*no-funnel/],
      [{ https: false }, null, /Turn on HTTPS/],
      [{ operator: false }, null, /Access denied.*--operator=\$USER/],
      [{ shieldsUp: true }, null, /shields-up is enabled\. Allow incoming/],
      [{}, full, /already serves something of yours/],
      [{ funnelPorts: "443,9000-9999" }, USERS_OWN, /already serves something of yours/],
    ]) {
      await installTailscale(sandbox, options);
      setServeConfig(sandbox, config);
      expect((await sandbox.beckon("pair", "--funnel")).stderr).toMatch(words);
      expect(serveConfig(sandbox)).toEqual(config);
    }
  });

  test("an address that browsers would not trust gives no link, and is closed again", async () => {
    await using sandbox = new Sandbox();
    await installTailscale(sandbox);
    setServeConfig(sandbox, USERS_OWN);
    startFunnelProxy(sandbox, 8443);
    await sandbox.startDaemon();
    const { stdout, stderr } = await sandbox.beckon("pair", "--funnel");
    expect([stdout, stderr]).toEqual(["", expect.stringContaining("not one that browsers trust")]);
    expect(serveConfig(sandbox)).toEqual(USERS_OWN);
  });
});
