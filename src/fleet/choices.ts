// Works out what a new session can be started with, from the agents' adapters and the sessions that the daemon has.
import { AGENTS, agentNamed } from "../agents";
import type { Agent } from "../agents/agent";
import type { StartChoices } from "../core/model/fleet";
import type { Session } from "../core/model/session";
import { byCode, oneLine } from "../core/text";
import { Failure } from "../system/errors";

const MOST_MODELS = 8;

function latestFirst(sessions: Session[]): Session[] {
  return sessions.toSorted((a, b) => byCode(b.since, a.since));
}

/** Lists every agent, beginning with those that were used last. */
export function byLastUse(sessions: Session[]): Agent[] {
  return [...new Set([...latestFirst(sessions).flatMap(({ agent }) => agentNamed(agent) ?? []), ...AGENTS])];
}

export function agentChoices(installed: string[], sessions: Session[]): Omit<StartChoices, "projects"> {
  const agents = byLastUse(sessions).filter(({ name }) => installed.includes(name));
  const local = latestFirst(sessions).filter(({ host }) => host === "local");
  const modelsOf = ({ name, reportsPartOfModel }: Agent): string[] => {
    const used = reportsPartOfModel ? [] : local.flatMap(({ agent, model }) => (agent === name && model) || []);
    return [...new Set(used)].slice(0, MOST_MODELS);
  };
  return {
    agents: installed,
    defaultAgent: agents[0]?.name ?? null,
    models: Object.fromEntries(agents.map((agent) => [agent.name, modelsOf(agent)])),
    modes: Object.fromEntries(agents.map(({ name, startModes }) => [name, startModes?.names ?? []])),
  };
}

/** Returns the arguments that start an agent in a permission mode. It throws unless the agent lists that mode. */
export function modeArguments({ label, startModes }: Agent, mode: string | undefined): string[] {
  if (mode === undefined) return [];
  if (!startModes) throw new Failure("bad_request", `Beckon cannot start ${label} in a mode.`);
  if (startModes.names.includes(mode)) return [`${startModes.flag}=${mode}`];
  throw new Failure(
    "bad_request",
    `Beckon does not start ${label} in the mode "${oneLine(mode, 40)}". Use one of: ${startModes.names.join(", ")}.`,
  );
}
