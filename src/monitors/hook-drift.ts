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
  /** The stamp changes whenever the settings file does. */
  stamp: string;
  problem: HookProblem | null;
}

/**
 * Notices hooks that `setup` wrote and that have since gone or gone stale, as when another tool rewrites an
 * agent's settings. It repairs them only when asked. The exception is hooks that an earlier release wrote, which it
 * renews by itself because that release's `upgrade` cannot.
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

  /** Returns the agents whose hooks were repaired. If one file cannot be written, the others are still repaired. */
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
      if (!agent) continue;
      const key = `${name} ${folder}`;
      const known = this.#findings.get(key);
      const job = { agent, folder, paths: this.#paths, dryRun: true };
      const finding = await inspect(job, known, version !== VERSION).catch(unlessBlocked(known));
      if (finding) findings.set(key, finding);
    }
    this.#findings = findings;
    const problems = [...findings.values()].flatMap(({ problem }) => problem ?? []);
    if (Bun.deepEquals(problems, this.problems)) return;
    this.problems = problems;
    tellAll("the state of the hooks", this.#listeners);
  }
}

/** Returns undefined once the whole config folder has gone, since the agent has then gone too. */
async function inspect(
  job: SetupJob,
  known: Finding | undefined,
  isFromEarlierRelease: boolean,
): Promise<Finding | undefined> {
  const { file } = job.agent.hookSettings(job.folder);
  const stamp = await inProjectFolder(file, () => stampOf(file, job.folder, known), BRIEF_MS);
  if (stamp === null) return undefined;
  if (isFromEarlierRelease && !known)
    await attempt("renew the hooks", () => setUp({ ...job, dryRun: false, renew: true }));
  return stamp === known?.stamp ? known : { job, stamp, problem: problemOf(job) };
}

/** A file that cannot be opened has the error's code as its stamp. Returns null if its folder has gone too. */
async function stampOf(file: string, folder: string, known: Finding | undefined): Promise<string | null> {
  try {
    const stats = await stat(file);
    const stamp = `${stats.ino} ${stats.size} ${stats.ctimeMs}`;
    // The file is often a link into a synced folder, where a read can hang, so it is first opened off this thread.
    if (stamp !== known?.stamp && stats.isFile()) await (await open(file)).close();
    return stamp;
  } catch (error) {
    const folderStats = await stat(folder).catch(() => null);
    return folderStats ? String(codeOf(error)) : null;
  }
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
