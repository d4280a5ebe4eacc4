import { describe, expect, test } from "bun:test";
import { X509Certificate } from "node:crypto";
import { once } from "node:events";
import { statSync } from "node:fs";
import { connect } from "node:tls";
import { TlsClient } from "../harness/device";
import { FakeAgent } from "../harness/fake-agent";
import { Sandbox } from "../harness/sandbox";
import { describeWith } from "../harness/tools";
import { until } from "../harness/wait";
import { installTailscale, TAILNET_NAME } from "./tailscale";

async function asking(sandbox) {
  await sandbox.startDaemon();
  const agent = new FakeAgent(sandbox, "one");
  await agent.prompt();
  const held = await agent.hold("Bash", { command: "npm test" });
  return { agent, held, route: `/v1/requests/${held.id}` };
}

/** Ends the daemon and the agent, after which a hook that was never answered has decided nothing. */
async function expectUnanswered(sandbox, { agent, held }) {
  await sandbox.beckon("stop");
  agent.child.kill();
  expect(await held.decision).toBeNull();
}

const ALLOW = { decision: "allow" };
const refusal = (status, code) => ({ status, error: { code, message: expect.any(String) } });

/** Asks for a pairing code. `pair` tries any code over TLS. */
async function pairing(sandbox) {
  const client = new TlsClient((await sandbox.json("pair")).url);
  return { code: client.code, pair: (code) => client.post("/v1/pair", { code, name: "Phone" }) };
}

async function servedCertificate(origin) {
  const { hostname: host, port } = new URL(origin);
  const socket = connect({ host, port: Number(port), rejectUnauthorized: false });
  await once(socket, "secureConnect");
  const { raw } = socket.getPeerCertificate();
  socket.destroy();
  return new X509Certificate(raw);
}

