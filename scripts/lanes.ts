// Runs `bun test` and sums it up. The tests mostly wait, so on Linux they run in lanes side by side, each in a
// network of its own. Arguments go to `bun test`, in a single lane.
import { closeSync, mkdirSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./lib/root";
import { type Outcome, summarize } from "./lib/tally";

interface Lane {
  name: string;
  args: string[];
  env?: Record<string, string>;
}

const RESULTS = join(ROOT, "dist/lanes");

/** The main lane takes all that these two do not. */
const PAGE_LANE = ["web/", "journeys/phone.", "pairing/"];
const AGENTS_LANE = ["agents/", "fleet/", "channels/", "hosts/", "history/", "robustness/", "journeys/walk/"];

/** The suites that run again with Beckon taking its macOS branches. */
const RIG_LANE = [
  "cli/cli.",
  "cli/run.",
  "cli/status.",
  "cli/wait.",
  "cli/doctor.",
  "daemon/daemon.",
  "daemon/discovery.",
  "daemon/restart.",
  "daemon/settings.",
  "daemon/logs.",
  "api/",
  "actions/",
  "terminals/focus.",
  "monitors/keep-awake.",
  "pairing/refusals.",
  "history/live.",
  "hosts/mirror.",
  "robustness/crashes.",
  "robustness/faults.",
  "robustness/limits.",
  "robustness/security.",
  "channels/routing.",
  "channels/telegram.",
  "cli/mcp.",
  "cli/top.",
  "fleet/folders.",
  "fleet/installed.",
  "fleet/queue.",
  "fleet/start.",
  "agents/claude/live.",
];

/** These are slow, and meet few macOS branches that the others do not. They join the rig only with `BECKON_LIVE=all`. */
const SLOW_IN_RIG = ["channels/contract.", "fleet/", "agents/claude/answering.", "agents/live.", "agents/together."];

/** Each starts with `./`, since `bun test` would take a bare name for a filter. */
const FILES = ["hooks", "scripts", "src", "tests"]
  .flatMap((folder) => [...new Bun.Glob(`${folder}/**/*.test.ts`).scanSync(ROOT)])
  .filter((path) => !path.includes("/node_modules/"))
  .map((path) => `./${path}`)
  .sort();

function testsStartingWith(start: string): string[] {
  const found = FILES.filter((path) => path.startsWith(`./tests/${start}`));
  if (found.length === 0) throw new Error(`No test file starts with tests/${start}`);
  return found;
}

function lanesFor(args: string[]): Lane[] {
  if (args.length > 0) return [{ name: "main", args }];
  // A Mac has one network for all, and takes the macOS branches anyway.
  if (process.platform === "darwin") return [{ name: "main", args: FILES }];
  const agents = AGENTS_LANE.flatMap(testsStartingWith);
  const page = PAGE_LANE.flatMap(testsStartingWith);
  const rig = [...RIG_LANE, ...(process.env.BECKON_LIVE === "all" ? SLOW_IN_RIG : [])].flatMap(testsStartingWith);
  return [
    { name: "main", args: FILES.filter((path) => ![...agents, ...page].includes(path)) },
    { name: "page", args: page },
    { name: "agents", args: agents },
    { name: "mac-rig", args: [...new Set(rig)], env: { BECKON_RIG: "mac" } },
  ];
}

/**
 * Beckon finds an agent's terminal through its ancestors, and a Mac has no private process table. So a lane is an
 * orphan with no terminal, or the tests' agents would lead Beckon to the window from which this command was run.
 */
const AS_ORPHAN = '{ "$@" >&2; echo $?; } &';

/** Only a `live` lane prints as it goes. The output of any other follows when it has ended. */
async function run({ name, args, env }: Lane, live: boolean): Promise<Outcome & { log: string }> {
  const [report, log] = [join(RESULTS, `${name}.xml`), join(RESULTS, `${name}.log`)];
  writeFileSync(report, "");
  const output = openSync(log, "a");
  const test = ["bun", "test", "--timeout", "90000", "--reporter=junit", `--reporter-outfile=${report}`, ...args];
  const child = Bun.spawn(["sh", "-c", AS_ORPHAN, "lane", "scripts/isolated", ...test], {
    cwd: ROOT,
    env: { ...process.env, ...env },
    detached: true,
    stdout: "pipe",
    stderr: live ? "inherit" : output,
  });
  closeSync(output);

  // The terminal's signals do not reach another session.
  const stop = (): void => void process.kill(-child.pid, "SIGTERM");
  const signals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
  for (const signal of signals) process.once(signal, stop);
  const status = Number((await child.stdout.text()) || 1);
  for (const signal of signals) process.off(signal, stop);
  return { lane: name, status, report: readFileSync(report, "utf8"), log: readFileSync(log, "utf8") };
}

rmSync(RESULTS, { recursive: true, force: true });
mkdirSync(RESULTS, { recursive: true });
const outcomes = await Promise.all(lanesFor(Bun.argv.slice(2)).map((lane, index) => run(lane, index === 0)));
for (const { lane, log } of outcomes.slice(1)) console.log(`== the ${lane} lane\n${log}`);
const { lines, ok } = summarize(outcomes);
console.log(`\n${lines.join("\n")}`);
process.exitCode = ok ? 0 : 1;
