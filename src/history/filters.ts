import type { Database } from "bun:sqlite";
import { agentNamed, noSuchAgent } from "../agents";
import { Failure } from "../system/errors";
import { noSuchProject } from "../system/nearest";
import { periodOf } from "./dates";
import { placesIn, projectMatcher } from "./projects";

export interface Filters {
  since?: string;
  until?: string;
  agent?: string;
  /** A project's name, or a folder with all that is under it. */
  project?: string;
}

/** Makes all dates in this process follow `zone`. Returns the zone's name for a report. */
export function useTimezone(zone: string | undefined): string {
  if (zone === undefined) return process.env.TZ || "local";
  try {
    process.env.TZ = new Intl.DateTimeFormat("en", { timeZone: zone }).resolvedOptions().timeZone;
    if (/^[+-]/.test(process.env.TZ)) throw new RangeError();
    return zone;
  } catch {
    throw new Failure("bad_request", `"${zone}" is not a time zone. Use a name such as Europe/Paris or UTC.`);
  }
}

export function dayOf(at: number): string {
  const date = new Date(at);
  return `${date.getFullYear()}-${String(date.getMonth() + 1).padStart(2, "0")}-${String(date.getDate()).padStart(2, "0")}`;
}

/** Both dates are included. */
export function rangeOf({ since, until }: Filters): { from: number; to: number } {
  const from = since === undefined ? 0 : periodOf(since).start;
  const to = until === undefined ? Number.MAX_SAFE_INTEGER : periodOf(until).end;
  if (from >= to) throw new Failure("bad_request", "--since is after --until.");
  return { from, to };
}

/** An SQL condition on the `sessions` table, and its values. */
export function sessionFilter(
  database: Database,
  { agent, project }: Filters,
): { where: string; values: Record<string, string | null> } {
  const folders =
    project === undefined
      ? null
      : placesIn(database)
          .filter(projectMatcher([project]))
          .map(({ cwd }) => cwd);
  return {
    where: `hidden IS NULL AND ($agent IS NULL OR agent = $agent)
      AND ($folders IS NULL OR cwd IN (SELECT value FROM json_each($folders)))`,
    values: { agent: agent ?? null, folders: folders && JSON.stringify(folders) },
  };
}

/** Returns a warning for an agent or a project that matches nothing, which would otherwise pass for an empty result. */
export function filterWarnings(database: Database, { agent, project }: Filters): string[] {
  const warnings = agent === undefined || agentNamed(agent) ? [] : [noSuchAgent(agent)];
  if (project === undefined) return warnings;
  const places = placesIn(database);
  return places.some(projectMatcher([project])) ? warnings : [...warnings, noSuchProject(project, places)];
}
