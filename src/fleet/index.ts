import type { Database } from "bun:sqlite";
import type { ActionContext } from "../actions/context";
import { focusSession } from "../actions/focus";
import { asName } from "../actions/organise";
import { asPlainWords, withoutMentions } from "../actions/plain-words";
import { checkedReply } from "../actions/send";
import { AGENTS, agentCalled, agentNamed, noSuchAgent } from "../agents";
import type { Agent } from "../agents/agent";
import type { Started } from "../core/model/fleet";
import { ownId } from "../core/model/session";
import { byCode, oneLine } from "../core/text";
import { StoredValue } from "../store/stored-value";
import type { Config } from "../system/config";
import { Failure } from "../system/errors";
import type { Paths } from "../system/paths";
import { realFolder } from "../system/project-folders";
import { Installed } from "./installed";
import { type Caller, Launcher } from "./launch";
import { findAnywhere } from "./past";
import { Projects } from "./projects";
import { Queues } from "./queue";
import { Worktrees } from "./worktrees";

export interface Asker {
  caller?: Caller;
  /** A paired device or an agent, which may start only in known folders. */
  confined?: boolean;
}

export interface NewSession extends Asker {
  /** An agent wrote the prompt. */
  byAgent?: boolean;
  cwd: string;
  agent?: string;
  prompt?: string;
  model?: string;
  name?: string;
  group?: string;
  worktree?: string;
}

/** Starts, reopens and branches sessions. */
export class Fleet {
  readonly projects: Projects;
  readonly worktrees: Worktrees;
  readonly queues: Queues;
  readonly installed = new Installed(process.env);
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

  async start({ caller, model, name, group, ...wanted }: NewSession): Promise<Started> {
    const folder = await this.#folder(wanted.cwd, wanted);
    const agent = await this.#agent(wanted.agent, caller);
    await this.installed.programOf(agent, caller?.env);
    const words = wanted.prompt === undefined ? undefined : checkedReply(wanted.prompt);
    // One word could be taken for a subcommand or a flag, even after `--`.
    const prompt =
      words && asPlainWords(wanted.byAgent ? withoutMentions(words, agent) : words).replace(/^[\w-]+$/, "$& ");
    const cwd = wanted.worktree === undefined ? folder : await this.worktrees.make(folder, wanted.worktree);
    const details = { alias: name && asName(name), group: group && asName(group) };
    return this.#launcher.launch({
      agent,
      args: agent.start({ prompt, model }),
      cwd,
      caller,
      details,
      prompted: Boolean(prompt),
    });
  }

  /** A live session is focused instead. */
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
    const folder = await this.#folder(cwd, asker);
    // A second tap must not open it twice.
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
      cwd: await this.#folder(cwd, asker),
      caller: asker.caller,
      details,
      source,
    });
  }

  async #folder(path: string, { confined }: Asker): Promise<string> {
    const folder = await realFolder(path);
    if (confined && !(folder && (await this.projects.allows(folder))))
      throw new Failure(
        "forbidden",
        "A device or an agent can start sessions only in the listed projects, or under projects.roots.",
      );
    if (!folder) throw new Failure("not_found", `There is no folder ${oneLine(path, 200)}.`);
    return folder;
  }

  /** With no name, the one that was used last, or else the first that is installed. */
  async #agent(name: string | undefined, caller: Caller | undefined): Promise<Agent> {
    const used = this.#context.ledger.list({ ended: true }).sort((a, b) => byCode(b.since, a.since));
    const candidates = [...new Set([...used.flatMap(({ agent }) => agentNamed(agent) ?? []), ...AGENTS])];
    const agent = name === undefined ? await this.installed.firstOf(candidates, caller?.env) : agentCalled(name);
    if (agent) return agent;
    const names = AGENTS.map((known) => known.name).join(", ");
    throw name === undefined
      ? new Failure("unable", `No agent is installed. Beckon can start ${names}.`)
      : new Failure("bad_request", noSuchAgent(name));
  }
}
