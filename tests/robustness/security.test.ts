import { expect, test } from "bun:test";
import { Telegram } from "../channels/services";
import { recordBanners } from "../harness/banners";
import { openPage } from "../harness/browser";
import { TlsClient } from "../harness/device";
import { FakeAgent } from "../harness/fake-agent";
import { FleetSandbox } from "../harness/fleet-sandbox";
import { routeTables } from "../harness/routes";
import { Sandbox } from "../harness/sandbox";
import { describeWith } from "../harness/tools";
import { reply, said } from "../harness/transcript-rows";
import { until } from "../harness/wait";
import { HOSTILE } from "../terminals/simulated";

/** What must never be reachable over TCP. A new route on the socket alone has to be added here, and so thought about. */
const OWNER_ONLY =
  /^\w+ \/v1\/(alerts\/test|channels|devices|diagnosis|feed|health|menu|notify|pairings|projects\/pin|restorable|shutdown|usage\/refresh|worktrees)\b|^POST \/v1\/hosts/;

test("over TCP every route refuses no token, a revoked one and too small a scope, and the owner's routes are absent", async () => {
  await using sandbox = new Sandbox();
  await sandbox.startDaemon();
  const [full, viewer, revoked] = [
    await TlsClient.paired(sandbox, "Full"),
    await TlsClient.paired(sandbox, "Viewer", "--scope", "view"),
    await TlsClient.paired(sandbox, "Old"),
  ];
  await sandbox.json("devices", "revoke", "Old");
  const stranger = new TlsClient(full.origin);
  const statusOf = async (client, route) => {
    const [method, path] = route.split(" ");
    return `${route} ${(await client.fetch(path.replace(/:\w+/g, "x"), { method, body: method === "GET" ? undefined : "{}" })).status}`;
  };
  const { local, tls } = routeTables();
  expect(local.filter((route) => !tls.includes(route))).toEqual(local.filter((route) => OWNER_ONLY.test(route)));
  expect(tls.filter((route) => !route.includes(" /v1/") && !/^GET \/([\w-]+\.\w+)?$/.test(route))).toEqual([]);
  for (const route of new Set([...tls, ...local].filter((one) => one.includes(" /v1/") && one !== "POST /v1/pair"))) {
    for (const client of [stranger, revoked]) expect(await statusOf(client, route)).toBe(`${route} 401`);
    if (!route.startsWith("GET")) expect(await statusOf(viewer, route)).toBe(`${route} 403`);
    if (OWNER_ONLY.test(route)) expect(await statusOf(full, route)).toBe(`${route} 404`);
  }
});

// The terminals' contract puts the same text through AppleScript and each terminal's own commands.
const TEXTS = [
  HOSTILE,
  "<img src=x onerror=alert(1)><a href=//example.com>",
  "$(touch ran)`touch ran`#(touch ran);",
  "'); DROP TABLE sessions; --",
  "=cmd|' /C x'!A0",
  "\x1b]52;c;eA==\x07\x9b2J\u202e",
  "<!channel> @everyone",
];
const KEY = "sk-made-up-0123456789";

describeWith(["chromium", "tmux"], "hostile text", () => {
  test("stays text in the page, the terminal, a notification, tmux, SQL, CSV and chat, and a key in the environment goes nowhere", async () => {
    await using sandbox = new FleetSandbox();
    sandbox.pretend();
    const banners = recordBanners(sandbox);
    await sandbox.startDaemon();
    const bot = new Telegram(sandbox);
    await bot.add("--details");
    const text = TEXTS.join(" ");
    const project = TEXTS.toReversed().slice(2).join(" ").replaceAll("/", "");
    const agent = new FakeAgent(sandbox, "a", {
      project,
      env: {
        ANTHROPIC_API_KEY: KEY,
        CLAUDE_CODE_MESSAGING_SOCKET: sandbox.path("inbox"),
        CLAUDE_CODE_MESSAGING_TOKEN: "made-up",
      },
    });
    agent.record(said(text, 0, { cwd: agent.cwd }), reply("m", 1, { model: text, content: [{ type: "text", text }] }));
    await agent.prompt(text);
    await agent.hold("Bash", { command: text });
    const [message] = await until("the chat message", () => bot.received.length > 0 && bot.received);
    expect(message.entities).toEqual([{ type: "pre", offset: 0, length: message.text.length }]);
    await until("the banner", () => banners().includes("Bash"));

    const started = await sandbox.output([sandbox.binary, "new", `--prompt=${text}`, `--name=${text}`], {
      env: { MADE_UP_KEY: KEY },
    });
    expect(sandbox.startedWith(started).args[1]).toContain(TEXTS[2]);
    const commands = [
      ["status"],
      ["status", "--json"],
      ["status", "--format", "tmux"],
      ["request", "a"],
      ["explain", "a"],
      ["events"],
      ["history"],
      ["show", "a"],
      ["review", "a"],
      ["projects"],
      ["usage", "model"],
      ["queue", "a", "--", text],
      ["search", "--", text],
      ["usage", "project", "--csv"],
      ["logs"],
      ["doctor", "--json"],
    ];
    const outputs = [message.text, banners()];
    for (const args of commands)
      outputs.push(await sandbox.beckon(...args).then(({ stdout, stderr }) => stdout + stderr));
    for (const output of outputs) expect(output).not.toMatch(/[^\P{Cc}\n\t]|\p{Bidi_Control}|sk-made-up/u);
    expect((await sandbox.beckon("usage", "project", "--csv")).stdout.split("\n")[1]).toStartWith(`"'=cmd`);
    expect((await sandbox.json("search", TEXTS[3])).results).toHaveLength(1);

    const { page, problems } = await openPage(sandbox, (await sandbox.json("pair")).url);
    for (const place of [
      "list",
      "session=claude:a",
      "view=queue&id=claude:a",
      "view=history",
      "view=past&id=claude:a",
    ]) {
      await page.evaluate((fragment) => location.assign(`#${fragment}`), place);
      await page
        .locator(place === "list" ? ".list" : ".session")
        .getByText("do shell script")
        .first()
        .waitFor();
      expect(await page.locator("img[src=x], a[href='//example.com']").count()).toBe(0);
    }
    expect(problems).toEqual([]);
    expect(await sandbox.output(["find", `${sandbox.home}/..`, "-name", "ran"])).toBe("");
    expect((await sandbox.run(["grep", "-rl", "-D", "skip", KEY, sandbox.paths.home, sandbox.tmp])).stdout).toBe("");
  });
});
