import { afterAll, afterEach, beforeAll, describe, expect, test } from "bun:test";
import { Telegram } from "../channels/services";
import { recordBanners } from "../harness/banners";
import { openPage } from "../harness/browser";
import { DeskClient, TlsClient } from "../harness/device";
import { FakeAgent } from "../harness/fake-agent";
import { FleetSandbox } from "../harness/fleet-sandbox";
import { routeTables } from "../harness/routes";
import { Sandbox } from "../harness/sandbox";
import { describeWith } from "../harness/tools";
import { reply, said } from "../harness/transcript-rows";
import { until } from "../harness/wait";
import { HOSTILE } from "../terminals/simulated";

/** These routes must never be reachable over TCP. A test fails until a new route on the socket alone is added here. */
const SOCKET_ONLY =
  /^\w+ \/v1\/(alerts\/test|diagnosis|feed|health|menu|notify|projects\/pin|restorable|shutdown|usage\/refresh|worktrees)\b|^POST \/v1\/(hosts|sessions\/:id\/select$)/;
/** These routes are on the socket and the plain listener, and must never be reachable over TLS. */
const DESK = /^\w+ \/v1\/(agents|channels|config|devices|doctor|notifications|pairings|panel|practice|ways|welcome)\b/;
const isOwners = (route) => SOCKET_ONLY.test(route) || DESK.test(route);

