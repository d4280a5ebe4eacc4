import { expect } from "bun:test";
import { Client } from "../../../src/cli/client";
import { Sandbox } from "../../harness/sandbox";
import { Tmux } from "../../harness/tmux";
import { until } from "../../harness/wait";
import { ClaudeCode, READY } from "./claude-code";

/** This is longer than a flicker and an alert's delay together, so that a wrong state or alert has time to show. */
const HOLD_MS = 1_200;

/** One scenario against the real Claude Code, with the compiled daemon watching. */
export class LiveRun {
  sandbox = new Sandbox();
  /** What the driver did and what the screen showed, in order. */
  marks = [];
  /** For each state reached, this holds how long Beckon's event came after the screen showed it. */
  delays = [];
  expectedAlerts = 0;
  #heard = [];
  #seenIds = new Set();

  async start() {
    const tmux = new Tmux(this.sandbox);
    await tmux.open("new-session", "-x", "110", "-y", "50", "sleep", "900");
    this.claude = new ClaudeCode(this.sandbox, tmux);
    await this.sandbox.output([this.sandbox.binary, "setup", "claude"]);
    await this.sandbox.startDaemon();
    this.#listen().catch(() => {});
  }

  async #listen() {
    for await (const event of new Client(this.sandbox.paths).events(new URLSearchParams({ since: "0" }))) {
      this.#heard.push({ ...event, heardAt: Date.now() });
    }
  }

  /** Does something that may change the state. Until the next `reach`, the truth is unknown. */
  async act(action) {
    this.marks.push({ at: Date.now(), kind: "act" });
    await action();
  }

  async launch(args, env, { newSession = true } = {}) {
    await this.act(() => this.claude.launch(args, env));
    await this.reach("idle", READY, { newSession });
  }

  press(key) {
    return this.act(() => this.claude.press(key));
  }

  async enter(text) {
    await this.claude.type(text);
    await this.press("Enter");
  }

  prompt(text, replies) {
    this.claude.model.script(text, replies);
    return this.enter(text);
  }

  /** Holds a reply of the model's back until the scenario opens it. */
  gate() {
    const { promise, resolve } = Promise.withResolvers();
    return { promise, open: () => this.act(resolve) };
  }

  finishJob() {
    return this.act(() => this.claude.finishJob());
  }

  async reach(state, screen, expected = {}) {
    await this.claude.shows(screen);
    await this.#agree(state, expected);
  }

  async exits(expected = {}) {
    const { pid } = this.claude.pane;
    const state = async () => (await this.sandbox.run(["ps", "-o", "stat=", "-p", String(pid)])).stdout.trim();
    await until("the agent to exit", async () => /^$|^Z/.test(await state()));
    this.marks.push({ at: Date.now(), kind: "exit", pid });
    await this.#agree("ended", expected);
  }

  async #agree(state, { newSession, ...expected }) {
    const at = Date.now();
    if (newSession) {
      const fresh = await until("a new session", async () =>
        (await this.sandbox.sessions()).find(({ id }) => !this.#seenIds.has(id)),
      );
      this.id = fresh.id;
      this.#seenIds.add(fresh.id);
    }
    this.marks.push({ at, kind: "truth", id: this.id, state, ...expected });
    if (expected.alert) this.expectedAlerts += 1;
    this.expected = { ...expected.session, state };
    const agrees = async () => Bun.deepMatch(this.expected, await this.#session());
    await until(() => this.#explain(JSON.stringify(this.expected)), agrees);
    await until(
      () => this.#explain("an alert"),
      () => this.#alerts() >= this.expectedAlerts,
    );
    await this.linger(HOLD_MS);
    const change = this.#heard.findLast((event) => event.type === "state" && event.session === this.id);
    this.delays.push({ state, ms: Math.max(0, change.heardAt - at) });
  }

  /** Lets time pass, in which nothing may change. */
  async linger(ms) {
    await Bun.sleep(ms);
    const context = await this.#explain("nothing to change");
    expect(await this.#session(), context).toMatchObject(this.expected);
    expect(this.#alerts(), context).toBe(this.expectedAlerts);
    const others = (await this.sandbox.sessions()).filter(({ id, state }) => id !== this.id && state !== "ended");
    expect(others).toEqual([]);
  }

  #alerts() {
    return this.#heard.filter(({ type }) => type === "alert").length;
  }

  async #session() {
    return (await this.sandbox.sessions()).find(({ id }) => id === this.id);
  }

  async #explain(what) {
    return `${what}\n${(await this.sandbox.beckon("explain", this.id)).stdout}`;
  }

  [Symbol.asyncDispose]() {
    return this.sandbox[Symbol.asyncDispose]();
  }
}
