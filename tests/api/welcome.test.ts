import { Database } from "bun:sqlite";
import { expect, test } from "bun:test";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { openDatabase } from "../../src/store/database";
import { Ledger } from "../../src/store/ledger";
import { Responders } from "../../src/watch/responders";
import { PracticeRequests } from "../../src/welcome/practice";
import { ROOT, Sandbox } from "../harness/sandbox";
import { until } from "../harness/wait";

const welcomeOf = async (sandbox) => (await sandbox.api("/v1/welcome")).json();

function tracesIn({ paths }) {
  using database = new Database(paths.database, { readonly: true });
  return ["sessions", "events", "trail", "stretches", "outbox"].flatMap((table) =>
    database.query(`SELECT * FROM ${table}`).all(),
  );
}

test("the first run stays open across a restart until it is done", async () => {
  await using sandbox = new Sandbox();
  const daemon = await sandbox.startDaemon();
  daemon.kill();
  await daemon.exited;
  await sandbox.startDaemon();
  expect(await welcomeOf(sandbox)).toMatchObject({ done: false, practice: null });
  expect((await sandbox.post("/v1/welcome", { done: true })).done).toBe(true);
  expect((await sandbox.json("welcome")).url).toEndWith("&view=welcome");
});

test("someone who upgrades from 0.1.0 has no first run", async () => {
  await using sandbox = new Sandbox();
  mkdirSync(sandbox.paths.home);
  const data = join(ROOT, "tests/compat/data/0.1.0.tar.gz");
  await sandbox.output(["tar", "-xzf", data, "--no-same-owner", "-C", sandbox.paths.home]);
  await sandbox.startDaemon();
  expect((await welcomeOf(sandbox)).done).toBe(true);
});

test.skipIf(process.platform !== "linux")(
  "a practice request alerts through a snooze and tells no channel, opens on a click, and leaves nothing",
  async () => {
    await using sandbox = new Sandbox({ mac: false });
    sandbox.write(sandbox.paths.config, { channels: { delay: 0 } });
    sandbox.program(
      "notify-send",
      `[ "$1" != --version ] || exec echo notify-send 0.8.1
       echo "$@" >~/banner; until [ -e ~/click ]; do sleep 0.05; done; echo default`,
    );
    sandbox.program("xdg-open", 'cp "$1" ~/opened');
    await sandbox.startDaemon();
    await sandbox.json("channels", "add", "command", sandbox.program("tell", "touch ~/told"));
    await sandbox.json("snooze");

    const { practice } = await sandbox.json("welcome", "--practice");
    await until("the alert", async () => (await welcomeOf(sandbox)).practice.notified);
    expect(sandbox.read("banner")).toMatch(/approve.*Practice needs approval/s);
    sandbox.write("click", "");
    await until("the page", () => sandbox.read("opened").includes(`request=${encodeURIComponent(practice.request)}`));
    expect((await sandbox.json("deny", "practice", "Not", "now")).note).toBeNull();
    expect((await welcomeOf(sandbox)).practice).toMatchObject({ request: null, clicked: true, decision: "deny" });
    expect((await sandbox.json("status")).sessions).toEqual([]);
    await until("its traces to go", () => tracesIn(sandbox).length === 0);
    expect(await Bun.file(sandbox.path("told")).exists()).toBe(false);
  },
);

test("a new practice request replaces the last, and a crash leaves neither", async () => {
  await using sandbox = new Sandbox();
  const daemon = await sandbox.startDaemon();
  await sandbox.post("/v1/practice");
  const { practice } = await sandbox.post("/v1/practice");
  expect((await sandbox.json("status")).sessions.map(({ id }) => id)).toEqual([practice.session]);
  daemon.kill("SIGKILL");
  await daemon.exited;
  await sandbox.startDaemon();
  expect(tracesIn(sandbox)).toEqual([]);
});

test("a practice request that is ignored expires", async () => {
  using database = openDatabase(":memory:");
  const ledger = new Ledger(database);
  const actionContext = { ledger, responders: new Responders(ledger) };
  const practice = new PracticeRequests({ database, actionContext, expiryMs: 5 });
  practice.start();
  await until("its end", () => ledger.size === 0);
  expect(practice.current()).toMatchObject({ request: null, decision: null });
  practice.stop();
});
