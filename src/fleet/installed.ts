import { AGENTS } from "../agents";
import type { Agent } from "../agents/agent";
import { Failure } from "../system/errors";
import { askLoginShell, type ShellView } from "../system/login-shell";
import type { Environment } from "../system/paths";
import { findProgram } from "../system/run";

const TIMES = {
  /** The login shell may take this long to answer. */
  limitMs: 10_000,
  /** `names` waits this long for the shell. */
  listMs: 2_000,
  /** `names` reuses the shell's answer for this long. */
  freshMs: 60_000,
};

/**
 * Finds agents' programs. A command brings its own PATH, in `callerEnv`. The menu and the page have only the service's
 * PATH, which lacks what the shell's start-up files add, so for them the login shell is asked too.
 */
export class InstalledAgents {
  readonly #env: Environment;
  readonly #times: typeof TIMES;
  #shellView: ShellView | null = null;
  #askedAt = -Infinity;
  #asking: Promise<void> | undefined;

  constructor(env: Environment, times = TIMES) {
    this.#env = env;
    this.#times = times;
  }

  /** Lists the installed agents. If the login shell is slow, what it finds appears in the next call's list. */
  async names(): Promise<string[]> {
    const { listMs, freshMs } = this.#times;
    if (Date.now() - this.#askedAt > freshMs) await Promise.race([this.#askShell(), Bun.sleep(listMs)]);
    return AGENTS.filter((agent) => this.#find(agent)).map(({ name }) => name);
  }

  async firstOf(agents: Agent[], callerEnv?: Environment): Promise<Agent | undefined> {
    if (!callerEnv && agents[0] && !this.#find(agents[0])) await this.#askShell();
    return agents.find((agent) => this.#find(agent, callerEnv));
  }

  /** Returns the path of the agent's program, and throws if the agent is not installed. */
  async programOf(agent: Agent, callerEnv?: Environment): Promise<string> {
    const found = (await this.firstOf([agent], callerEnv)) && this.#find(agent, callerEnv);
    if (found) return found;
    const doubt = callerEnv || this.#shellView ? "" : " Your login shell did not say what it finds.";
    throw new Failure(
      "unable",
      `${agent.label} is not installed: there is no \`${agent.program}\` on the PATH.${doubt}`,
    );
  }

  #find({ program }: Agent, callerEnv?: Environment): string | null {
    const found = findProgram(program, callerEnv ?? this.#env);
    if (found || callerEnv || !this.#shellView) return found;
    const alias = this.#shellView.aliases.get(program);
    return (alias && Bun.which(alias)) || findProgram(program, { ...this.#env, PATH: this.#shellView.path });
  }

  #askShell(): Promise<void> {
    const programs = AGENTS.map(({ program }) => program);
    this.#asking ??= askLoginShell(this.#env, programs, this.#times.limitMs).then((view) => {
      this.#shellView = view ?? this.#shellView;
      this.#askedAt = Date.now();
      this.#asking = undefined;
    });
    return this.#asking;
  }
}
