import type { Database } from "bun:sqlite";
import type { Tie } from "../agents/history-source";
import { ownId } from "../core/model/session";
import type { FoundFile } from "./files";

/** This is part of a released migration, and must never change. */
export const FAMILIES_TABLES = `
  -- \`born_at\` is that of the file which told of the tie.
  CREATE TABLE ties (
    session TEXT NOT NULL, kind TEXT NOT NULL, name TEXT NOT NULL, at INTEGER NOT NULL, born_at INTEGER NOT NULL,
    PRIMARY KEY (session, kind, name, at)
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX ties_by_name ON ties (name);

  -- The session whose conversation this one is part of, and whether it only helps there.
  ALTER TABLE sessions ADD COLUMN owner INTEGER;
  ALTER TABLE sessions ADD COLUMN helper INTEGER NOT NULL DEFAULT 0;
  -- The agent's newest id for the conversation, if it has moved.
  ALTER TABLE sessions ADD COLUMN own_id TEXT;
  CREATE INDEX sessions_by_owner ON sessions (owner) WHERE owner IS NOT NULL;

  -- Each session as \`member\`, with the columns of the one that stands for its conversation.
  CREATE VIEW members AS
    SELECT part.id AS member, part.key AS member_key, part.helper, coalesce(part.hidden, whole.hidden) AS hidden,
      whole.id, whole.key, whole.agent, whole.cwd, whole.project, whole.title, whole.context
    FROM sessions AS part JOIN sessions AS whole ON whole.id = coalesce(part.owner, part.id);`;

interface Link {
  part: string;
  whole: string;
  helper: number;
}

/** Selects each session's link to the one above it. Moves come last and in order, so that the newest wins. */
const LINKS = `
  WITH leads AS (
    -- A name can be used again, and a fork copies the call that spawned it.
    SELECT helps.session AS part, spawned.session AS whole,
      row_number() OVER (PARTITION BY helps.session ORDER BY abs(spawned.at - helps.at), spawned.born_at) AS place
    FROM ties AS helps JOIN ties AS spawned USING (name) WHERE helps.kind = 'helps' AND spawned.kind = 'spawned'
  ), links AS (
    SELECT session AS part, name AS whole, 1 AS helper, at FROM ties WHERE kind = 'helps'
    UNION ALL SELECT part, whole, 1, 0 FROM leads WHERE place = 1
    UNION ALL SELECT name, session, 0, at FROM ties WHERE kind = 'moved'
  )
  SELECT part, whole, links.helper FROM links
  JOIN sessions AS lower ON lower.key = part JOIN sessions AS upper ON upper.key = whole
  WHERE links.helper OR (lower.hidden IS NULL AND upper.hidden IS NULL) ORDER BY links.helper DESC, at`;

/**
 * Joins the sessions that make up one conversation. Each keeps its own records and only points at the first, so files
 * can be read in any order. A helper whose lead was never seen stands alone.
 */
export class Families {
  readonly #database: Database;
  #touched = false;

  constructor(database: Database) {
    this.#database = database;
  }

  /** Stores a session's ties. Call it for each session of which something was read, with or without ties. */
  note({ agent, bornAt }: FoundFile, session: string, ties: Tie[]): void {
    const key = `${agent}:${session}`;
    for (const { kind, name, at } of ties) {
      this.#database
        .query("INSERT OR IGNORE INTO ties VALUES (?, ?, ?, ?, ?)")
        .run(key, kind, `${agent}:${name}`, at, Math.round(bornAt));
    }
    this.#touched ||= this.#database.query("SELECT 1 FROM ties WHERE session = ?1 OR name = ?1").get(key) !== null;
  }

  /** Call this before each commit. Returns the helpers of forgotten sessions, which have to be forgotten too. */
  settle(): string[] {
    if (!this.#touched) return [];
    this.#touched = false;
    const database = this.#database;
    const links = database.query<Link, []>(LINKS).all();
    const above = new Map(links.map((link) => [link.part, link]));
    const newest = new Map<string, string>();
    for (const link of links) {
      const top = topOf(link, above);
      if (!top) continue;
      database
        .query(
          `UPDATE sessions SET owner = whole.id, helper = ?3 FROM (SELECT id FROM sessions WHERE key = ?2) AS whole
           WHERE key = ?1 AND (owner IS NOT whole.id OR helper != ?3)`,
        )
        .run(top.part, top.whole, top.helper);
      if (!top.helper) newest.set(top.whole, top.part);
    }
    for (const [whole, part] of newest) {
      database
        .query(
          `UPDATE sessions SET own_id = ?3, title = coalesce(part.title, sessions.title), context = coalesce(part.context, sessions.context)
           FROM (SELECT title, context FROM sessions WHERE key = ?2) AS part WHERE key = ?1`,
        )
        .run(whole, part, ownId({ id: part }));
    }
    database.run(
      `UPDATE sessions SET last_at = parts.latest
       FROM (SELECT owner AS whole, max(last_at) AS latest FROM sessions WHERE owner IS NOT NULL GROUP BY owner) AS parts
       WHERE id = parts.whole AND hidden IS NULL AND coalesce(last_at, 0) < parts.latest`,
    );
    return this.#keys(
      "SELECT part.key FROM sessions AS part JOIN sessions AS whole ON whole.id = part.owner WHERE part.owner IS NOT NULL AND whole.hidden = 'forgotten' AND part.hidden IS NOT 'forgotten'",
    );
  }

  /** Returns these sessions, and all that are part of them. */
  withMembers(keys: string[]): string[] {
    const sql = "SELECT member_key FROM members WHERE key IN (SELECT value FROM json_each(?))";
    return [...new Set([...keys, ...this.#keys(sql, JSON.stringify(keys))])];
  }

  #keys(sql: string, ...values: string[]): string[] {
    return this.#database
      .query(sql)
      .values(...values)
      .map(([key]) => String(key));
  }
}

/**
 * Returns the link from a session straight to the first of its conversation, or null if files name each other in a
 * circle.
 */
function topOf(link: Link, above: Map<string, Link>): Link | null {
  const passed = new Set([link.part]);
  let top = link;
  for (let next = above.get(top.whole); next; next = above.get(top.whole)) {
    if (passed.has(next.part)) return null;
    passed.add(next.part);
    top = { part: link.part, whole: next.whole, helper: top.helper || next.helper };
  }
  return top;
}
