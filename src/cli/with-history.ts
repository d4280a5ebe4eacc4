import type { Database } from "bun:sqlite";
import { agentCalled } from "../agents";
import { History } from "../history";
import { type Filters, filterWarnings } from "../history/filters";
import { placesIn, projectMatcher } from "../history/projects";
import { isDamage } from "../store/recovery";
import { describeProblems } from "../system/config-file";
import { noSuchProject } from "../system/nearest";
import { tilde } from "../system/paths";
import { warn } from "./output";
import { nameOrFolder } from "./project-name";

const QUIET_MS = 400;
const REDRAW_MS = 100;
const BAR_WIDTH = 24;

/** Runs `work` with the history indexes. On a terminal, a long read shows a progress bar. */
export async function withHistory<Result>(
  work: (history: History) => Promise<Result>,
  onSkipped: (warning: string) => void = warn,
): Promise<Result> {
  let due = Date.now() + QUIET_MS;
  let drawn = false;
  const draw = (text: string): void => {
    if ((drawn || text) && process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
    drawn = text !== "";
  };
  using history = new History(process.env, {
    onWait: () => draw("Waiting for another Beckon to finish reading history…"),
    onProblem: (problem) => onSkipped(`Skipped ${problem}`),
    onProgress(done, total) {
      if (done >= total) return draw("");
      if (Date.now() < due) return;
      due = Date.now() + REDRAW_MS;
      const bar = "█".repeat(Math.floor((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH, "░");
      draw(`Reading history ${bar} ${Math.floor(done / 1e6)} of ${Math.ceil(total / 1e6)} MB`);
    },
  });
  const problem = describeProblems(history.configProblems);
  if (problem) warn(`Warning: ${problem}`);
  try {
    return await work(history);
  } catch (error) {
    const aside = isDamage(error) ? history.setAsideDamaged() : [];
    if (aside.length === 0) throw error;
    for (const path of aside) warn(`A damaged index is now ${tilde(path)}, and history is read again.`);
    return await work(history);
  } finally {
    draw("");
  }
}

/**
 * Looks for names that match nothing in an index. It prints the warnings about `history.exclude`, and returns those
 * about the filters, since a reply may have to carry them.
 */
export function checkNames({ config }: History, database: Database, filters: Filters): { warnings?: string[] } {
  const excluded = config.history.exclude;
  const places = excluded.length > 0 ? placesIn(database, { excludedToo: true }) : [];
  if (places.length > 0) {
    for (const project of excluded)
      if (!places.some(projectMatcher([project]))) warn(`Warning: history.exclude: ${noSuchProject(project, places)}`);
  }
  const warnings = filterWarnings(database, filters);
  return warnings.length > 0 ? { warnings } : {};
}

export function filtersOf<Options extends Filters>(options: Options): Options {
  const { agent, project } = options;
  return { ...options, agent: agent && (agentCalled(agent)?.name ?? agent), project: project && nameOrFolder(project) };
}
