import { open, stat } from "node:fs/promises";
import { agentNamed } from "../agents";
import { type SetupJob, setUp } from "../agents/setup";
import { receiptsOf } from "../agents/setup/receipts";
import type { HookProblem } from "../core/model/replies";
import { coalesced } from "../system/coalesce";
import { codeOf, Failure, messageOf } from "../system/errors";
import { attempt, tellAll } from "../system/log";
import { type Paths, tilde } from "../system/paths";
import { BRIEF_MS, inProjectFolder, unlessBlocked } from "../system/project-folders";
import { VERSION } from "../system/version";

interface Finding {
  job: SetupJob;
  /** Changes whenever the settings file does. */
  stamp: string;
  problem: HookProblem | null;
}

/**
 * Notices hooks that `setup` wrote and that have since gone or gone stale, as when another tool rewrites an
 * agent's settings. Unasked, it only renews those of an earlier release, whose own `upgrade` cannot.
 */
export class HookDrift {
  problems: HookProblem[] = [];
  readonly check = coalesced(() => attempt("check the agents' hooks", () => this.#check()));
  readonly #paths: Paths;
  readonly #listeners: (() => void)[] = [];
  #findings = new Map<string, Finding>();

  constructor(paths: Paths) {
    this.#paths = paths;
  }

  onChange(listener: () => void): void {
    this.#listeners.push(listener);
  }

  /** Gives the agents whose hooks were put right. A file that cannot be written keeps no other from its repair. */
  async repair(): Promise<string[]> {
    await this.check();
    const repaired: string[] = [];
    const failures: string[] = [];
    for (const { job, problem } of this.#findings.values()) {
      if (!problem?.repairable) continue;
      try {
        setUp({ ...job, dryRun: false });
        repaired.push(job.agent.name);
      } catch (error) {
        failures.push(`${job.agent.label}'s hooks could not be repaired: ${messageOf(error)}`);
      }
    }
    await this.check();
    if (failures.length > 0) throw new Failure("unable", failures.join(" "));
    return repaired;
  }

  async #check(): Promise<void> {
    const findings = new Map<string, Finding>();
    for (const { agent: name, folder, version } of receiptsOf(this.#paths)) {
      const agent = agentNamed(name);
      const key = `${name} ${folder}`;
      const known = this.#findings.get(key);
      const job = agent && { agent, folder, paths: this.#paths, dryRun: true };
      const finding = job && (await look(job, known, version !== VERSION).catch(unlessBlocked(known)));
      if (finding) findings.set(key, finding);
    }
    this.#findings = findings;
    const problems = [...findings.values()].flatMap(({ problem }) => problem ?? []);
    if (Bun.deepEquals(problems, this.problems)) return;
    this.problems = problems;
    tellAll("the state of the hooks", this.#listeners);
  }
}

/** Undefined once the whole config folder has gone, since the agent then has too. */
async function look(job: SetupJob, known: Finding | undefined, isEarlier: boolean): Promise<Finding | undefined> {
  const { file } = job.agent.hookSettings(job.folder);
  // Settings are often a link into a synced folder, where a read can hang. So the file is first opened off this thread.
  const stampOf = async (): Promise<string | null> => {
    try {
      const stats = await stat(file);
      const stamp = `${stats.ino} ${stats.size} ${stats.ctimeMs}`;
      if (stamp !== known?.stamp && stats.isFile()) await (await open(file)).close();
      return stamp;
    } catch (error) {
      return (await stat(job.folder).catch(() => null)) && String(codeOf(error));
    }
  };
  const stamp = await inProjectFolder(file, stampOf, BRIEF_MS);
  if (stamp === null) return undefined;
  if (isEarlier && !known) await attempt("renew the hooks", () => setUp({ ...job, dryRun: false, renew: true }));
  return stamp === known?.stamp ? known : { job, stamp, problem: problemOf(job) };
}

function problemOf(job: SetupJob): HookProblem | null {
  const { name: agent, label } = job.agent;
  const problem = (text: string, repairable: boolean): HookProblem => ({ agent, text, repairable });
  try {
    const { change, file, caveat, readOnly } = setUp(job);
    if (change === "none") return caveat ? problem(`${label}'s hooks, in ${tilde(file)}: ${caveat}`, false) : null;
    const state = change === "added" ? "have gone from" : "are incomplete or out of date in";
    const advice = readOnly ? ` That file is read-only: \`beckon setup ${agent}\` prints what to paste.` : "";
    return problem(`Beckon's hooks for ${label} ${state} ${tilde(file)}, so it may miss a wait.${advice}`, !readOnly);
  } catch (error) {
    return problem(`${label}'s hooks cannot be checked. ${messageOf(error)}`, false);
  }
}
