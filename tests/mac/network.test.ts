import { expect, test } from "bun:test";
import { X509Certificate } from "node:crypto";
import { realpathSync } from "node:fs";
import { Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";
import { describeRig } from "./rig";

const SETTING = "Privacy & Security > Local Network";

/**
 * Starts the daemon under a host name and on a network of its own, where it has a private address. Each connection
 * fails at once with EHOSTUNREACH, which is how macOS refuses one for want of the Local Network permission
 * (cdzombak/runner issue 4, nicobailon/pi-mcp-adapter issue 543).
 */
async function startApart(sandbox, hostName = "mac") {
  const script = `
    hostname ${hostName} && mount --bind ${sandbox.write("hosts", "192.168.77.2 nas.example\n")} /etc/hosts &&
    ip link set lo up && ip link add en0 type veth peer name far && ip addr add 192.168.76.1/24 dev en0 &&
    ip link set en0 up && ip link set far up && ip route add unreachable default && exec ${sandbox.binary} daemon`;
  const daemon = sandbox.spawn(["unshare", "--net", "--uts", "--mount", "sh", "-c", script], {
    env: { PATH: `${sandbox.env.PATH}:/usr/sbin:/sbin` },
  });
  await until("the daemon", () => sandbox.api("/v1/health").catch(() => null));
  return daemon;
}

const firewallFinding = async (sandbox) =>
  JSON.parse((await sandbox.beckon("doctor", "--json")).stdout).checks.find(({ name }) => name === "Firewall");

describeRig(["unshare", "ip", "ssh"], "a Mac's network", () => {
  test("pair and doctor have no advice while the firewall is off", async () => {
    await using sandbox = new Sandbox({ mac: true });
    await startApart(sandbox);
    expect((await sandbox.json("pair")).firewall).toBeNull();
    expect(await firewallFinding(sandbox)).toMatchObject({ status: "ok", detail: "It is off." });
  });

  test.each([13, 15])("on macOS %d, pair gives the advice that fits the firewall's settings", async (macos) => {
    await using sandbox = new Sandbox({ mac: true });
    await startApart(sandbox);
    const app = realpathSync(sandbox.binary);
    for (const [settings, hint] of [
      [`state=1 app='${app}' rule=Allow`, /is on\. Choose Allow .* after each upgrade/],
      [`state=1 app='${app}' rule=Block`, /blocks Beckon.*Firewall > Options/],
      ["state=2", /blocks all.*Turn off/],
    ]) {
      sandbox.write("firewall", `macos=${macos} ${settings}`);
      expect((await sandbox.json("pair")).firewall).toMatch(hint);
    }
  });

  test("pair and doctor warn of a firewall that blocks all connections", async () => {
    await using sandbox = new Sandbox({ mac: true });
    await startApart(sandbox);
    sandbox.write("firewall", "macos=15 state=2");
    expect((await sandbox.beckon("pair")).stdout).toContain("The firewall blocks all");
    expect(await firewallFinding(sandbox)).toMatchObject({
      status: "warning",
      fix: expect.stringContaining("Turn off"),
    });
  });

  test("pairing through a tunnel gets no advice on the firewall", async () => {
    await using sandbox = new Sandbox({ mac: true });
    await startApart(sandbox);
    sandbox.write("firewall", "macos=15 state=2");
    // A tunnel arrives on loopback, which the firewall leaves alone.
    expect((await sandbox.json("pair", "--url", "https://tunnel.example")).firewall).toBeNull();
  });

  test("pair and doctor say that a firewall which cannot be read may be on", async () => {
    await using sandbox = new Sandbox({ mac: true });
    await startApart(sandbox);
    sandbox.program("socketfilterfw", "exit 1");
    expect((await sandbox.json("pair")).firewall).toMatch(/may be on\. Choose Allow/);
    expect(await firewallFinding(sandbox)).toMatchObject({
      status: "ok",
      detail: expect.stringContaining("Choose Allow"),
    });
  });

  test.each([
    ["a Mac names", true],
    ["Linux does not name", false],
  ])("%s the Local Network setting for a local host or channel that is unreachable", async (_, mac) => {
    await using sandbox = new Sandbox({ mac });
    sandbox.program("ssh", `exec ${Bun.which("ssh")} -F /dev/null "$@"`);
    await startApart(sandbox);
    const hosts = {
      "192.168.77.2": mac,
      "nas.example": mac,
      "nas.local": mac,
      "203.0.113.7": false,
      "127.0.0.1": false,
    };
    for (const [host, advised] of Object.entries(hosts)) {
      const { channel } = await sandbox.json("channels", "add", "ntfy", `http://${host}/topic`);
      const [{ problem }] = (await sandbox.post("/v1/channels/test", { name: channel.name })).results;
      const { error } = await sandbox.post("/v1/hosts", { name: "nas", destination: host });
      expect([problem, error.message]).toEqual([
        expect.stringContaining("not be reached"),
        expect.stringContaining("ssh:"),
      ]);
      expect([host, problem.includes(SETTING), error.message.includes(SETTING)]).toEqual([host, advised, advised]);
    }
  });

  test("a host name from DHCP leaves the certificate as it is, and serves only where there is no Bonjour name", async () => {
    await using sandbox = new Sandbox({ mac: true });
    const certificateOn = async (hostName) => {
      const daemon = await startApart(sandbox, hostName);
      await sandbox.json("pair");
      daemon.kill();
      await daemon.exited;
      return new X509Certificate(sandbox.read(sandbox.paths.certificate));
    };
    sandbox.write("local-host-name", "Adas-MacBook");
    const [atHome, atWork] = [await certificateOn("mac.lan"), await certificateOn("dhcp-77.corp.example")];
    expect(atWork.fingerprint256).toBe(atHome.fingerprint256);
    expect(atWork.subjectAltName).toContain("DNS:adas-macbook.local");
    sandbox.write("local-host-name", "");
    expect((await certificateOn("mac.lan")).subjectAltName).toContain("DNS:mac.local");
  });
});
