import { mkdirSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { ICONS } from "../../../src/api/menu/icons";
import { until } from "../../harness/wait";

/** Nothing fetches this address: the fake web view only notes it. */
export const PAGE = "http://127.0.0.1:7465/";

const EMPTY_VIEW = {
  pill: { state: "idle", icon: "idle", text: "", label: "Nothing needs you." },
  icons: ICONS,
  rows: [{ title: "No sessions" }],
  notifications: [],
  categories: [],
  hotkeys: [],
};

/** Serves the view that a test chooses, and keeps what the app posts. It answers a poll only when told to. */
export class FakeDaemon {
  reports = [];
  actions = [];
  /** How many polls it has answered. */
  answers = 0;
  givesLinks = true;
  #links = 0;
  #socket;
  #server;
  #view = { ...EMPTY_VIEW, version: "0" };
  #changed = Promise.withResolvers();

  constructor(sandbox) {
    this.#socket = sandbox.paths.socket;
    mkdirSync(dirname(this.#socket), { recursive: true });
    this.start();
    sandbox.defer(() => this.stop());
  }

  start() {
    this.#server = Bun.serve({ unix: this.#socket, idleTimeout: 0, fetch: (request) => this.#answer(request) });
  }

  stop() {
    void this.#server.stop(true);
    rmSync(this.#socket, { force: true });
  }

  /** With no changes, it stands for the answer that the real daemon gives every 10 seconds. */
  show(changes = {}) {
    this.#view = { ...this.#view, ...changes, version: String(Number(this.#view.version) + 1) };
    this.#changed.resolve();
    this.#changed = Promise.withResolvers();
  }

  /** Waits until the latest report has these fields, and gives it. */
  hears(fields) {
    const matches = (report) => Object.entries(fields).every(([key, value]) => Bun.deepEquals(report[key], value));
    return until(
      () => `${JSON.stringify(fields)} in ${JSON.stringify(this.#latest())}`,
      () => this.#latest() && matches(this.#latest()) && this.#latest(),
    );
  }

  /** Gives the actions, once there are that many. */
  receives(count) {
    return until(`${count} actions`, () => this.actions.length >= count && this.actions);
  }

  /** Reports can overtake each other. */
  #latest() {
    const ofNewest = this.reports.filter(({ pid }) => pid === this.reports.at(-1).pid);
    return ofNewest.sort((a, b) => a.sequence - b.sequence).at(-1);
  }

  async #answer(request) {
    const { pathname, searchParams } = new URL(request.url);
    if (pathname === "/v1/menu/panel") {
      const url = [`${PAGE}#pair=${++this.#links}`, "panel=1", (await request.json()).place].filter(Boolean).join("&");
      return Response.json({ url }, { status: this.givesLinks ? 200 : 500 });
    }
    if (request.method === "POST") {
      (pathname === "/v1/menu/presence" ? this.reports : this.actions).push(await request.json());
      return Response.json({});
    }
    if (searchParams.get("after") === this.#view.version) await this.#changed.promise;
    this.answers += 1;
    return Response.json(this.#view);
  }
}

export function notification(id, fields = {}) {
  return { id, title: "shop", body: "npm test", sound: false, category: "", action: `banner:${id}`, ...fields };
}
