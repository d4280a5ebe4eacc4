import type { Database } from "bun:sqlite";
import { agentNamed } from "../agents";
import type { Entry } from "../core/conversation";
import type { PastSession } from "../core/history";
import { ownId } from "../core/session";
import { oneLine, shellWord } from "../core/text";
import type { Spend } from "../core/usage";
import { Failure } from "../system/errors";
import { type Filters, rangeOf, sessionFilter } from "./filters";

export interface SessionRow {
  id: number;
  key: string;
  agent: string;
  cwd: string | null;
  project: string;
  title: string | null;
  started_at: number | null;
  last_at: number | null;
}

export function pastOf({ key, agent, cwd, project, title, started_at, last_at }: SessionRow): PastSession {
  const known = agentNamed(agent);
  const command = known && [known.program, ...known.resume(ownId({ id: key }))].map(shellWord).join(" ");
  const [startedAt, lastAt] = [started_at ?? last_at, last_at ?? started_at].map((at) =>
    new Date(at ?? 0).toISOString(),
  ) as [string, string];
  return {
    session: key,
    agent,
    title: title ?? "Untitled",
    project,
    cwd,
    startedAt,
    lastAt,
    resume: command ? (cwd ? `cd ${shellWord(cwd)} && ${command}` : command) : null,
  };
}

/** The latest first. */
export function listPast(database: Database, filters: Filters, limit: number): SessionRow[] {
  const { where, values } = sessionFilter(filters);
  return database
    .query<SessionRow, [Record<string, string | number | null>]>(
      `SELECT * FROM sessions WHERE ${where} AND last_at >= $from AND coalesce(started_at, last_at) < $to ORDER BY last_at DESC LIMIT $limit`,
    )
    .all({ ...values, ...rangeOf(filters), limit });
}

/** By id, the start of its id or its title. A project's name means its latest session, unless `strict`. */
export function findPast(database: Database, query: string, { strict = false } = {}): SessionRow {
  const own = "substr(key, length(agent) + 2)";
  const rules = [
    `key = ?1 OR ${own} = ?1`,
    "title = ?1 COLLATE NOCASE",
    "project = ?1 COLLATE NOCASE",
    `instr(key, ?1) = 1 OR instr(${own}, ?1) = 1`,
  ];
  const shown = JSON.stringify(oneLine(query, 80));
  for (const rule of query ? rules : []) {
    const found = database
      .query<SessionRow, [string]>(
        `SELECT * FROM sessions WHERE hidden IS NULL AND (${rule}) ORDER BY last_at DESC LIMIT 5`,
      )
      .all(query);
    if (found[0] && (found.length === 1 || (rule.startsWith("project") && !strict))) return found[0];
    if (found[0])
      throw new Failure(
        "ambiguous",
        `${shown} matches several sessions. Use an id, such as ${found.map(({ key }) => key).join(", ")}.`,
      );
  }
  throw new Failure("not_found", `No session matches ${shown}. See \`beckon history\`.`);
}

/** A stored conversation. Ids grow, so `after` gives what has been added since. */
export function entriesOfPast(database: Database, session: number, after = 0): (Entry & { place: number })[] {
  interface Row extends Pick<Entry, "role" | "text"> {
    id: number;
    key: number;
    at: number | null;
    tool: string | null;
    call: number | null;
    failed: number;
    aside: number;
  }
  return database
    .query<Row, [number, number]>("SELECT * FROM entries WHERE session = ? AND id > ? ORDER BY at, id")
    .all(session, after)
    .map(({ id, key, at, role, text, tool, call, failed, aside }) => ({
      place: id,
      id: String(key),
      time: at === null ? null : new Date(at).toISOString(),
      role,
      text,
      tool: tool ?? undefined,
      call: call === null ? undefined : String(call),
      failed: failed === 1 || undefined,
      aside: aside === 1 || undefined,
    }));
}

export function spendOf(usage: Database, session: string): Spend | null {
  return usage
    .query<Spend, [string]>(
      `SELECT sum(input + output + cacheRead + cacheWrite) AS tokens, round(sum(cost), 9) AS cost, sum(unpricedTokens) AS unpricedTokens
       FROM sessions JOIN quarters ON session = id WHERE key = ? AND hidden IS NULL GROUP BY id`,
    )
    .get(session);
}
