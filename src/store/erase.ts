// Removes from the daemon's database what the user does not want kept. The daemon calls these functions, and so do
// commands such as `forget`, from their own process while the daemon runs.
import type { Database } from "bun:sqlite";
import type { ProjectLocation } from "../core/folders";
import { noEvidence, type SessionRecord } from "../core/state/record";
import { StoredValue } from "./stored-value";

/** This subquery gives the ids in a parameter that holds a JSON array. */
const IDS = "(SELECT value FROM json_each(?))";
const LIVE = "(SELECT id FROM sessions WHERE ended_at IS NULL)";

/** Deleted rows linger in free space and in the write-ahead log, so this rewrites both. */
export function scrub(database: Database): void {
  database.run("PRAGMA temp_store = FILE; VACUUM; PRAGMA wal_checkpoint(TRUNCATE)");
}

/** Holds the ids of sessions that were forgotten while they ran, and have to be forgotten again when they end. */
export function forgottenLive(database: Database): StoredValue<string[]> {
  return new StoredValue<string[]>(database, "forgotten-live", []);
}

/** Lists where each session ran. State intervals outlast their sessions' rows, so their table is read too. */
export function placesOfSessions(database: Database): (ProjectLocation & { id: string })[] {
  return database
    .query<ProjectLocation & { id: string }, []>(
      `SELECT id, tracked ->> '$.details.project' AS project, tracked ->> '$.details.cwd' AS cwd FROM sessions
       UNION SELECT session, project, cwd FROM stretches`,
    )
    .all();
}

/**
 * Deletes what is stored of these sessions, and returns the ids of those that have not ended.
 * With `keepLive`, those keep the rows that a running daemon works from.
 */
export function forgetStored(database: Database, ids: string[], { keepLive }: { keepLive: boolean }): string[] {
  const list = JSON.stringify(ids);
  const forget = database.transaction(() => {
    const live = database.query(`SELECT id FROM ${LIVE} WHERE id IN ${IDS}`).values(list).flat().map(String);
    const gone = JSON.stringify(keepLive ? ids.filter((id) => !live.includes(id)) : ids);
    for (const rows of ["stretches WHERE session", "trail WHERE session", "events WHERE event ->> 'session'"])
      database.query(`DELETE FROM ${rows} IN ${IDS}`).run(list);
    for (const rows of ["outbox WHERE session", "transcript_cursors WHERE session", "sessions WHERE id"])
      database.query(`DELETE FROM ${rows} IN ${IDS}`).run(gone);
    const pending = forgottenLive(database);
    pending.set([...pending.get().filter((id) => !ids.includes(id)), ...live]);
    return live;
  });
  return forget.immediate();
}

/** Deletes every trace of practice requests. With `keepLive`, one that is still open stays. */
export function forgetPractice(database: Database, { keepLive = false } = {}): void {
  const ids = database
    .query(
      "SELECT id FROM sessions WHERE id GLOB 'practice:*' AND tracked ->> '$.details.practice' AND (ended_at OR ?)",
    )
    .values(Number(!keepLive))
    .flat();
  if (ids.length === 0) return;
  database.transaction(() => {
    for (const rows of ["trail WHERE session", "events WHERE event ->> 'session'", "sessions WHERE id"])
      database.query(`DELETE FROM ${rows} IN ${IDS}`).run(JSON.stringify(ids));
  })();
}

/**
 * Erases the text of ended sessions that ran in a private place, or of all ended sessions if `isPrivate` is null.
 * Returns whether there was any text to erase.
 */
export function eraseText(database: Database, isPrivate: ((place: ProjectLocation) => boolean) | null): boolean {
  const ids = isPrivate && JSON.stringify(placesOfSessions(database).flatMap((row) => (isPrivate(row) ? row.id : [])));
  // This builds the condition that a column names one of the sessions to erase.
  const chosen = (column: string): string =>
    `${column} NOT IN ${LIVE} AND (?1 IS NULL OR ${column} IN (SELECT value FROM json_each(?1)))`;
  const changes = (sql: string): number => database.query(sql).run(ids).changes;
  const erase = database.transaction(() => {
    const ofEvent = chosen("event ->> 'session'");
    let changed =
      changes(`DELETE FROM trail WHERE ${chosen("session")}`) +
      changes(`DELETE FROM events WHERE event ->> '$.notice.kind' = 'conflict' AND ${ofEvent}`) +
      changes(
        `UPDATE events SET event = json_set(event, '$.request', NULL) WHERE event ->> 'request' IS NOT NULL AND ${ofEvent}`,
      ) +
      changes(`DELETE FROM sessions WHERE tracked ->> 'mirror' IS NOT NULL AND ${chosen("id")}`);
    const rows = database.query(`SELECT id, tracked FROM sessions WHERE ${chosen("id")}`).values(ids);
    for (const [id, record] of rows as [string, string][]) {
      const erased = JSON.stringify(withoutText(JSON.parse(record)));
      if (erased !== record)
        changed += database.query("UPDATE sessions SET tracked = ? WHERE id = ?").run(erased, id).changes;
    }
    return changed > 0;
  });
  return erase.immediate();
}

function withoutText(session: SessionRecord): SessionRecord {
  const { title, name, alias, group, queue, conflicts, ...details } = session.details;
  return { ...session, ...noEvidence(), firstPrompt: null, lastReply: null, details };
}
