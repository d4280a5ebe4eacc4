import { expect, test } from "bun:test";
import { NTFY, startNtfy } from "../channels/ntfy-server";
import { Push, Telegram } from "../channels/services";
import { TlsClient } from "../harness/device";
import { Sandbox } from "../harness/sandbox";
import { Tmux } from "../harness/tmux";
import { describeWith } from "../harness/tools";
import { until } from "../harness/wait";
import { installTailscale } from "./tailscale";

const TOPIC = /beckon(-[a-z\d]{4}){4}/;

async function scan(client, code, cookie) {
  const headers = cookie ? { Cookie: cookie, Origin: client.origin } : {};
  const reply = await client.fetch("/v1/pair", { method: "POST", body: JSON.stringify({ code }), headers });
  return { status: reply.status, cookie: reply.headers.get("Set-Cookie")?.split(";")[0], ...(await reply.json()) };
}

test("a second scan keeps the device, its token and its push, and a used code is no error for it", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const safari = new TlsClient((await sandbox.json("pair")).url);
  const { cookie, token, device } = await scan(safari, safari.code);
  const push = new Push(sandbox);
  await push.subscribe(Object.assign(new TlsClient(safari.origin), { token }), false);
  const { code } = new TlsClient((await sandbox.json("pair", "--scope", "view")).url);
  const kept = { status: 200, device: { id: device.id, scope: "view" } };
  expect(await scan(safari, code, cookie)).toMatchObject({ ...kept, token, cookie });
  expect(await scan(safari, safari.code, cookie)).toMatchObject(kept);
  expect((await scan(safari, code)).status).toBe(401);
  expect((await sandbox.json("devices")).devices).toMatchObject([kept.device]);
  expect(await sandbox.post("/v1/devices/test", { device: device.id })).toMatchObject({ via: "push", problem: null });
  expect(push.received).toHaveLength(1);

  // A paired device gets no more guesses at a wider scope than a stranger does.
  const { shortCode } = await sandbox.json("pair");
  for (let guess = 0; guess < 10; guess += 1) await scan(safari, "2222-2222", cookie);
  expect(await scan(safari, shortCode, cookie)).toMatchObject(kept);
});

test("the short code can be typed in any way, and either form uses up both", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  for (const [first, second] of [
    [0, 1],
    [1, 0],
  ]) {
    const { url, shortCode } = await sandbox.json("pair");
    expect(shortCode).toMatch(/^[2-9A-HJKMNP-TV-Z]{4}-[2-9A-HJKMNP-TV-Z]{4}$/);
    const phone = new TlsClient(url);
    const forms = [phone.code, ` ${shortCode.toLowerCase().replace("-", "")}`];
    expect([(await scan(phone, forms[first])).status, (await scan(phone, forms[second])).status]).toEqual([200, 401]);
  }
});

test("the ways start with the shortest, and say what stands in each one's way", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const ways = async () => (await (await sandbox.api("/v1/ways")).json()).ways;
  await installTailscale(sandbox, { funnel: false });
  await TlsClient.paired(sandbox);
  expect(await ways()).toMatchObject([
    { id: "ntfy", obstacle: null, inUse: false },
    { id: "telegram", obstacle: null },
    { id: "lan", inUse: true },
    { id: "funnel", obstacle: expect.stringContaining("does not allow Funnel") },
    { id: "tailscale", obstacle: null, inUse: false },
    { id: "url", obstacle: null },
  ]);
  expect((await sandbox.beckon("doctor")).stdout).toContain("--ntfy");
  expect((await sandbox.beckon("channels", "add")).stderr).toContain("channels add ntfy");
  expect((await sandbox.beckon("pair", "--url", "desk.example")).stderr).toContain("such as https://desk.example.org");
  expect((await sandbox.json("pair", "--url", "https://127.0.0.1:1")).problem).toContain("nothing answers there");
});

test("a tunnel's address has to lead to this Beckon, and not merely to a server", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const { loopback } = await sandbox.json("pair");
  await using other = new Sandbox();
  await other.startDaemon({ NODE_EXTRA_CA_CERTS: sandbox.paths.certificate });
  expect((await other.json("pair", "--url", loopback)).problem).toContain("something else answered, with 200");
});

test("without push, a test alert is in the next snapshot of that device alone", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const [phone, wall] = [await TlsClient.paired(sandbox), await TlsClient.paired(sandbox, "Wall")];
  const next = async (client, after) => (await client.fetch(`/v1/live/next${after ? `?after=${after}` : ""}`)).json();
  const { version } = await next(phone);
  expect(await sandbox.post("/v1/devices/test", { device: phone.id })).toMatchObject({ via: "page", problem: null });
  const tested = await next(phone, version);
  expect([tested.snapshot.testAlert, (await next(wall)).snapshot.testAlert]).toEqual([expect.any(String), undefined]);
  await sandbox.json("snooze");
  expect((await next(phone, tested.version)).snapshot.testAlert).toBeUndefined();
});

