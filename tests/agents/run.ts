import { expect } from "bun:test";
import { existsSync } from "node:fs";
import { Sandbox } from "../harness/sandbox";
import { Tmux } from "../harness/tmux";
import { until } from "../harness/wait";
import { Cli } from "./cli";

const HOLD_MS = 150;
const START_MS = 90_000;

export async function workbench(sandbox) {
  const tmux = new Tmux(sandbox);
  await tmux.open("new-session", "-x", "110", "-y", "50", "sleep", "900");
  // Codex's daemon outlives its terminals.
  sandbox.defer(async () => {
    const pids = ["daemon", "daemon-updater"].flatMap(
      (name) => JSON.parse(sandbox.read(`.codex/app-server-daemon/${name}.pid`) || "{}").pid ?? [],
    );
    for (const pid of pids)
      if ((await sandbox.run(["ps", "-ww", "-o", "args=", "-p", String(pid)])).stdout.includes(sandbox.home))
        process.kill(pid, "SIGKILL");
  });
  return tmux;
}

export async function started(cli, args) {
  await cli.launch(args);
  await cli.kind.greet?.(cli);
  await cli.takesKeysAt(cli.kind.ready, START_MS);
  return cli;
}

/** One real agent, watched by the compiled daemon. */
export class Run {
  sandbox = new Sandbox();
  /** Each state that was reached, for a recording. */
  marks = [];
  #past = new Set();

  constructor(kind) {
    this.kind = kind;
  }

  async prepare(env) {
    this.cli = new Cli(this.sandbox, await workbench(this.sandbox), this.kind);
    await this.sandbox.output([this.sandbox.binary, "setup", this.kind.name], { env });
    this.daemon = await this.sandbox.startDaemon();
  }

  async launch(args) {
    for (const { id } of await this.sandbox.sessions()) this.#past.add(id);
    this.id = undefined;
    await started(this.cli, args);
  }

  /** Starts the agent again, at a time when there is no daemon to ask. */
  async relaunch() {
    await this.cli.tmux.run("kill-pane", "-t", this.cli.pane.id);
    await started(this.cli);
  }

  async session() {
    const found = (await this.sandbox.sessions()).find(({ id }) => (this.id ? id === this.id : !this.#past.has(id)));
    this.id = found?.id;
    return found;
  }

  /** `byProcess` means that only the process table shows the state, and a recording does not hold that table. */
  async reach(state, expected = {}, { byProcess = false } = {}) {
    const { can = [], ...fields } = expected;
    const explain = async () =>
      `${state} ${JSON.stringify(expected)}\n${this.id && (await this.sandbox.beckon("explain", this.id)).stdout}\n${await this.cli.screen().catch(String)}\n${this.sandbox.read(`${this.sandbox.tmp}/daemon.log`)}`;
    const session = await until(explain, async () => {
      const now = await this.session();
      return (
        now && Bun.deepMatch({ state, ...fields }, now) && can.every((ability) => now.can.includes(ability)) && now
      );
    });
    // A state has to last, and a recorder needs a moment to see what Beckon saw.
    await Bun.sleep(HOLD_MS);
    expect((await this.session()).state).toBe(state);
    if (!byProcess) this.marks.push({ at: Date.now(), kind: "truth", id: this.id, expected: { state, ...fields } });
    return session;
  }

  async type(prompt, replies) {
    this.cli.model.script(prompt, replies);
    await this.cli.enter(prompt);
  }

  async send(prompt, replies) {
    this.cli.model.script(prompt, replies);
    await this.beckon("send", prompt);
  }

  async beckon(command, ...args) {
    const { code, stdout, stderr } = await this.sandbox.beckon(command, "--json", "--", this.id, ...args);
    if (code !== 0)
      throw new Error(
        `${command}: ${stderr}${await this.cli.screen()}\n${(await this.sandbox.beckon("explain", this.id)).stdout}`,
      );
    return JSON.parse(stdout);
  }

  hears(text) {
    const { heard } = this.cli.model;
    return until(
      async () => `the model to hear ${text}: ${heard.at(-1)}\n${await this.cli.screen()}`,
      () => heard.some((message) => message.includes(text)),
    );
  }

  made(name) {
    return existsSync(this.sandbox.path("shop", name));
  }

  [Symbol.asyncDispose]() {
    return this.sandbox[Symbol.asyncDispose]();
  }
}
