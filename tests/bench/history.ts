import { chmodSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { Sandbox } from "../harness/sandbox";
import { CCUSAGE } from "../history/ccusage";
import { RARE_WORD } from "../history/generate";
import { eventDelays, QUIET } from "./hook";
import { interleaved, measured, median, percentile, report } from "./measure";

const GIGABYTE = 1e9;
const ROUNDS = 7;

export function withHistory(bytes = GIGABYTE) {
  const sandbox = new Sandbox();
  sandbox.write(sandbox.paths.config, QUIET);
  // In another process, since a child's peak memory is never reported as less than its parent's.
  const script = `import { generate } from "${import.meta.dir}/../history/generate"; console.log(JSON.stringify(generate(process.env.HOME, { bytes: ${bytes} }).totals.all))`;
  sandbox.known = JSON.parse(measured(sandbox, [process.execPath, "-e", script]).output);
  // Or the disk would still be writing it during the first rounds.
  Bun.spawnSync(["sync"]);
  return sandbox;
}

function emptyIndexes({ paths }) {
  for (const name of readdirSync(paths.home)) if (name.startsWith("history-")) rmSync(join(paths.home, name));
}

function firstReport(sandbox) {
  emptyIndexes(sandbox);
  const result = measured(sandbox, [sandbox.binary, "usage", "daily", "--json"]);
  if (!Bun.deepMatch(sandbox.known, JSON.parse(result.output).totals)) throw new Error("The totals are wrong.");
  return result;
}

const middle = (results, field) => median(results.map((result) => result[field]));

export async function history() {
  await using sandbox = withHistory();
  chmodSync(CCUSAGE, 0o755);
  const [first, later, theirs] = [[], [], []];
  for (let round = 0; round < ROUNDS; round += 1) {
    theirs.push(measured(sandbox, [CCUSAGE, "daily", "--json", "--offline"]));
    first.push(firstReport(sandbox));
    for (let times = 0; times < 3; times += 1)
      later.push(measured(sandbox, [sandbox.binary, "usage", "daily", "--json"]));
  }
  report("First `usage daily` against ccusage", middle(first, "ms"), middle(theirs, "ms"), 1);
  report("Its peak memory", middle(first, "megabytes"), middle(theirs, "megabytes"), 1, "MB");
  report("Later reports against ccusage", middle(later, "ms"), middle(theirs, "ms"), 1 / 12);

  const commands = [
    [sandbox.binary, "search", RARE_WORD],
    ["grep", "-r", RARE_WORD, ".claude", ".codex"],
  ];
  const [search, grep] = await interleaved(
    commands.map((command) => () => measured(sandbox, command)),
    ROUNDS,
  );
  report("`search` against `grep -r`", median(search), median(grep), 1 / 5);

  await sandbox.startDaemon();
  const idle = await eventDelays(sandbox);
  emptyIndexes(sandbox);
  const indexer = sandbox.spawn([sandbox.binary, "history"]);
  const busy = await eventDelays(sandbox, () => indexer.exitCode === null);
  report(
    "Hook to event while indexing against idle, p99",
    percentile(busy.delays, 0.99),
    percentile(idle.delays, 0.99),
    3,
  );
}

export async function tenGigabytes() {
  const results = [];
  for (const bytes of [GIGABYTE, 10 * GIGABYTE]) {
    await using sandbox = withHistory(bytes);
    // The first two rounds only bring the files back into the page cache, which the writing does not always fill.
    results.push(Array.from({ length: 5 }, () => firstReport(sandbox)).slice(2));
  }
  const [small, large] = results;
  report("First `usage daily` on 10 GB against 1 GB", middle(large, "ms"), middle(small, "ms"), 11);
  report("Its peak memory", middle(large, "megabytes"), middle(small, "megabytes"), 1.5, "MB");
}
