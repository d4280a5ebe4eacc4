import { mkdirSync, symlinkSync } from "node:fs";
import { openDatabase } from "../../../src/store/database";
import { StoredValue } from "../../../src/store/stored-value";
import { until } from "../../harness/wait";
import { Mac } from "../app";
import { FakeDaemon } from "./fake-daemon";

/** The app with a daemon that the test scripts, once the system has told it of its permission. */
export async function withFakeDaemon(sandbox, settings) {
  const daemon = new FakeDaemon(sandbox);
  const mac = new Mac(sandbox, settings);
  const app = await mac.launch();
  await until("the permission", () => daemon.reports.some(({ notifications }) => notifications !== "unavailable"));
  return { mac, app, daemon };
}

/** The app, left to start the real daemon or the `program` in its place. Only a new user gets the welcome. */
export async function withRealDaemon(sandbox, { program = sandbox.binary, isNewUser = false, ...settings } = {}) {
  mkdirSync(sandbox.path(".beckon/bin"), { recursive: true });
  if (!isNewUser) {
    using database = openDatabase(sandbox.paths.database);
    new StoredValue(database, "welcome-done", false).set(true);
  }
  symlinkSync(program, sandbox.path(".beckon/bin/beckon"));
  sandbox.defer(() => sandbox.beckon("stop"));
  const mac = new Mac(sandbox, settings);
  return { mac, app: await mac.launch() };
}

export function daemonPid(sandbox) {
  return until("the daemon", () =>
    sandbox.api("/v1/health").then(
      async (reply) => (await reply.json()).pid,
      () => null,
    ),
  );
}

/** Has the fake daemon show a view, and waits until the app has it, which a new label on the pill tells. */
export async function showAndWait(mac, daemon, changes) {
  const label = crypto.randomUUID();
  daemon.show({ pill: { icon: "idle", text: "", label }, ...changes });
  await until("the new view", () => mac.events("label").at(-1).label === label);
}

export async function openPrompt(mac, daemon) {
  const before = mac.events("prompt").length;
  const rows = [{ title: "Reply…", action: "send:one", prompt: { title: "Reply to shop", button: "Send" } }];
  await showAndWait(mac, daemon, { rows });
  await mac.openMenu();
  await mac.choose("Reply…");
  return until("the prompt", () => mac.events("prompt")[before]);
}

/** Ways to leave the app's run loop in each of its modes. */
export const OPENERS = { nothing() {}, "the menu": (mac) => mac.openMenu(), "a prompt": openPrompt };
