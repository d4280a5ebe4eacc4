// Removes from the daemon's database what the user does not want kept. A command does so too, beside a running daemon.
import type { Database } from "bun:sqlite";
import type { ProjectLocation } from "../core/folders";
import { noEvidence, type SessionRecord } from "../core/state/record";
import { StoredValue } from "./stored-value";

const IDS = "(SELECT value FROM json_each(?))";
const LIVE = "(SELECT id FROM sessions WHERE ended_at IS NULL)";

/** Deleted rows linger in free space and in the log, until both are rewritten. */
export function scrub(database: Database): void {
  database.run("PRAGMA temp_store = FILE; VACUUM; PRAGMA wal_checkpoint(TRUNCATE)");
}

/** Those that were forgotten while they ran, and are to go again when they end. */
export function forgottenLive(database: Database): StoredValue<string[]> {
  return new StoredValue<string[]>(database, "forgotten-live", []);
}

/** Where each session ran. Times outlast their sessions' rows, so they are asked too. */
export function placesOfSessions(database: Database): (ProjectLocation & { id: string })[] {
  return database
    .query<ProjectLocation & { id: string }, []>(
      `SELECT id, tracked ->> '$.details.project' AS project, tracked ->> '$.details.cwd' AS cwd FROM sessions
       UNION SELECT session, project, cwd FROM stretches`,
    )
    .all();
}

/** Gives those that have not ended. With `keepLive` they keep the row that a running daemon works from. */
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

/** Takes all words out of ended sessions: those of the places that are private, or with null of all. True if there were any. */
export function eraseText(database: Database, isPrivate: ((place: ProjectLocation) => boolean) | null): boolean {
  const ids = isPrivate && JSON.stringify(placesOfSessions(database).flatMap((row) => (isPrivate(row) ? row.id : [])));
  const chosen = (id: string): string =>
    `${id} NOT IN ${LIVE} AND (?1 IS NULL OR ${id} IN (SELECT value FROM json_each(?1)))`;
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
    for (const [id, tracked] of rows as [string, string][]) {
      const bare = JSON.stringify(withoutText(JSON.parse(tracked)));
      if (bare !== tracked)
        changed += database.query("UPDATE sessions SET tracked = ? WHERE id = ?").run(bare, id).changes;
    }
    return changed > 0;
  });
  return erase.immediate();
}

function withoutText(session: SessionRecord): SessionRecord {
  const { title, name, alias, group, queue, conflicts, ...details } = session.details;
  return { ...session, ...noEvidence(), firstPrompt: null, lastReply: null, details };
}
