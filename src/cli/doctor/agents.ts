import { readFileSync, rmSync } from "node:fs";
import { AGENTS } from "../../agents";
import type { Agent } from "../../agents/agent";
import { configFolders, isInstalled, isSetUp, setUp } from "../../agents/setup";
import { installedLine } from "../../agents/setup/hook-settings";
import { wereRemoved } from "../../agents/setup/receipts";
import { shellWord } from "../../core/text";
import { messageOf, unlessMissing } from "../../system/errors";
import { PROBE_FIELD } from "../../system/hook";
import { tilde } from "../../system/paths";
import { run } from "../../system/run";
import { listFiles } from "../../watch/spool";
import { Client } from "../client";
import { type Check, type Context, type Finding, failure, ok, type Verdict, warning } from "./check";

const PROBE_MS = 3_000;

export const agents: Check = {
  name: "Agents",
  async run(context) {
    const { paths, env } = context;
    const present = AGENTS.filter((agent) => isInstalled(agent, env) || isSetUp(agent, paths, env));
    if (present.length === 0)
      return [{ name: "Agents", ...warning("None was found.", "Install one, then run `beckon setup`.") }];
    const findings: Finding[] = [];
    for (const agent of present) {
      findings.push({ name: agent.label, ...(await versionOf(agent)) });
      for (const folder of configFolders(agent, paths, env)) {
        const fix = "Correct that, then run `beckon setup`.";
        const verdict = await hooksIn(agent, folder, context).catch((error) => failure(messageOf(error), fix));
        findings.push({ name: `${agent.label} hooks`, ...verdict });
      }
    }
    return findings;
  },
};

async function versionOf({ program, testedVersion }: Agent): Promise<Verdict> {
  const { stdout } = await run([program, "--version"], { limitMs: 10_000 });
  const version = /\d+\.\d+\.\d+/.exec(stdout)?.[0];
  if (!version)
    return warning(`\`${program} --version\` gave no version.`, `Put ${program} on PATH to have it checked.`);
  if (testedVersion === null)
    return warning(`Version ${version}; Beckon is untested with it.`, "Report any state that looks wrong.");
  if (Bun.semver.order(version, testedVersion) >= 0)
    return ok(`Version ${version}; Beckon is tested with ${testedVersion}.`);
  return warning(`Version ${version} is older than the tested ${testedVersion}.`, "Update it if a state looks wrong.");
}

async function hooksIn(agent: Agent, folder: string, context: Context): Promise<Verdict> {
  const job = { agent, folder, paths: context.paths };
  const repair = async (): Promise<unknown> => setUp({ ...job, dryRun: false });
  const elsewhere = folder === agent.configFolder(context.env) ? "" : ` --folder ${shellWord(folder)}`;
  const fix = `Run \`beckon setup ${agent.name}${elsewhere}\`.`;
  const { change, file, caveat, readOnly } = setUp({ ...job, dryRun: true });
  if (change === "added" && wereRemoved(context.paths, agent.name, folder))
    return warning(`You removed them from ${tilde(file)}.`, fix);
  if (readOnly)
    return failure(`${tilde(file)} is read-only, and lacks some of Beckon's.`, `${fix} It prints what to paste.`);
  if (change === "added") return failure(`${tilde(file)} has none of Beckon's.`, fix, repair);
  if (change === "updated") return failure(`Those in ${tilde(file)} are incomplete or out of date.`, fix, repair);
  if (caveat) return failure(caveat, `Edit ${tilde(file)}.`);
  const step = agent.pendingStep?.(folder);
  if (step) return warning(`${tilde(file)} has them, but they do not run yet.`, step);
  // A plugin runs only inside its agent.
  const line = file.endsWith(".json") ? installedLine(file) : null;
  if (!line) return ok(`${tilde(file)} is up to date.`);
  const reached = await probe(line, context);
  if (!reached)
    return failure("A test event through the installed line got lost.", `${fix} Then \`beckon restart\`.`, repair);
  return ok(`A test event through the line in ${tilde(file)} reached the ${reached}.`);
}

/** Runs the hook line as the agent would. Returns how far its event came, or null if the event was lost. */
async function probe(line: string, { paths }: Context): Promise<"daemon" | "spool" | null> {
  const token = crypto.randomUUID();
  const client = new Client(paths);
  await run(["/bin/sh", "-c", line], { input: JSON.stringify({ [PROBE_FIELD]: token }) });
  for (const deadline = Date.now() + PROBE_MS; Date.now() < deadline; await Bun.sleep(25)) {
    const health = await client.health().catch(() => null);
    if (health?.lastProbe === token) return "daemon";
    if (health) continue;
    const spooled = listFiles(paths.spool).findLast(({ path }) =>
      unlessMissing(() => readFileSync(path))?.includes(token),
    );
    if (spooled) rmSync(spooled.path, { force: true });
    return spooled ? "spool" : null;
  }
  return null;
}