describeWith(["zbarimg"], "a link's rows", () => {
  test("are a QR code that reads as the link", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const { url, qr } = await sandbox.json("pair");
    const pixels = qr.flatMap((row) => Array(4).fill(row.replace(/./g, "$& $& $& $& ")));
    const picture = sandbox.write("code.pbm", `P1 ${pixels.length} ${pixels.length}\n${pixels.join("\n")}\n`);
    expect(await sandbox.output(["zbarimg", "--quiet", "--raw", "--nodbus", picture])).toBe(url);
  });
});

describeWith([NTFY, "tmux"], "`beckon pair` on a terminal", () => {
  async function dialogue(sandbox, flags = "") {
    const tmux = new Tmux(sandbox);
    const command = `${sandbox.binary} pair ${flags}; echo "exit $?"; sleep 60`;
    const pane = await tmux.open("new-session", "-x", "80", "-y", "100", command);
    const sees = (text) =>
      until(
        async () => `${text} in:\n${await tmux.screen(pane)}`,
        async () => {
          const screen = await tmux.screen(pane);
          return screen.includes(text) && screen;
        },
      );
    const answer = async (question, text) => {
      const screen = await sees(question);
      await tmux.run("send-keys", "-t", pane.id, text, "Enter");
      return screen;
    };
    return { sees, answer };
  }

  test("Enter alone leads to an alert through the real ntfy, and a repeat gives the same topic", async () => {
    await using sandbox = new Sandbox();
    const ntfy = await startNtfy(sandbox, { "auth-default-access": "read-write" });
    sandbox.write(".beckon/config.jsonc", { channels: { ntfyServer: ntfy.url } });
    await sandbox.startDaemon();
    const { sees, answer } = await dialogue(sandbox);
    expect(await answer("Choose a number [1]", "")).toContain("Not available: Tailscale is not installed");
    const [topic] = TOPIC.exec(await answer("Press Enter", ""));
    await answer("Did it arrive?", "n");
    await answer("Send another?", "");
    await until("two tests", async () => (await ntfy.messages(topic)).length === 2);
    await answer("Did it arrive?", "");
    await sees("exit 0");
    expect((await sandbox.json("pair", "--ntfy")).url).toBe(`ntfy://${ntfy.address}/${topic}?secure=false`);

    const { stdout } = await sandbox.beckon("channels", "add", "ntfy", "--server", ntfy.url);
    await sandbox.json("channels", "test", "ntfy-2");
    expect(await ntfy.messages(TOPIC.exec(stdout)[0])).toMatchObject([{ title: "This is a test from Beckon" }]);
  });

  test("it takes a bot's token, waits for Start, and tests the bot", async () => {
    await using sandbox = new Sandbox();
    await sandbox.startDaemon();
    const bot = new Telegram(sandbox);
    const { sees, answer } = await dialogue(sandbox, `--telegram --api ${bot.url}`);
    await answer("Paste the token", "nonsense");
    await answer("Send /newbot", "4242:made-up_TOKEN");
    await bot.say(`/start ${/start=(\S+)/.exec(await sees("Waiting for you"))[1]}`);
    await answer("Did it arrive?", "y");
    await sees("exit 0");
    expect(bot.received).toHaveLength(1);
    // Two channels would take one bot's updates from each other.
    await sandbox.json("pair", "--telegram", "--api", bot.url, "--token", "4242:made-up_TOKEN");
    expect((await sandbox.json("channels")).channels).toMatchObject([{ name: "telegram", details: true }]);
  });

  test("it asks again for a tunnel's address, and offers the one in the settings", async () => {
    await using sandbox = new Sandbox();
    sandbox.write(".beckon/config.jsonc", { remote: { url: "https://127.0.0.1:1" } });
    await sandbox.startDaemon();
    const { sees, answer } = await dialogue(sandbox);
    await answer("Choose a number", "9");
    await answer("Type a number", "6");
    await answer("https address [https://127.0.0.1:1]", "desk.example");
    await answer("such as", "");
    expect(await sees("https://127.0.0.1:1/#pair=")).toContain("Warning: Beckon could not reach");
  });

  test("it waits for a phone to pair, and tests its page", async () => {
    await using sandbox = new Sandbox();
    sandbox.write(".beckon/config.jsonc", { remote: { address: "127.0.0.1" } });
    await sandbox.startDaemon();
    const { sees, answer } = await dialogue(sandbox);
    await answer("Choose a number", "3");
    const screen = await sees("Waiting for the phone");
    expect(screen).toContain('"visit this website"');
    const phone = new TlsClient(/https:\S+#pair=\S+/.exec(screen)[0]);
    phone.token = (await phone.post("/v1/pair", { code: /instead: (\S+)/.exec(screen)[1], name: "iPhone" })).token;
    await until("the test alert", async () => (await (await phone.fetch("/v1/live/next")).json()).snapshot.testAlert);
    expect(await answer("Did it arrive?", "")).toContain("Paired iPhone.");
    await sees("exit 0");
  });
});
