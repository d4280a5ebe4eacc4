import { resolve } from "node:path";
import { AGENTS, agentCalled } from "../../agents";
import type { Agent } from "../../agents/agent";
import {
  configFolders,
  entriesFor,
  foldersToRepair,
  isInstalled,
  type SetupJob,
  type SetupResult,
  setUp,
} from "../../agents/setup";
import { overviewOf } from "../../agents/setup/overview";
import { tearDown } from "../../agents/setup/tear-down";
import { count } from "../../core/text";
import { Failure, messageOf } from "../../system/errors";
import { hookLine } from "../../system/hook";
import { pathsFor, tilde } from "../../system/paths";
import { type JsonOption, print, printJson, warn } from "../output";
import { table } from "../table";
import { UsageError } from "../usage-error";

interface Options extends JsonOption {
  list?: boolean;
  dryRun?: boolean;
  remove?: boolean;
  repair?: boolean;
  renew?: boolean;
  folder?: string;
  statusLine?: boolean;
}

type Outcome = SetupResult & { entries?: string };

const KNOWN = AGENTS.map((agent) => agent.name).join(", ");

export function run(names: string[], options: Options): void {
  if (options.list) {
    list(names, options);
    return;
  }
  const { env } = process;
  const { remove = false, renew = false, dryRun = false } = options;
  const repair = options.repair || renew;
  const paths = pathsFor(env);
  const agents =
    names.length > 0 ? names.map(named) : AGENTS.filter((agent) => remove || repair || isInstalled(agent, env));
  if (options.folder !== undefined && names.length !== 1) throw new UsageError("--folder needs the name of one agent.");
  if (repair && (remove || options.folder !== undefined))
    throw new UsageError(`--${renew ? "renew" : "repair"} goes with neither --remove nor --folder.`);
  const foldersOf = (agent: Agent): string[] => {
    if (options.folder !== undefined) return [resolve(options.folder)];
    if (repair) return foldersToRepair(agent, paths);
    return remove ? configFolders(agent, paths, env) : [agent.configFolder(env)];
  };
  const results: Outcome[] = [];

  for (const agent of agents) {
    for (const folder of foldersOf(agent)) {
      try {
        const job = { agent, folder, paths, dryRun, renew, statusLine: options.statusLine };
        const result = remove ? tearDown(job) : withEntries(job, setUp(job));
        // Removal looks at every agent, but reports only on those that are installed or had hooks.
        if (remove && result.change === "none" && names.length === 0 && !isInstalled(agent, env)) continue;
        results.push(result);
        if (result.readOnly && !dryRun) process.exitCode = 1;
        if (!options.json) report(job, result, options);
        const notes = remove ? [result.caveat] : notesOn(agent, folder, result);
        for (const note of notes) if (note) warn(`Note: ${note}`);
      } catch (error) {
        const file = tilde(agent.hookSettings(folder).file);
        const cause = error instanceof Failure ? error.message : `Could not change ${file}: ${messageOf(error)}.`;
        warn(`${agent.label}: ${cause} The file was left alone: fix that, then run this again.`);
        process.exitCode = 1;
      }
    }
  }
  if (options.json) printJson({ dryRun, agents: results });
  else if ((remove || repair) && results.length === 0 && !process.exitCode) print("No agent has Beckon's hooks.");
  else if (agents.length === 0) print(`No agent was found. Name one to set it up anyway: ${KNOWN}.`);
}

function list(names: string[], { list: _list, json, ...others }: Options): void {
  if (Object.keys(others).length > 0) throw new UsageError("--list changes nothing, so it takes only --json.");
  const agents = (names.length > 0 ? names.map(named) : AGENTS).map((agent) =>
    overviewOf(agent, pathsFor(), process.env),
  );
  const rows = agents.map(({ name, installed, setUp, file }) => {
    if (setUp) return [name, "set up", tilde(file)];
    return [name, installed ? "not set up" : "not found", ""];
  });
  if (json) printJson({ agents });
  else print(table(["AGENT", "STATE", "HOOKS IN"], rows));
}

function named(name: string): Agent {
  const agent = agentCalled(name);
  if (!agent) throw new UsageError(`Beckon does not know an agent called "${name}". It knows: ${KNOWN}.`);
  return agent;
}

function withEntries(job: SetupJob, result: SetupResult): Outcome {
  return job.dryRun || result.readOnly ? { ...result, entries: entriesFor(job) } : result;
}

function report({ agent, folder, paths, dryRun }: SetupJob, outcome: Outcome, { remove, renew }: Options): void {
  const { change, file, events, caveat, readOnly, entries = "" } = outcome;
  if (readOnly) {
    const what = events.length > 0 ? "Put these entries in it" : "Give it this content";
    const replacing = change === "updated" ? ", in place of Beckon's earlier ones" : "";
    warn(`${agent.label}: ${tilde(file)} is read-only. ${what}${replacing}, then run \`beckon doctor\`.`);
    print(entries.trimEnd());
    return;
  }
  if (renew && change === "none") return;
  const hooks = events.length > 0 ? count(events.length, "hook") : "Beckon's hooks";
  const done = {
    added: dryRun ? `would add ${hooks} to` : `added ${hooks} to`,
    updated: dryRun ? "would update Beckon's hooks in" : "updated Beckon's hooks in",
    removed: dryRun ? "would remove Beckon's hooks from" : "removed Beckon's hooks from",
    none: remove ? "Beckon has no hooks in" : "already set up in",
  }[change];
  print(`${agent.label}: ${done} ${tilde(file)}${caveat && !remove ? ", but the hooks will not run" : ""}`);
  const settings = agent.hookSettings(folder);
  if (!dryRun || remove || change === "none" || "content" in settings) return;
  print(`  Events: ${events.join(", ")}\n  Command: ${hookLine(paths, agent)}`);
  for (const event of settings.held ?? []) print(`  For ${event}: ${hookLine(paths, agent, { held: true })}`);
}

function notesOn(
  agent: Agent,
  folder: string,
  { change, caveat, readOnly }: SetupResult,
): (string | null | undefined)[] {
  const untested = agent.testedVersion ? null : `${agent.label} is supported from its docs alone, and is untested.`;
  return [caveat, agent.pendingStep?.(folder), ...(change === "added" && !readOnly ? [untested, agent.setupHint] : [])];
}