describe("over TLS", () => {
  test("a client with no token or a wrong one can neither approve nor read", async () => {
    await using sandbox = new Sandbox();
    const request = await asking(sandbox);
    const { route } = request;
    const stranger = new TlsClient((await TlsClient.paired(sandbox)).origin);
    expect(await stranger.post(route, ALLOW)).toEqual(refusal(401, "unauthorized"));
    expect(await stranger.post(route, ALLOW, { Authorization: "Bearer guess" })).toEqual(refusal(401, "unauthorized"));
    for (const path of ["/v1/sessions", "/v1/events", "/v1/live", route, "/v1/health", "/beckon.db"]) {
      expect((await stranger.fetch(path)).status, path).toBe(401);
    }
    expect(await sandbox.events("action")).toEqual([]);
    await expectUnanswered(sandbox, request);
  });

  test("a device with view scope can read a request but not approve it", async () => {
    await using sandbox = new Sandbox();
    const request = await asking(sandbox);
    const { route } = request;
    const viewer = await TlsClient.paired(sandbox, "Wall", "--scope", "view");
    expect((await viewer.fetch(route)).status).toBe(200);
    expect(await viewer.post(route, ALLOW)).toEqual(refusal(403, "forbidden"));
    expect((await sandbox.events("action")).map(({ action }) => action)).toMatchObject([
      { device: `Wall (${viewer.id})`, outcome: "forbidden" },
    ]);
    await expectUnanswered(sandbox, request);
  });

  test("the owner's routes do not exist for a device", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const phone = await TlsClient.paired(sandbox, "Phone");
    for (const path of ["/v1/menu", "/v1/devices", "/v1/health"]) expect((await phone.fetch(path)).status).toBe(404);
    for (const path of ["/v1/pairings", "/v1/shutdown", "/v1/menu/actions"])
      expect((await phone.post(path)).status).toBe(404);
    expect(await sandbox.events("action")).toEqual([]);
  });

  test("revoking a device cuts off that device alone", async () => {
    await using sandbox = new Sandbox();
    const request = await asking(sandbox);
    const { route } = request;
    const phone = await TlsClient.paired(sandbox, "Phone");
    await TlsClient.paired(sandbox, "Wall", "--scope", "view");
    const streams = await Promise.all(["/v1/events", "/v1/live"].map((path) => phone.fetch(path)));
    expect((await sandbox.beckon("devices", "revoke", "phone")).stdout).toContain(`Revoked Phone (${phone.id})`);
    await Promise.all(streams.map((stream) => stream.text()));
    expect(await phone.post(route, ALLOW)).toEqual(refusal(401, "unauthorized"));

    expect((await sandbox.json("devices")).devices).toMatchObject([{ name: "Wall", scope: "view" }]);
    expect(await sandbox.events("action")).toEqual([]);
    await expectUnanswered(sandbox, request);
  });

  test("no file holds a device's token or pairing code", async () => {
    await using sandbox = new Sandbox();
    const request = await asking(sandbox);
    const { route } = request;
    const viewer = await TlsClient.paired(sandbox, "Wall", "--scope", "view");
    await viewer.fetch(route);
    await viewer.post(route, ALLOW);
    await expectUnanswered(sandbox, request);
    const search = ["grep", "-rlF", "-D", "skip", "-e", viewer.token, "-e", viewer.code];
    expect((await sandbox.run([...search, sandbox.paths.home, sandbox.tmp])).stdout).toBe("");
  });

  test("a pairing link holds a long code that lasts five minutes", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const { url, expiresAt } = await sandbox.json("pair");
    expect(url).toMatch(/^https:\/\/[\d.]+:\d+\/#pair=[\w-]{22}$/);
    expect(Date.parse(expiresAt) - Date.now()).toBeWithin(200_000, 300_001);
  });

  test("a code works once", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const { code, pair } = await pairing(sandbox);
    expect((await Promise.all([pair(code), pair(code)])).map(({ status }) => status).sort()).toEqual([200, 401]);
  });

  test("a code expires", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const { pair } = await pairing(sandbox);
    const brief = await sandbox.post("/v1/pairings", { seconds: 1 });
    await until("it to expire", () => Date.now() > Date.parse(brief.expiresAt));
    expect(await pair(new TlsClient(brief.url).code)).toEqual(refusal(401, "bad_code"));
  });

  test("ten wrong guesses block pairing until the owner asks for a new code", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const { code, pair } = await pairing(sandbox);
    for (let guess = 0; guess < 10; guess += 1) expect((await pair(`guess${guess}`)).status).toBe(401);
    expect(await pair(code)).toEqual(refusal(429, "rate_limited"));
    expect((await pair(new TlsClient((await sandbox.json("pair")).url).code)).status).toBe(200);
  });

  test("a foreign origin or host is refused", async () => {
    await using sandbox = new Sandbox();
    const request = await asking(sandbox);
    const { route } = request;
    const phone = await TlsClient.paired(sandbox);
    for (const Origin of [
      "https://evil.example",
      "null",
      phone.origin.replace(/\d+$/, "1"),
      phone.origin.replace("https", "http"),
    ]) {
      expect(await phone.post(route, ALLOW, { Origin })).toEqual(refusal(403, "bad_origin"));
    }
    expect(await phone.post(route, ALLOW, { Host: "evil.example" })).toEqual(refusal(403, "bad_host"));
    await expectUnanswered(sandbox, request);
  });

  test("an oversized body is refused, even in chunks", async () => {
    await using sandbox = new Sandbox();
    const request = await asking(sandbox);
    const { route } = request;
    const phone = await TlsClient.paired(sandbox);
    expect(await phone.post(route, { ...ALLOW, padding: "x".repeat(300_000) })).toEqual(refusal(413, "too_large"));
    const chunked = new Blob([JSON.stringify({ ...ALLOW, padding: "x".repeat(300_000) })])
      .stream()
      .pipeThrough(new TransformStream());
    expect((await phone.fetch(route, { method: "POST", body: chunked })).status).toBe(413);
    await expectUnanswered(sandbox, request);
  });

  test("an oversized pairing is refused without using up the code", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const browser = new TlsClient((await sandbox.json("pair")).url);
    expect(await browser.post("/v1/pair", { code: browser.code, name: "x".repeat(3_000) })).toEqual(
      refusal(413, "too_large"),
    );
    expect((await browser.post("/v1/pair", { code: browser.code })).status).toBe(200);
  });

  test("a browser's cookie works only from the page's own origin", async () => {
    await using sandbox = new Sandbox();
    const { route, held } = await asking(sandbox);
    const browser = new TlsClient((await sandbox.json("pair")).url);
    const paired = await browser.fetch("/v1/pair", { method: "POST", body: JSON.stringify({ code: browser.code }) });
    const [Cookie, ...attributes] = paired.headers.get("Set-Cookie").split("; ");
    expect([Cookie, attributes]).toEqual([
      expect.stringMatching(/^__Host-/),
      expect.arrayContaining(["HttpOnly", "Secure", "SameSite=Strict"]),
    ]);
    expect(await browser.post(route, ALLOW, { Cookie })).toEqual(refusal(403, "bad_origin"));
    expect((await browser.fetch("/v1/sessions", { headers: { Cookie, "Sec-Fetch-Site": "same-site" } })).status).toBe(
      403,
    );
    expect((await browser.post(route, { decision: "deny" }, { Cookie, Origin: browser.origin })).status).toBe(200);
    expect((await held.decision).behavior).toBe("deny");
  });

  test("the page and the API carry a strict content security policy", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const browser = new TlsClient((await sandbox.json("pair")).url);
    for (const path of ["/", "/v1/sessions"]) {
      const policy = (await browser.fetch(path)).headers.get("Content-Security-Policy");
      expect(policy).toMatch(/^default-src 'none'.*frame-ancestors 'none'$/);
      expect(policy).not.toContain("unsafe");
    }
  });

  test("the port does not speak plain HTTP", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const phone = await TlsClient.paired(sandbox);
    await expect(fetch(phone.origin.replace("https", "http"))).rejects.toThrow();
  });

  test("the port is open only while a device is paired, even over a restart", async () => {
    await using sandbox = new Sandbox();
    const spare = Bun.serve({ hostname: "127.0.0.1", port: 0, fetch: () => new Response() });
    const { port } = spare;
    sandbox.write(".beckon/config.jsonc", { remote: { port } });
    const daemon = await sandbox.startDaemon();
    expect((await sandbox.beckon("pair")).stderr).toContain(`Cannot listen on 127.0.0.1:${port}`);
    await spare.stop(true);
    const isOpen = () =>
      new TlsClient(`https://127.0.0.1:${port}`).fetch("/").then(
        () => true,
        () => false,
      );
    expect(await isOpen()).toBe(false);

    const phone = await TlsClient.paired(sandbox);
    daemon.kill();
    await daemon.exited;
    await sandbox.startDaemon();
    await until("the port to open", isOpen);
    expect((await phone.fetch("/v1/sessions")).status).toBe(200);
    await sandbox.json("devices", "revoke", "--all");
    await until("the port to close", async () => !(await isOpen()));
  });

  test("the certificate whose fingerprint pair prints is still served after a restart", async () => {
    await using sandbox = new Sandbox();
    const daemon = await sandbox.startDaemon();
    const phone = await TlsClient.paired(sandbox);
    const { fingerprint256 } = await servedCertificate(phone.origin);
    expect((await sandbox.beckon("pair")).stdout).toContain(fingerprint256.split(":").slice(0, 16).join(" "));
    daemon.kill();
    await daemon.exited;
    await sandbox.startDaemon();
    await until("the port to open", () => phone.fetch("/").catch(() => null));
    expect((await servedCertificate(phone.origin)).fingerprint256).toBe(fingerprint256);
  });

  test("only the user can read the certificate's file", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    await TlsClient.paired(sandbox);
    expect(statSync(sandbox.paths.certificate).mode & 0o777).toBe(0o600);
  });
});

