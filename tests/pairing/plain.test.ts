import { expect, test } from "bun:test";
import { existsSync } from "node:fs";
import * as fc from "fast-check";
import { Devices } from "../../src/pairing/devices";
import { openDatabase } from "../../src/store/database";
import { DeskClient, TlsClient } from "../harness/device";
import { FakeAgent } from "../harness/fake-agent";
import { routeTables } from "../harness/routes";
import { Sandbox } from "../harness/sandbox";
import { SEED } from "../harness/seed";
import { until } from "../harness/wait";

const isClosed = (client) =>
  client.fetch("/").then(
    () => false,
    () => true,
  );

test("`beckon open` needs no certificate, and its browser gets a token but no cookie", async () => {
  await using sandbox = new Sandbox();
  sandbox.program("xdg-open", "true");
  await sandbox.startDaemon();
  expect((await sandbox.beckon("open")).stdout).not.toContain("certificate");
  const link = await sandbox.json("open");
  expect(link).toMatchObject({ url: expect.stringMatching(/^http:\/\/127\.0\.0\.1:\d+\/#pair=/), fingerprint: null });
  expect(existsSync(sandbox.paths.certificate)).toBe(false);

  const browser = new DeskClient(link.url);
  const reply = await browser.fetch("/v1/pair", { method: "POST", body: JSON.stringify({ code: browser.code }) });
  expect(reply.headers.get("Set-Cookie")).toBeNull();
  expect(reply.headers.get("Content-Security-Policy")).toStartWith("default-src 'none'");
  browser.token = (await reply.json()).token;
  expect(await (await browser.fetch("/v1/me")).json()).toMatchObject({ desk: true, device: { local: true } });
  expect((await sandbox.json("devices")).devices).toMatchObject([{ local: true }]);

  const held = await new FakeAgent(sandbox, "one").hold("Bash", { command: "npm test" });
  await browser.post(`/v1/requests/${held.id}`, { decision: "allow" });
  expect((await held.decision).behavior).toBe("allow");
  expect(await sandbox.events("action")).toMatchObject([{ action: { outcome: "ok" } }]);
  expect((await browser.post("/v1/channels", { kind: "command", target: ["/bin/true"] })).status).toBe(403);
  expect((await browser.post("/v1/snooze", { padding: "x".repeat(300_000) })).status).toBe(413);
});

test("a code works only on the listener that it was made for", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const browser = new DeskClient((await sandbox.post("/v1/pairings", { local: true })).url);
  const { url, shortCode } = await sandbox.json("pair");
  const phone = new TlsClient(url);
  expect((await phone.post("/v1/pair", { code: browser.code })).status).toBe(401);
  for (const code of [phone.code, shortCode]) expect((await browser.post("/v1/pair", { code })).status).toBe(401);
  for (const client of [phone, browser])
    expect((await client.post("/v1/pair", { code: client.code })).status).toBe(200);
});

test("the listener closes with an unused code, and no token outlives it", async () => {
  await using sandbox = new Sandbox();
  const daemon = await sandbox.startDaemon();
  const unused = new DeskClient((await sandbox.post("/v1/pairings", { local: true, seconds: 1 })).url);
  await until("the port to close", () => isClosed(unused));

  const { token } = await DeskClient.paired(sandbox);
  daemon.kill();
  await daemon.exited;
  await sandbox.startDaemon();
  expect((await sandbox.json("devices")).devices).toEqual([]);
  expect((await Object.assign(await DeskClient.paired(sandbox), { token }).fetch("/v1/me")).status).toBe(401);
});

test("a browser that release 0.1.0 paired on this computer still gets in by its cookie", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  await sandbox.beckon("stop");
  using database = openDatabase(sandbox.paths.database);
  const { token } = new Devices(database).add("Mac", { scope: "control", local: true });
  await sandbox.startDaemon();
  const headers = { Cookie: `__Host-beckon=${token}` };
  const browser = new TlsClient((await sandbox.json("pair")).loopback);
  expect((await browser.fetch("/v1/sessions", { headers })).status).toBe(200);
});

test("no body crashes a route of the plain listener, or pairs a stranger", async () => {
  await using sandbox = new Sandbox();
  sandbox.write(".beckon/config.jsonc", { channels: { ntfyServer: "http://127.0.0.1:1" } });
  await sandbox.startDaemon();
  const desk = await DeskClient.paired(sandbox);
  const keys = [
    "code",
    "name",
    "kind",
    "target",
    "device",
    "server",
    "token",
    "api",
    "url",
    "scope",
    "seconds",
    "funnel",
  ];
  const bodies = fc.oneof(
    fc.jsonValue(),
    fc.dictionary(fc.constantFrom(...keys), fc.jsonValue({ maxDepth: 1 }), { minKeys: 1 }),
  );
  // A body that happens to be valid must neither revoke this client nor send a message.
  const routes = routeTables().plain.filter((route) =>
    /^POST \/v1\/(pair|ways|channels(?!\/test)|devices\/test)/.test(route),
  );
  for (const [route, body] of await fc.sample(fc.tuple(fc.constantFrom(...routes), bodies), {
    seed: SEED,
    numRuns: 200,
  })) {
    expect((await desk.post(route.slice("POST ".length), body)).status, route + JSON.stringify(body)).toBeLessThan(500);
  }
  expect((await sandbox.json("devices")).devices).toHaveLength(1);
});
