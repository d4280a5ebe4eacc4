// The fleet starts, reopens, forks and ends sessions for the user. `Fleet` checks what was asked for: the folder
// (projects.ts, worktrees.ts), the agent (installed.ts), its mode (choices.ts) and any earlier session (past.ts). Then
// launch.ts opens a tab that runs launch-script.ts, and waits for the agent to report its session.
// The other files act on sessions that exist: queue.ts holds their next prompts, kill.ts ends one, and restore.ts
// remembers those that went down with the computer.
import type { Database } from "bun:sqlite";
import type { ActionContext } from "../actions/context";
import { focusSession } from "../actions/focus";
import { asName } from "../actions/organise";
import { asPlainWords, withoutMentions } from "../actions/plain-words";
import { checkedReply } from "../actions/send";
import { AGENTS, agentCalled, noSuchAgent } from "../agents";
import type { Agent } from "../agents/agent";
import type { StartChoices, Started } from "../core/model/fleet";
import { ownId } from "../core/model/session";
import { oneLine } from "../core/text";
import { StoredValue } from "../store/stored-value";
import type { Config } from "../system/config";
import { Failure } from "../system/errors";
import type { Paths } from "../system/paths";
import { realFolder } from "../system/project-folders";
import { agentChoices, byLastUse, modeArguments } from "./choices";
import { InstalledAgents } from "./installed";
import { type Caller, Launcher } from "./launch";
import { findAnywhere } from "./past";
import { Projects } from "./projects";
import { Queues } from "./queue";
import { Worktrees } from "./worktrees";

/** Whoever asks for a session to be opened. */
export interface Asker {
  caller?: Caller;
  /** The asker is a paired device or an agent, and so may start sessions only in known folders. */
  confined?: boolean;
}

export interface NewSession extends Asker {
  /** An agent wrote the prompt. */
  byAgent?: boolean;
  cwd: string;
  agent?: string;
  prompt?: string;
  model?: string;
  /** A permission mode, by the agent's own name for it. */
  mode?: string;
  name?: string;
  group?: string;
  worktree?: string;
}

/** Starts, reopens and branches sessions. */
export class Fleet {
  readonly projects: Projects;
  readonly worktrees: Worktrees;
  readonly queues: Queues;
  readonly installed = new InstalledAgents(process.env);
  readonly #context: ActionContext;
  readonly #paths: Paths;
  readonly #launcher: Launcher;
  readonly #reopening = new Map<string, Promise<Started>>();

  constructor(context: ActionContext, database: Database, paths: Paths, config: () => Config) {
    this.#context = context;
    this.#paths = paths;
    this.#launcher = new Launcher(context, paths, this.installed);
    this.projects = new Projects(context.ledger, paths, new StoredValue(database, "pinned-projects", []), config);
    this.worktrees = new Worktrees(context.ledger, new StoredValue(database, "worktrees", []));
    this.queues = new Queues(context);
  }

  async choices(): Promise<StartChoices> {
    const [projects, installed] = await Promise.all([this.projects.list(), this.installed.names()]);
    return { projects, ...agentChoices(installed, this.#context.ledger.list({ ended: true })) };
  }

  async start({ caller, model, mode, name, group, ...wanted }: NewSession): Promise<Started> {
    if (mode !== undefined && wanted.byAgent)
      throw new Failure("forbidden", "An agent cannot choose the permission mode of a session.");
    const folder = await this.#allowedFolder(wanted.cwd, wanted);
    const agent = await this.#chooseAgent(wanted.agent, caller);
    const inMode = modeArguments(agent, mode);
    await this.installed.programOf(agent, caller?.env);
    const prompt = wanted.prompt === undefined ? undefined : promptArgument(wanted.prompt, agent, wanted.byAgent);
    const cwd = wanted.worktree === undefined ? folder : await this.worktrees.make(folder, wanted.worktree);
    const details = { alias: name && asName(name), group: group && asName(group) };
    return this.#launcher.launch({
      agent,
      args: [...inMode, ...agent.start({ prompt, model })],
      cwd,
      caller,
      details,
      prompted: Boolean(prompt),
    });
  }

  /** Reopens a session that has ended. If the session is still running, it is focused instead. */
  async resume(query: string, asker: Asker): Promise<Started> {
    const { ledger } = this.#context;
    const { id, agent, cwd, details: source } = findAnywhere(ledger, this.#paths, query);
    const session = ledger.get(id);
    if (session && session.state !== "ended") {
      const { terminals, hint } = await focusSession(this.#context, session);
      return {
        session: id,
        cwd,
        terminal: terminals[0] ?? "",
        attach: null,
        note: `It is still running. ${hint ?? ""}`.trim(),
      };
    }
    const args = agent.resume(ownId({ id, details: source }));
    const folder = await this.#allowedFolder(cwd, asker);
    // A second tap must not open the session twice.
    const opening =
      this.#reopening.get(id) ??
      this.#launcher
        .launch({ agent, args, cwd: folder, caller: asker.caller, expected: id, source })
        .finally(() => this.#reopening.delete(id));
    this.#reopening.set(id, opening);
    return opening;
  }

  async fork(query: string, { name, ...asker }: Asker & { name?: string }): Promise<Started> {
    const { id, agent, cwd, details: source } = findAnywhere(this.#context.ledger, this.#paths, query);
    const args = agent.fork?.(ownId({ id, details: source }));
    if (!args) throw new Failure("unable", `${agent.label} cannot fork a session.`);
    const details = { alias: name && asName(name), group: this.#context.ledger.get(id)?.details.group };
    return this.#launcher.launch({
      agent,
      args,
      cwd: await this.#allowedFolder(cwd, asker),
      caller: asker.caller,
      details,
      source,
    });
  }

  async #allowedFolder(path: string, { confined }: Asker): Promise<string> {
    const folder = await realFolder(path);
    if (confined && !(folder && (await this.projects.allows(folder))))
      throw new Failure(
        "forbidden",
        "A device or an agent can start sessions only in the listed projects, or under projects.roots.",
      );
    if (!folder) throw new Failure("not_found", `There is no folder ${oneLine(path, 200)}.`);
    return folder;
  }

  /** With no name given, this picks the installed agent that was used last, or else the first that is installed. */
  async #chooseAgent(name: string | undefined, caller: Caller | undefined): Promise<Agent> {
    if (name !== undefined) {
      const named = agentCalled(name);
      if (!named) throw new Failure("bad_request", noSuchAgent(name));
      return named;
    }
    const agent = await this.installed.firstOf(byLastUse(this.#context.ledger.list({ ended: true })), caller?.env);
    if (agent) return agent;
    const names = AGENTS.map((known) => known.name).join(", ");
    throw new Failure("unable", `No agent is installed. Beckon can start ${names}.`);
  }
}

/** Turns the first prompt into an argument that the agent can read only as a prompt. */
function promptArgument(text: string, agent: Agent, byAgent = false): string {
  const checked = checkedReply(text);
  const plain = asPlainWords(byAgent ? withoutMentions(checked, agent) : checked);
  // A single word could be taken for a subcommand or a flag, even after `--`, so it gets a space at its end.
  return /^[\w-]+$/.test(plain) ? `${plain} ` : plain;
}
