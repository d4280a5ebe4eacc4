import { expect } from "bun:test";
import { Cli } from "../../agents/cli";
import { VARIANTS } from "../../agents/clis";
import { Run, started } from "../../agents/run";
import { until } from "../../harness/wait";
import { STEPS } from "./steps";

/** This is longer than an alert's delay, so that a wrong state or a spare alert has time to show. */
const HOLD_MS = 700;
const BYSTANDER = { prompt: "I am the bystander", reply: "Standing by." };

const HABITS = {
  claude: {
    delegate: (prompt) => ["Agent", { description: "Errand", prompt, subagent_type: "general-purpose" }],
    wakesParent: true,
    list: { screen: /describe a task/i, back: "Enter" },
    prepare(cli) {
      const { sandbox, kind } = cli;
      sandbox.defer(() => sandbox.run([kind.command([])[0], "daemon", "stop", "--any"], { env: kind.env(cli) }));
    },
    modelMenu: /Select model/,
  },
  codex: {
    delegate: (message) => ["multi_agent_v1.spawn_agent", { message }],
    modelMenu: /Select Model/,
    list: { screen: /command center/i, back: "Escape" },
    // Finished subagents count towards Codex's limit of six.
    prepare: ({ sandbox }) =>
      sandbox.write(".codex/config.toml", `${sandbox.read(".codex/config.toml")}[agents]\nmax_threads = 200\n`),
  },
};

HABITS["codex-no-daemon"] = { ...HABITS.codex, list: null };

function seeded(seed) {
  let draws = 0;
  return () => Bun.hash.xxHash32(`${seed} ${draws++}`) / 2 ** 32;
}

/** Takes a real agent through random steps, beside a second conversation that nothing may reach. */
export class Walk {
  phase = "resting";
  state = "done";
  number = 0;
  /** Each step's name, and how long after the screen Beckon agreed. */
  taken = [];
  #alerts = 2;
  #misdirected = [];

  constructor(variant, seed) {
    this.kind = VARIANTS[variant];
    this.habits = HABITS[variant];
    this.run = new Run(this.kind);
    this.random = seeded(seed);
  }

  get cli() {
    return this.run.cli;
  }

  async start() {
    const { run, kind } = this;
    await run.prepare();
    const { sandbox, tmux, model } = this.cli;
    this.habits.prepare(this.cli);
    const bystander = await started(new Cli(sandbox, tmux, kind, model));
    model.script(BYSTANDER.prompt, [{ text: BYSTANDER.reply }]);
    await bystander.enter(BYSTANDER.prompt);
    await until("the bystander's alert", async () => (await sandbox.events("alert")).length === 1);
    await run.launch();
    await this.type(this.newTask());
    await this.#check({ lastReply: this.reply });
  }

  /** Scripts the model for a new prompt, and gives the prompt. */
  newTask({ held = false, call } = {}) {
    const [prompt, reply] = [`Task ${this.number} please`, `Reply ${this.number} here.`];
    Object.assign(this, { prompt, reply, gate: Promise.withResolvers() });
    const replies = [...(call ? [{ calls: [call] }] : []), { text: reply, until: held ? this.gate.promise : null }];
    const watched = (answer) => (request) => {
      if (JSON.stringify(request).includes(BYSTANDER.prompt)) this.#misdirected.push(prompt);
      return answer;
    };
    this.cli.model.script(prompt, replies.map(watched));
    return prompt;
  }

  type(prompt) {
    return this.cli.enter(prompt);
  }

  /** Gives a prompt in the terminal or through Beckon. */
  prompted(prompt) {
    return this.random() < 0.5 ? this.type(prompt) : this.run.beckon("send", prompt);
  }

  async step() {
    this.number += 1;
    const [name, { take }] = this.#pick();
    try {
      const { screen, afterwards, alert, phase = this.phase, state = this.state, ...expected } = await take(this);
      if (screen) await this.cli.shows(screen);
      Object.assign(this, { phase, state });
      if (alert) this.#alerts += 1;
      this.taken.push({ name, ms: await this.#check(expected) });
      await afterwards?.();
    } catch (cause) {
      const last = [...this.taken.slice(-6).map((step) => step.name), name].join(", ");
      const explained = (await this.run.sandbox.beckon("explain", this.run.id)).stdout;
      throw new Error(`Step ${this.number} failed, after: ${last}\n${await this.cli.screen()}\n${explained}`, {
        cause,
      });
    }
  }

  #pick() {
    const open = Object.entries(STEPS).filter(
      ([, { from, needs }]) => from.includes(this.phase) && (!needs || this.habits[needs]),
    );
    let left = this.random() * open.reduce((sum, [, { weight = 1 }]) => sum + weight, 0);
    return open.find(([, { weight = 1 }]) => {
      left -= weight;
      return left < 0;
    });
  }

  async #check({ orSeen, ...fields }) {
    const { run } = this;
    const shownAt = performance.now();
    const states = orSeen ? [this.state, "idle"] : [this.state];
    const agrees = async () => {
      const session = await run.session();
      return session && states.includes(session.state) && Bun.deepMatch(fields, session) && session;
    };
    await until(`the state ${this.state}`, agrees);
    const ms = Math.round(performance.now() - shownAt);
    const alerts = async () => (await run.sandbox.events("alert")).length;
    await until(`alert ${this.#alerts}`, async () => (await alerts()) >= this.#alerts);
    await Bun.sleep(HOLD_MS);

    this.state = (await run.session()).state;
    expect(this.state).toBeOneOf(states);
    expect(await alerts()).toBe(this.#alerts);
    expect(this.#misdirected).toEqual([]);
    const others = (await run.sandbox.sessions()).filter(({ id, state }) => id !== run.id && state !== "ended");
    expect(others).toMatchObject([{ state: "done", lastReply: BYSTANDER.reply }]);
    return ms;
  }

  [Symbol.asyncDispose]() {
    return this.run[Symbol.asyncDispose]();
  }
}
