import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import installer from "../../../install.sh" with { type: "text" };
import { type InstallRecord, readRecord } from "../../install/record";
import { Failure } from "../../system/errors";
import { type Environment, pathsFor } from "../../system/paths";
import { run as runProgram } from "../../system/run";
import { RELEASE_URL, VERSION } from "../../system/version";
import { activate } from "../activate";
import { awaitChannelSecrets } from "../channel-secrets";
import type { JsonOption } from "../output";
import { report } from "../start-report";

/** The running build does the swap, since the new one cannot be trusted to undo its own failure. */
export async function run(options: JsonOption): Promise<void> {
  const { env } = process;
  const paths = pathsFor(env);
  const record = existsSync(paths.binary) ? readRecord(paths) : null;
  if (!record)
    throw new Failure("not_installed", "Beckon was not installed by its installer here. Run install.sh instead.");
  const stage = mkdtempSync(join(paths.home, "stage."));
  try {
    await fetchBuild(sourceOf(record, env), stage, Boolean(options.json));
    const answer = await runProgram([join(stage, "beckon"), "--version"], { limitMs: 20_000 });
    if (answer.outcome !== "ok")
      throw new Failure("broken", `The new build does not run, so nothing was changed. ${answer.stderr}`);
    const version = answer.stdout.trim();
    const { changed: upgraded, warnings } = await activate(stage, record, paths, env);
    if (upgraded) await awaitChannelSecrets(paths, { quiet: Boolean(options.json) });
    if (upgraded) warnings.push(...(await renewHooks(paths.binary)));
    const text = upgraded ? `Upgraded Beckon from ${VERSION} to ${version}.` : `Beckon ${VERSION} is up to date.`;
    report(options, { upgraded, from: VERSION, version }, text, warnings);
  } finally {
    rmSync(stage, { recursive: true, force: true });
  }
}

function sourceOf(record: InstallRecord, env: Environment): string {
  if (env.BECKON_REPO) return `repo:${env.BECKON_REPO}`;
  if (env.BECKON_RELEASE_URL) return `release:${env.BECKON_RELEASE_URL}`;
  return record.source || `release:${RELEASE_URL ?? ""}`;
}

/** The new build renews the hooks, since only it knows what its entries are. Returns its warnings. */
async function renewHooks(binary: string): Promise<string[]> {
  const { outcome, stderr } = await runProgram([binary, "setup", "--renew"], { limitMs: 60_000 });
  if (outcome === "ok") return stderr.split("\n").filter(Boolean);
  return ["Some agents' hooks could not be brought up to date. Run `beckon setup --renew` to see why."];
}

/** Has the installer download or build, verify and sign, exactly as for a first install. */
async function fetchBuild(source: string, stage: string, quiet: boolean): Promise<void> {
  const [, kind, place = ""] = /^(\w+):(.*)$/s.exec(source) ?? [];
  const script = join(kind === "checkout" ? place : stage, "install.sh");
  if (kind !== "checkout") writeFileSync(script, installer);
  if (!existsSync(script)) {
    throw new Failure(
      "no_source",
      `The checkout ${place} is gone. Set BECKON_RELEASE_URL or BECKON_REPO to upgrade from elsewhere.`,
    );
  }
  const env = {
    ...process.env,
    BECKON_REPO: kind === "repo" ? place : "",
    BECKON_RELEASE_URL: kind === "release" ? place : "",
  };
  const fetching = Bun.spawn(["/bin/sh", script, `--stage-in=${stage}`], { env, stdio: ["ignore", quiet ? 2 : 1, 2] });
  if ((await fetching.exited) !== 0) throw new Failure("not_fetched", `Beckon ${VERSION} is unchanged.`);
}