describeWith(["openssl", "ip", "unshare", "nsenter", "curl"], "the ways to reach the page", () => {
  async function makeCertificate(sandbox, name) {
    const files = ["-keyout", sandbox.path("key.pem"), "-out", sandbox.path("cert.pem")];
    await sandbox.output([
      "openssl",
      "req",
      "-x509",
      "-newkey",
      "rsa:2048",
      "-nodes",
      "-subj",
      `/CN=${name}`,
      ...files,
    ]);
  }

  test("the user's own certificate is served behind a tunnel's address", async () => {
    await using sandbox = new Sandbox();
    sandbox.write(".beckon/config.jsonc", { remote: { certificate: "~/cert.pem", key: "~/key.pem" } });
    await sandbox.startDaemon();
    expect((await sandbox.beckon("pair")).stderr).toContain("Cannot use remote.certificate");
    await makeCertificate(sandbox, "desk.example");
    const { url, loopback, fingerprint } = await sandbox.json("pair", "--url", "https://desk.example");
    expect([url, fingerprint]).toEqual([expect.stringMatching(/^https:\/\/desk.example\/#pair=/), null]);
    expect((await servedCertificate(loopback)).subject).toBe("CN=desk.example");
    const forwarded = { Host: "desk.example", Origin: "https://desk.example" };
    expect((await new TlsClient(loopback).post("/v1/pair", { code: new TlsClient(url).code }, forwarded)).status).toBe(
      200,
    );
  });

  test("a tunnel's address must be https", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    expect((await sandbox.beckon("pair", "--url", "http://desk.example")).stderr).toContain("https");
  });

  test("Tailscale's Mac app gives its certificate to a daemon that has no shell's variables", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon({ TERM: "" });
    await installTailscale(sandbox, { app: true });
    expect((await sandbox.beckon("pair")).stdout).toContain("Tailscale is running here");
    const { hostname, port } = new URL((await sandbox.json("pair", "--tailscale")).url);
    const certificate = await servedCertificate(`https://127.0.0.2:${port}`);
    expect([hostname, certificate.checkHost(hostname)]).toEqual([TAILNET_NAME, TAILNET_NAME]);
  });

  test("each of Tailscale's refusals is told with its own cause and fix", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const refused = async () => (await sandbox.beckon("pair", "--tailscale")).stderr;
    expect(await refused()).toContain("Tailscale is not installed.");
    for (const [options, words] of [
      [{ state: null }, /appear to be running\. Check that it is running/],
      [{ state: "NeedsLogin" }, /not connected.*tailscale login/],
      [{ state: "Stopped" }, /not connected.*tailscale up/],
      [{ state: "NeedsMachineAuth" }, /not connected.*approve this computer/],
      [{ operator: false, outdated: true }, /: Access denied.*`sudo tailscale set --operator=\$USER`\.$/m],
      [{ https: false }, /does not support getting TLS certs\. Turn on HTTPS/],
      [{ order: "429 Too Many Requests: rate limited" }, /certificate: 429 Too Many Requests: rate limited\. Run/],
    ]) {
      await installTailscale(sandbox, options);
      expect(await refused()).toMatch(words);
    }
  });

  test("the port follows the LAN address as it changes", async () => {
    await using sandbox = new Sandbox();
    const script =
      'ip link set lo up && ip link add eth9 type veth peer name veth9 && ip link set veth9 up && ip link set eth9 up && exec "$0" daemon';
    const { pid } = sandbox.spawn(["unshare", "--net", "sh", "-c", script, sandbox.binary]);
    await until("the daemon", async () => (await sandbox.beckon("status")).code === 0);
    const inside = (...command) => sandbox.run(["nsenter", "--net", "--target", String(pid), ...command]);
    const serves = async (address) => (await inside("curl", "-skf", `https://${address}:7465/`)).code === 0;
    expect(await sandbox.json("pair")).toMatchObject({ route: "loopback" });

    await inside("ip", "address", "add", "192.168.7.2/24", "dev", "eth9");
    expect((await sandbox.json("pair")).url).toStartWith("https://192.168.7.2:7465/");
    expect(await serves("192.168.7.2")).toBe(true);
    await inside("ip", "address", "flush", "dev", "eth9");
    await inside("ip", "address", "add", "10.1.2.3/24", "dev", "eth9");
    await until("the new address to be served", () => serves("10.1.2.3"));
  });
});
