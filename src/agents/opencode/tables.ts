// Reads history from OpenCode's database, whose messages are in `message` and `part`, or from OpenCode 2 in
// `session_message`.
import type { Identity } from "../history-source";
import { rowsOf, type Stored } from "./database";

interface Row extends Stored {
  session: string;
  cwd: string;
  startedAt: number;
  aside: number;
  updated: number;
  place: number;
}

const BATCH = 2_000;
/** A row can be committed a little after one with a later time. */
const OVERLAP_MS = 10_000;

/** A subagent's session belongs to the one that started it, unless that has been deleted. */
const rootsIn = (sessions: string): string => `WITH RECURSIVE roots AS (
  SELECT id, id AS session, directory AS cwd, time_created AS startedAt, title FROM ${sessions}
  WHERE parent_id IS NULL OR parent_id NOT IN (SELECT id FROM ${sessions})
  UNION SELECT child.id, roots.session, roots.cwd, roots.startedAt, roots.title FROM ${sessions} AS child JOIN roots ON child.parent_id = roots.id)`;
const OWNER = `roots.session, roots.cwd, roots.startedAt, roots.title, roots.id != roots.session AS aside,
  own.time_updated AS updated, own.rowid AS place, own.id, own.time_created AS time, own.data`;
const JOIN = "AS own CROSS JOIN roots ON roots.id = own.session_id";
const NEXT = "own.time_updated >= ? AND own.rowid > ? ORDER BY own.rowid LIMIT ?";

const FIRST = {
  usage: `${rootsIn("session")} SELECT ${OWNER} FROM message ${JOIN} WHERE ${NEXT}`,
  text: `${rootsIn("session")} SELECT ${OWNER}, message.data ->> 'role' AS role
    FROM part ${JOIN} CROSS JOIN message ON message.id = own.message_id WHERE ${NEXT}`,
};

/** OpenCode 2 copies a session's older messages here, and some versions before it write each to both tables. */
const NOT_A_COPY =
  "own.time_created > coalesce((SELECT max(time_updated) FROM message WHERE session_id = own.session_id), 0)";
const LATEST_MODEL = `SELECT data ->> '$.model.id' FROM session_message
  WHERE session_id = own.session_id AND type = 'assistant' AND time_created <= own.time_created ORDER BY time_created DESC LIMIT 1`;

function queriesFor(path: string, pass: "usage" | "text"): string[] {
  const tables = rowsOf<{ name: string }>(path, "SELECT name FROM sqlite_master WHERE type = 'table'").map(
    ({ name }) => name,
  );
  const hasFirst = tables.includes("message") && tables.includes("session");
  const owners = tables.includes("session_message")
    ? ["session_v2", "session"].filter((name) => tables.includes(name))
    : [];
  if (tables.includes("project") && !hasFirst && owners.length === 0)
    throw new Error("it has none of the tables that Beckon knows OpenCode to keep messages in");
  const second = owners.map(
    (sessions) => `${rootsIn(sessions)} SELECT ${OWNER}, own.type AS role, 1 AS whole,
      CASE own.type WHEN 'compaction' THEN (${LATEST_MODEL}) END AS model
      FROM session_message ${JOIN} WHERE ${hasFirst ? NOT_A_COPY : "1"} AND ${NEXT}`,
  );
  return hasFirst ? [FIRST[pass], ...second] : second;
}

export function* changedRows(
  path: string,
  pass: "usage" | "text",
  cursor: { since: number },
): Generator<{ record: Stored; identity: Identity }> {
  const from = cursor.since - OVERLAP_MS;
  for (const query of queriesFor(path, pass)) {
    let after = 0;
    while (true) {
      const rows = rowsOf<Row>(path, query, from, after, BATCH);
      for (const record of rows) {
        const { session, cwd, startedAt, aside, updated, place } = record;
        cursor.since = Math.max(cursor.since, updated);
        after = place;
        yield { record, identity: { session, cwd, startedAt, aside: Boolean(aside) } };
      }
      if (rows.length < BATCH) break;
    }
  }
}
