// Reads from the daemon's database how long each session was in each state.
import type { Database } from "bun:sqlite";
import { existsSync } from "node:fs";
import type { State } from "../core/model/session";
import { openExisting } from "../store/recovery";
import { isLocked } from "../system/lock";
import type { History } from ".";
import { dayOf, type Filters } from "./filters";
import { projectMatcher } from "./projects";

export interface StateInterval {
  session: string;
  project: string;
  cwd: string;
  state: State;
  started_at: number;
  ended_at: number;
}

/** A wait joins the table of intervals only when it ends. This gives the requests that are still open, up to now. */
const OPEN_WAITS = `(
  SELECT id AS session, coalesce(tracked ->> '$.details.project', '') AS project,
    coalesce(tracked ->> '$.details.cwd', '') AS cwd, tracked ->> 'state' AS state, tracked ->> 'since' AS started_at,
    max(tracked ->> 'since', 1000 * unixepoch()) AS ended_at
  FROM sessions WHERE sessions.ended_at IS NULL AND tracked ->> 'mirror' IS NULL
    AND tracked ->> '$.details.practice' IS NULL AND state IN ('approval', 'question'))`;

function open(path: string): Database | null {
  return existsSync(path) ? openExisting(path, 2_000) : null;
}

export function stateIntervals({ paths }: History, condition: string, ...values: (string | number)[]): StateInterval[] {
  using database = open(paths.database);
  try {
    const rowsOf = (source: string): StateInterval[] =>
      database
        ?.query<StateInterval, (string | number)[]>(`SELECT * FROM ${source} WHERE ${condition}`)
        .all(...values) ?? [];
    const openWaits = rowsOf(OPEN_WAITS);
    // With no daemon running, a request that is stored as open may have been answered long ago.
    return [...rowsOf("stretches"), ...(openWaits.length > 0 && isLocked(paths.lock) ? openWaits : [])];
  } catch {
    // A usage report is worth having without the intervals, and `doctor` reports a damaged database.
    return [];
  }
}

/** Returns how many milliseconds agents waited at requests, by the local day on which each was made. */
export function waitingByDay(
  history: History,
  { agent, project }: Filters,
  { from, to }: { from: number; to: number },
): Map<string, number> {
  const days = new Map<string, number>();
  const isExcluded = projectMatcher(history.config.history.exclude);
  const isWanted = projectMatcher(project ? [project] : []);
  const waits = stateIntervals(
    history,
    "state IN ('approval', 'question') AND started_at >= ? AND started_at < ?",
    from,
    to,
  );
  for (const wait of waits) {
    if (isExcluded(wait) || (agent && !wait.session.startsWith(`${agent}:`)) || (project && !isWanted(wait))) continue;
    const day = dayOf(wait.started_at);
    days.set(day, (days.get(day) ?? 0) + wait.ended_at - wait.started_at);
  }
  return days;
}
