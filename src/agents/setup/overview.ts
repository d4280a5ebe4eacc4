import type { AgentSetup } from "../../core/model/desk";
import { count } from "../../core/text";
import { messageOf } from "../../system/errors";
import { type Environment, type Paths, tilde } from "../../system/paths";
import type { Agent } from "../agent";
import { foldersToRepair, isInstalled, type SetupResult, setUp } from ".";

/** Says whether an agent is here and has Beckon's hooks. It goes by the agent's own file, and changes nothing. */
export function overviewOf(agent: Agent, paths: Paths, env: Environment): AgentSetup {
  const { name, label } = agent;
  const usual = agent.configFolder(env);
  const known = foldersToRepair(agent, paths);
  const folder = known.includes(usual) ? usual : (known[0] ?? usual);
  const installed = known.length > 0 || isInstalled(agent, env);
  const bare = { name, label, installed, setUp: false, file: agent.hookSettings(folder).file, change: null };
  try {
    const pending = setUp({ agent, folder, paths, dryRun: true });
    const readOnly = pending.readOnly
      ? [`${tilde(pending.file)} is read-only. \`beckon setup ${name}\` prints what to paste.`]
      : [];
    if (pending.change === "added") return { ...bare, notes: readOnly };
    const notes = [...readOnly, ...notesOn(agent, folder, pending)];
    return { ...bare, installed: true, setUp: true, change: describeChange(pending), notes };
  } catch (error) {
    return { ...bare, setUp: known.length > 0, notes: [messageOf(error)] };
  }
}

function describeChange({ file, events }: SetupResult): string {
  return events.length > 0
    ? `Beckon added ${count(events.length, "hook")} to ${tilde(file)}, and left your own settings as they were.`
    : `Beckon added one file of its own, ${tilde(file)}.`;
}

function notesOn(agent: Agent, folder: string, { change, caveat }: SetupResult): string[] {
  return [
    change === "updated" && "Its hooks are incomplete or out of date. `beckon setup --repair` renews them.",
    caveat,
    agent.pendingStep?.(folder),
    !agent.testedVersion && `${agent.label} is supported from its docs alone, and is untested.`,
    agent.setupHint,
  ].filter((note) => typeof note === "string");
}
