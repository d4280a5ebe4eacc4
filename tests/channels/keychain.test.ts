import { expect, test } from "bun:test";
import { join } from "node:path";
import { FakeAgent } from "../harness/fake-agent";
import { ROOT, Sandbox } from "../harness/sandbox";
import { describeWith } from "../harness/tools";
import { until } from "../harness/wait";
import { Keyring } from "./keyring";
import { SERVICES } from "./services";

const channelsOf = async (sandbox) => (await (await sandbox.api("/v1/channels")).json()).channels;
const allAre = (sandbox, state) =>
  until(`the keychain to be ${state}`, async () =>
    (await channelsOf(sandbox)).every(({ secretsIn, keychain }) => secretsIn === "file" || keychain === state),
  );
const callsOf = async (sandbox, daemon) =>
  (await sandbox.run(["pgrep", "-P", String(daemon.pid), "-f", "channels keychain"])).stdout.match(/\d+/g) ?? [];

/** Leaves a stopped daemon with a channel whose secret is in the file, and two whose secrets are in the keychain. */
async function withChannels(sandbox) {
  const keyring = new Keyring(sandbox);
  const daemon = await sandbox.startDaemon();
  const [filed, ...kept] = [0, 1, 2].map(() => new SERVICES.webhook(sandbox));
  await filed.add("--name", "filed");
  await keyring.start();
  for (const service of kept) expect((await service.add()).channel.secretsIn).toBe("keychain");
  daemon.kill();
  await daemon.exited;
  return { keyring, filed, kept };
}

/** Runs the last step of an upgrade, as a Mac's build does. */
function finishUpgrade(sandbox, options) {
  const script = `
    import { awaitChannelSecrets } from ${JSON.stringify(join(ROOT, "src/cli/channel-secrets"))};
    await awaitChannelSecrets(${JSON.stringify(sandbox.paths)}, ${JSON.stringify(options)});`;
  const stamp = `BECKON_STAMP=${JSON.stringify(JSON.stringify({ platform: "darwin" }))}`;
  return sandbox.spawn([process.execPath, "--define", stamp, "-e", script], { stdout: "pipe", stderr: "pipe" });
}

describeWith(["dbus-daemon", "dbus-send", "gnome-keyring-daemon"], "the keychain", () => {
  test("doctor says that it is available", async () => {
    await using sandbox = new Sandbox();
    await new Keyring(sandbox).start();
    expect((await sandbox.beckon("doctor")).stdout).toContain("The system's is available");
  });

  test("a secret survives a restart, and is in no file", async () => {
    await using sandbox = new Sandbox();
    await new Keyring(sandbox).start();
    const daemon = await sandbox.startDaemon();
    const service = new SERVICES.webhook(sandbox);
    expect((await service.add()).channel.secretsIn).toBe("keychain");
    daemon.kill();
    await daemon.exited;
    await sandbox.startDaemon();
    await sandbox.json("channels", "test");
    expect(service.received).toHaveLength(1);
    const grep = async (text) =>
      (await sandbox.run(["grep", "-rl", "-D", "skip", text, sandbox.home, sandbox.tmp])).stdout;
    expect(await grep("made-up_TOKEN")).toBe("");
  });

  test("a secret goes with its channel", async () => {
    await using sandbox = new Sandbox();
    await new Keyring(sandbox).start();
    await sandbox.startDaemon();
    await new SERVICES.webhook(sandbox).add();
    const entries = () => sandbox.read(".local/share/keyrings/login.keyring").includes("username");
    expect(entries()).toBe(true);
    await sandbox.json("channels", "remove", "webhook");
    expect(entries()).toBe(false);
  });

  test("on a Mac a dialog holds up only its own channels, whose alert goes out once it is answered", async () => {
    await using sandbox = new Sandbox({ mac: true });
    const { keyring, filed, kept } = await withChannels(sandbox);
    keyring.hang();
    const daemon = await sandbox.startDaemon();
    const upgrade = finishUpgrade(sandbox, { quiet: true });
    await new FakeAgent(sandbox, "a").ask();
    await until("the channel whose secret is known", () => filed.received.length === 1);
    await until("the desktop's alert", async () => (await sandbox.events("alert")).length === 1);
    await until("the advice", async () => (await sandbox.beckon("channels")).stdout.includes("Choose Always Allow"));
    expect(await callsOf(sandbox, daemon)).toHaveLength(1);
    expect(await finishUpgrade(sandbox, { limitMs: 0 }).stdout.text()).toMatch(
      /^macOS will ask.*\n.*\nThe secret of webhook has not been read.*\nThe secret of webhook-2 has not been read.*\n$/,
    );
    expect(upgrade.exitCode).toBeNull();

    keyring.resume();
    await until("the held alerts", () => kept.every(({ received }) => received.length === 1));
    expect(await upgrade.stderr.text()).toMatch(/choose Always Allow\.\nEvery channel has its secret/);
    expect([await upgrade.stdout.text(), await upgrade.exited]).toEqual(["", 0]);
    keyring.hang();
    expect((await sandbox.beckon("channels", "test")).code).toBe(0);
  });

  test("on a Mac a denied dialog comes back only when the user tests the channel", async () => {
    await using sandbox = new Sandbox({ mac: true });
    const { keyring, filed, kept } = await withChannels(sandbox);
    await keyring.lock();
    await sandbox.startDaemon();
    await allAre(sandbox, "failed");
    await new FakeAgent(sandbox, "a").ask();
    await until("the alert", () => filed.received.length === 1);
    const { checks } = JSON.parse((await sandbox.beckon("doctor", "--json")).stdout);
    expect(checks.find(({ name }) => name === "Channel webhook").detail).toMatch(/channels test.*Always Allow/);
    expect(await finishUpgrade(sandbox, {}).stdout.text()).toContain("The secret of webhook has not been read. Run");
    // A first retry would come after a second.
    await Bun.sleep(1_500);
    expect(keyring.prompts()).toBe(kept.length);

    await keyring.unlock();
    await sandbox.json("channels", "test");
    await until("the held alerts", () => kept.every(({ received }) => received.length === 2));
    expect(kept[0].received.map(({ project }) => project).sort()).toEqual(["Beckon", "shop"]);
  });

  test("on Linux a locked keyring recovers by itself, with the alert that was due", async () => {
    await using sandbox = new Sandbox({ mac: false });
    const { keyring, filed, kept } = await withChannels(sandbox);
    await keyring.lock();
    await sandbox.startDaemon();
    await allAre(sandbox, "failed");
    await new FakeAgent(sandbox, "a").ask();
    await until("the alert", () => filed.received.length === 1);
    await keyring.unlock();
    await until("the held alerts", () => kept.every(({ received }) => received.length === 1));
    expect((await channelsOf(sandbox)).map(({ problem }) => problem)).toEqual([null, null, null]);
  });

  test("a daemon that stops leaves no call behind", async () => {
    await using sandbox = new Sandbox({ mac: true });
    const { keyring } = await withChannels(sandbox);
    keyring.hang();
    const daemon = await sandbox.startDaemon();
    const pid = await until("the call", async () => (await callsOf(sandbox, daemon))[0]);
    daemon.kill();
    expect(await daemon.exited).toBe(0);
    await until("the call to end", () => sandbox.read(`/proc/${pid}/cmdline`) === "");
  });
});

test("with no daemon, an upgrade's wait for the keychain ends at once and in silence", async () => {
  await using sandbox = new Sandbox();
  const upgrade = finishUpgrade(sandbox, {});
  expect(await Promise.all([upgrade.exited, upgrade.stdout.text(), upgrade.stderr.text()])).toEqual([0, "", ""]);
});
