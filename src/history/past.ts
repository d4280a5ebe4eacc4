// Finds and lists past sessions, and reads their conversations and their cost.
import type { Database } from "bun:sqlite";
import { agentNamed } from "../agents";
import { resumeCommand } from "../agents/resume";
import type { Entry } from "../core/model/conversation";
import type { PastSession } from "../core/model/history";
import { ownId, withAgentFolded } from "../core/model/session";
import type { Spend } from "../core/model/usage";
import type { Details } from "../core/state/signal";
import { folded, oneLine, shellWord } from "../core/text";
import { Failure } from "../system/errors";
import { nearestNames } from "../system/nearest";
import { type Filters, rangeOf, sessionFilter } from "./filters";
import { placesIn } from "./projects";

export interface SessionRow {
  id: number;
  key: string;
  agent: string;
  cwd: string | null;
  project: string;
  title: string | null;
  /** The name that the user gave. */
  name: string | null;
  started_at: number | null;
  last_at: number | null;
  own_id: string | null;
  config_folder: string | null;
}

/** Returns the details that it takes to resume a past session. */
export function detailsOfPast({ cwd, own_id, config_folder }: SessionRow): Details {
  return { cwd: cwd ?? undefined, ownId: own_id ?? undefined, configFolder: config_folder ?? undefined };
}

export function pastOf(row: SessionRow): PastSession {
  const { key, agent, cwd, project, title, name, started_at, last_at } = row;
  const details = detailsOfPast(row);
  const known = agentNamed(agent);
  const command =
    known &&
    resumeCommand(known, ownId({ id: key, details }), details)
      .map(shellWord)
      .join(" ");
  const startedAt = new Date(started_at ?? last_at ?? 0).toISOString();
  const lastAt = new Date(last_at ?? started_at ?? 0).toISOString();
  const changeFolder = cwd ? `cd ${shellWord(cwd)} && ` : "";
  return {
    session: key,
    agent,
    title: name ?? title ?? "Untitled",
    project,
    cwd,
    startedAt,
    lastAt,
    resume: command ? changeFolder + command : null,
  };
}

/** Lists the sessions that match, the latest first. */
export function listPast(database: Database, filters: Filters, limit: number): SessionRow[] {
  const { where, values } = sessionFilter(database, filters);
  return database
    .query<SessionRow, [Record<string, string | number | null>]>(
      `SELECT * FROM sessions WHERE ${where} AND owner IS NULL AND last_at >= $from AND coalesce(started_at, last_at) < $to ORDER BY last_at DESC LIMIT $limit`,
    )
    .all({ ...values, ...rangeOf(filters), limit });
}

/** Lists every id that `findPast` could match. */
export function idsOfPast(database: Database): string[] {
  return database.query("SELECT key FROM sessions WHERE hidden IS NULL").values().flat().map(String);
}

/** The conversation that the session with this full id is part of. */
export function pastWith(database: Database, key: string): SessionRow | null {
  return database
    .query<SessionRow, [string]>(
      "SELECT * FROM sessions WHERE id = (SELECT id FROM members WHERE member_key = ? AND hidden IS NULL)",
    )
    .get(key);
}

/**
 * Finds a session by its id, the start of its id, its name or its title. A project's name means its latest session,
 * unless `strict`.
 */
export function findPast(database: Database, query: string, { strict = false } = {}): SessionRow {
  // The id of any part of a conversation finds the whole.
  const own = "substr(member_key, length(agent) + 2)";
  const rules = [
    `member_key = $id OR ${own} = $query`,
    "id IN (SELECT id FROM sessions WHERE name = $query COLLATE NOCASE)",
    "title = $query COLLATE NOCASE",
    "project IN (SELECT value FROM json_each($spellings))",
    `instr(member_key, $id) = 1 OR instr(${own}, $query) = 1`,
  ];
  const projects = placesIn(database).map(({ project }) => project ?? "");
  const spellings = JSON.stringify(projects.filter((project) => folded(project) === folded(query)));
  const shown = JSON.stringify(oneLine(query, 80));
  const notFound = (): Failure =>
    new Failure("not_found", `No session matches ${shown}.${nearestNames(query, projects)} See \`beckon history\`.`);
  if (!query) throw notFound();
  for (const rule of rules) {
    const found = database
      .query<SessionRow, [Record<string, string>]>(
        `SELECT * FROM sessions WHERE id IN (SELECT id FROM members WHERE hidden IS NULL AND (${rule})) ORDER BY last_at DESC LIMIT 5`,
      )
      .all({ query, id: withAgentFolded(query), spellings });
    const [latest] = found;
    if (!latest) continue;
    if (found.length === 1 || (rule.startsWith("project") && !strict)) return latest;
    throw new Failure(
      "ambiguous",
      `${shown} matches several sessions. Use an id, such as ${found.map(({ key }) => key).join(", ")}.`,
    );
  }
  throw notFound();
}

/**
 * Opens a query with `conversation`, the entries of session ?1 and its parts. A part may open with a copy of another's
 * entries, and a helper's prompt is not the user's, so neither is among them.
 */
export const CONVERSATION = `
  WITH parts AS (SELECT id, helper FROM sessions WHERE (id = ?1 OR owner = ?1) AND hidden IS NULL),
  conversation AS (
    SELECT entries.id, key, at, role, text, tool, call, failed, aside OR helper AS aside
    FROM parts CROSS JOIN entries ON session = parts.id
    WHERE NOT (helper AND role = 'user') AND NOT EXISTS (
      SELECT 1 FROM parts AS other CROSS JOIN entries AS copy ON copy.session = other.id AND copy.key = entries.key
      WHERE NOT other.helper AND (parts.helper OR copy.id < entries.id)))`;

export interface EntryRow extends Pick<Entry, "role" | "text"> {
  id: number;
  key: number;
  at: number | null;
  tool: string | null;
  call: number | null;
  failed: number;
  aside: number;
}

export function entryOf({ key, at, role, text, tool, call, failed, aside }: EntryRow): Entry {
  return {
    id: String(key),
    time: at === null ? null : new Date(at).toISOString(),
    role,
    text,
    tool: tool ?? undefined,
    call: call === null ? undefined : String(call),
    failed: failed === 1 || undefined,
    aside: aside === 1 || undefined,
  };
}

/** A stored conversation. Ids grow, so `after` gives what has been added since. */
export function entriesOfPast(database: Database, session: number, after = 0): (Entry & { place: number })[] {
  return database
    .query<EntryRow, [number, number]>(`${CONVERSATION} SELECT * FROM conversation WHERE id > ?2 ORDER BY at, id`)
    .all(session, after)
    .map((row) => ({ place: row.id, ...entryOf(row) }));
}

export function spendOf(usage: Database, session: string): Spend | null {
  return usage
    .query<Spend, [string]>(
      `SELECT sum(input + output + cacheRead + cacheWrite) AS tokens, round(sum(cost), 9) AS cost, sum(unpricedTokens) AS unpricedTokens
       FROM members AS whole CROSS JOIN sessions AS part ON part.id = whole.id OR part.owner = whole.id
       CROSS JOIN quarters ON session = part.id
       WHERE member_key = ? AND whole.hidden IS NULL AND part.hidden IS NULL AND requests > 0 GROUP BY whole.id`,
    )
    .get(session);
}
