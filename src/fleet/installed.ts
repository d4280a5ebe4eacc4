import { AGENTS } from "../agents";
import type { Agent } from "../agents/agent";
import { Failure } from "../system/errors";
import { askLoginShell, type ShellView } from "../system/login-shell";
import type { Environment } from "../system/paths";
import { findProgram } from "../system/run";

/** How long the shell may take, how long a list waits for it, and how long its answer serves for lists. */
const TIMES = { limitMs: 10_000, listMs: 2_000, freshMs: 60_000 };

/**
 * Finds agents' programs. A command brings its own PATH. The menu and the page have only the service's, which lacks
 * what the shell's start-up files add, so the login shell is asked too.
 */
export class Installed {
  readonly #env: Environment;
  readonly #times: typeof TIMES;
  #view: ShellView | null = null;
  #askedAt = -Infinity;
  #asking: Promise<void> | undefined;

  constructor(env: Environment, times = TIMES) {
    this.#env = env;
    this.#times = times;
  }

  /** What a slow shell finds is in the next list. */
  async names(): Promise<string[]> {
    const { listMs, freshMs } = this.#times;
    if (Date.now() - this.#askedAt > freshMs) await Promise.race([this.#ask(), Bun.sleep(listMs)]);
    return AGENTS.filter((agent) => this.#find(agent)).map(({ name }) => name);
  }

  async firstOf(agents: Agent[], callers?: Environment): Promise<Agent | undefined> {
    if (!callers && agents[0] && !this.#find(agents[0])) await this.#ask();
    return agents.find((agent) => this.#find(agent, callers));
  }

  /** Throws unless the agent is installed. */
  async programOf(agent: Agent, callers?: Environment): Promise<string> {
    const found = (await this.firstOf([agent], callers)) && this.#find(agent, callers);
    if (found) return found;
    const doubt = callers || this.#view ? "" : " Your login shell did not say what it finds.";
    throw new Failure(
      "unable",
      `${agent.label} is not installed: there is no \`${agent.program}\` on the PATH.${doubt}`,
    );
  }

  #find({ program }: Agent, callers?: Environment): string | null {
    const found = findProgram(program, callers ?? this.#env);
    if (found || callers || !this.#view) return found;
    const alias = this.#view.aliases.get(program);
    return (alias && Bun.which(alias)) || findProgram(program, { ...this.#env, PATH: this.#view.path });
  }

  #ask(): Promise<void> {
    const programs = AGENTS.map(({ program }) => program);
    this.#asking ??= askLoginShell(this.#env, programs, this.#times.limitMs).then((view) => {
      [this.#view, this.#askedAt, this.#asking] = [view ?? this.#view, Date.now(), undefined];
    });
    return this.#asking;
  }
}