describe("over TCP", () => {
  const { local, plain, tls } = routeTables();
  const guarded = [...new Set([...tls, ...plain, ...local])].filter(
    (route) => route.includes(" /v1/") && route !== "POST /v1/pair",
  );
  let sandbox, full, viewer, revoked, stranger, desk;

  beforeAll(async () => {
    sandbox = new Sandbox();
    await sandbox.startDaemon();
    full = await TlsClient.paired(sandbox, "Full");
    viewer = await TlsClient.paired(sandbox, "Viewer", "--scope", "view");
    revoked = await TlsClient.paired(sandbox, "Old");
    await sandbox.json("devices", "revoke", "Old");
    stranger = new TlsClient(full.origin);
    desk = await DeskClient.paired(sandbox);
  });
  afterAll(() => sandbox[Symbol.asyncDispose]());

  const statusOf = async (client, route, headers) => {
    const [method, path] = route.split(" ");
    const body = method === "GET" ? undefined : "{}";
    return `${route} ${(await client.fetch(path.replace(/:\w+/g, "x"), { method, body, headers })).status}`;
  };

  test("the router lacks exactly the owner's routes", () => {
    expect(local.filter((route) => !tls.includes(route))).toEqual(local.filter(isOwners));
  });

  test("only the page's own files are served outside the API", () => {
    expect(
      [...tls, ...plain].filter((route) => !route.includes(" /v1/") && !/^GET \/([\w-]+\.\w+)?$/.test(route)),
    ).toEqual([]);
  });

  test("every route refuses a client with no token", async () => {
    for (const route of guarded) expect(await statusOf(stranger, route)).toBe(`${route} 401`);
  });

  test("every route refuses a revoked device", async () => {
    for (const route of guarded) expect(await statusOf(revoked, route)).toBe(`${route} 401`);
  });

  test("every route that changes something refuses a device with view scope", async () => {
    for (const route of guarded.filter((one) => !one.startsWith("GET")))
      expect(await statusOf(viewer, route)).toBe(`${route} 403`);
  });

  test("the owner's routes are not found, even by a device with full scope", async () => {
    for (const route of guarded.filter(isOwners)) expect(await statusOf(full, route)).toBe(`${route} 404`);
  });

  test("every route refuses the plain listener's token over TLS", async () => {
    const headers = { Authorization: `Bearer ${desk.token}` };
    for (const route of guarded) expect(await statusOf(stranger, route, headers)).toBe(`${route} 401`);
  });

  describe("on the plain listener", () => {
    test("exactly the socket's own routes are missing", async () => {
      const missing = local.filter((route) => !plain.includes(route));
      expect(missing).toEqual(local.filter((route) => SOCKET_ONLY.test(route)));
      for (const route of missing) expect(await statusOf(desk, route)).toBe(`${route} 404`);
    });

    test.each([
      ["no token", () => ({})],
      ["its own token in a cookie", () => ({ Cookie: `__Host-beckon=${desk.token}; beckon=${desk.token}` })],
      ["a phone's token", () => ({ Authorization: `Bearer ${full.token}` })],
    ])("every route refuses %s", async (_what, headers) => {
      const client = new DeskClient(desk.origin);
      for (const route of guarded) expect(await statusOf(client, route, headers())).toBe(`${route} 401`);
    });

    test("every route refuses a revoked device", async () => {
      const old = await DeskClient.paired(sandbox, "Old");
      await sandbox.json("devices", "revoke", "Old");
      for (const route of guarded) expect(await statusOf(old, route)).toBe(`${route} 401`);
    });

    test("every route that changes something refuses a device with view scope", async () => {
      const wall = await DeskClient.paired(sandbox, "Wall", { scope: "view" });
      for (const route of guarded.filter((one) => !one.startsWith("GET")))
        expect(await statusOf(wall, route)).toBe(`${route} 403`);
    });

    test.each([
      ["another site", () => ({ Origin: "https://evil.example" })],
      ["a page on another port", () => ({ Origin: "http://127.0.0.1:1" })],
      ["the phone's page", () => ({ Origin: full.origin })],
      ["a page with no origin", () => ({ Origin: "null" })],
      ["another host", () => ({ Host: `evil.example:${new URL(desk.origin).port}` })],
      ["another name for this host", () => ({ Host: `localhost:${new URL(desk.origin).port}` })],
    ])("every route and file refuses %s, even with a token", async (_who, headers) => {
      for (const route of plain) expect(await statusOf(desk, route, headers())).toBe(`${route} 403`);
    });
  });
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
const CONTROLS_OR_KEY = /[^\P{Cc}\n\t]|\p{Bidi_Control}|sk-made-up/u;

describeWith(["chromium", "tmux"], "hostile text, and a key in the environment", () => {
  const text = TEXTS.join(" ");
  let sandbox, banners, bot, started;

  beforeAll(async () => {
    sandbox = new FleetSandbox();
    sandbox.pretend();
    banners = recordBanners(sandbox);
    await sandbox.startDaemon();
    bot = new Telegram(sandbox);
    await bot.add("--details");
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
    started = await sandbox.output([sandbox.binary, "new", `--prompt=${text}`, `--name=${text}`], {
      env: { MADE_UP_KEY: KEY },
    });
  });
  // Whatever a test has done, no part of the text has run as a command, and no file holds the key.
  afterEach(async () => {
    expect(await sandbox.output(["find", `${sandbox.home}/..`, "-name", "ran"])).toBe("");
    expect((await sandbox.run(["grep", "-rl", "-D", "skip", KEY, sandbox.paths.home, sandbox.tmp])).stdout).toBe("");
  });
  afterAll(() => sandbox[Symbol.asyncDispose]());

  test("a chat message shows the text as one plain block", async () => {
    const [message] = await until("the chat message", () => bot.received.length > 0 && bot.received);
    expect(message.entities).toEqual([{ type: "pre", offset: 0, length: message.text.length }]);
    expect(message.text).not.toMatch(CONTROLS_OR_KEY);
  });

  test("a banner holds no control character or key", async () => {
    await until("the banner", () => banners().includes("Bash"));
    expect(banners()).not.toMatch(CONTROLS_OR_KEY);
  });

  test("a session started in tmux gets the text as its prompt", () => {
    expect(sandbox.startedWith(started).args[1]).toContain(TEXTS[2]);
  });

  test.each([
    "status",
    "status --json",
    "status --format tmux",
    "request a",
    "explain a",
    "events",
    "history",
    "show a",
    "review a",
    "projects",
    "usage model",
    "queue a -- TEXT",
    "search -- TEXT",
    "usage project --csv",
    "logs",
    "doctor --json",
  ])("`%s` prints no control character or key", async (command) => {
    const { stdout, stderr } = await sandbox.beckon(
      ...command.split(" ").map((word) => (word === "TEXT" ? text : word)),
    );
    expect(stdout + stderr).not.toMatch(CONTROLS_OR_KEY);
  });

  test("a CSV cell is never a formula", async () => {
    expect((await sandbox.beckon("usage", "project", "--csv")).stdout.split("\n")[1]).toStartWith(`"'=cmd`);
  });

  test("search takes SQL as words", async () => {
    expect((await sandbox.json("search", TEXTS[3])).results).toHaveLength(1);
  });

  test("the page shows markup as text in every view", async () => {
    await sandbox.beckon("queue", "a", "--", text);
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
        .locator(place === "list" ? ".list" : ".view")
        .getByText("do shell script")
        .filter({ visible: true })
        .first()
        .waitFor();
      expect(await page.locator("img[src=x], a[href='//example.com']").count()).toBe(0);
    }
    expect(problems).toEqual([]);
  });
});
