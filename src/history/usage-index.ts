import type { Database } from "bun:sqlite";
import { agentNamed } from "../agents";
import type { RelatedThreads } from "../agents/history-source";
import { agentOf, ownId } from "../core/model/session";
import { newestLimits, type PlanLimit } from "../core/model/usage";
import { StoredValue } from "../store/stored-value";
import { FILES_TABLE, type FileRow, type Index, MARK_OUTDATED } from "./catch-up";
import { FAMILIES_TABLES, Families } from "./families";
import type { Pricer } from "./prices";
import type { Findings } from "./reader";
import { SESSIONS_TABLE, SessionTable } from "./sessions";
import { isGap, packed, sizeOf } from "./usage-record";
import { REQUESTS_TABLES, recordsOf, UsageRecords } from "./usage-records";

/** A released migration never changes: add another. */
export const USAGE_MIGRATIONS = [
  `${FILES_TABLE} ${SESSIONS_TABLE} ${REQUESTS_TABLES}
  CREATE INDEX files_by_thread ON files (thread) WHERE thread IS NOT NULL;
  CREATE INDEX files_by_parent ON files (parent) WHERE parent IS NOT NULL;

  -- Requests summed and priced by the quarter of an hour, which every time zone's days are made of.
  CREATE TABLE quarters (
    session INTEGER NOT NULL, quarter INTEGER NOT NULL, model TEXT NOT NULL,
    requests INTEGER NOT NULL, input INTEGER NOT NULL, cacheRead INTEGER NOT NULL, cacheWrite INTEGER NOT NULL, output INTEGER NOT NULL,
    cost REAL, unpricedTokens INTEGER NOT NULL, approximate INTEGER NOT NULL,
    PRIMARY KEY (session, quarter, model)
  ) STRICT, WITHOUT ROWID;

  -- The threads that are still to be counted.
  CREATE TABLE unsettled (thread TEXT PRIMARY KEY) STRICT, WITHOUT ROWID;`,
  `${FAMILIES_TABLES}
  ALTER TABLE quarters ADD COLUMN tierUnrecorded INTEGER NOT NULL DEFAULT 0;
  -- A JSON list of \`Doubt\`s.
  ALTER TABLE quarters ADD COLUMN doubts TEXT;
  ${MARK_OUTDATED}`,
];

export class UsageIndex implements Index {
  readonly pass = "usage";
  readonly database: Database;
  readonly sessions: SessionTable;
  readonly families: Families;
  readonly records: UsageRecords;
  readonly limits: StoredValue<PlanLimit[]>;

  constructor(database: Database, excluded: string[], price: () => Pricer) {
    this.database = database;
    this.sessions = new SessionTable(database, excluded);
    this.families = new Families(database);
    this.records = new UsageRecords(database, price);
    this.limits = new StoredValue<PlanLimit[]>(database, "limits", []);
  }

  store({ id, file }: FileRow, { sessions, progress }: Findings): void {
    const { database } = this;
    for (const { identity, spent, context, ties } of sessions) {
      this.families.note(file, identity.session, ties);
      const session = this.sessions.admit(file.agent, identity);
      if (session === null) continue;
      if (spent.length > 0) this.records.add(file.agent, session, id, spent);
      if (!context) continue;
      database
        .query("UPDATE sessions SET context_at = ?1, context = ?2 WHERE id = ?3 AND coalesce(context_at, 0) <= ?1")
        .run(context.at, JSON.stringify(context.use), session);
    }
    const thread = agentNamed(file.agent)?.history?.lineage?.threadOf(progress.state);
    if (!thread) return;
    const own = `${file.agent}:${thread.id}`;
    const parent = thread.parent && `${file.agent}:${thread.parent}`;
    database.query("UPDATE files SET thread = ?, parent = ? WHERE id = ?").run(own, parent, id);
    // Most threads have one file and no relatives, and can be counted while their state is at hand.
    const related =
      parent || database.query("SELECT 1 FROM files WHERE (thread = ?1 AND id != ?2) OR parent = ?1").get(own, id);
    if (!related) {
      this.#settle(own, { own: [progress.state], parent: [], siblings: [], children: [] });
      return;
    }
    database
      .query(
        "INSERT OR IGNORE INTO unsettled SELECT ?1 UNION SELECT ?2 WHERE ?2 IS NOT NULL UNION SELECT thread FROM files WHERE parent IN (?1, ?2)",
      )
      .run(own, parent);
  }

  flush(): void {
    this.records.flush();
    for (const key of this.families.settle()) this.forget(key);
  }

  forget(key: string): void {
    this.records.set(this.sessions.forget(key), []);
    // A reader's state has the latest reply's time and size. `forgetFiles` deletes it too, but after `flush` it runs in
    // a later transaction, which a kill can prevent. A thread's state is left, to tell its forks' usage from its own.
    this.database
      .query(
        `UPDATE progress SET progress = json_remove(progress, '$.state', '$.replied')
         WHERE file IN (SELECT id FROM files WHERE session = ? AND thread IS NULL)`,
      )
      .run(key);
  }

  /** Counts anew each thread whose own file, or a relative's, has changed. */
  settleThreads(): void {
    const { database } = this;
    const states = (condition: string, ...values: (string | null)[]): unknown[] =>
      database
        .query(`SELECT progress FROM files JOIN progress ON file = id WHERE ${condition}`)
        .values(...values)
        .map(([text]) => JSON.parse(String(text)).state);
    for (const [key] of database.query("DELETE FROM unsettled RETURNING thread").values() as [string][]) {
      const parent = database
        .query<{ parent: string | null }, [string]>("SELECT max(parent) AS parent FROM files WHERE thread = ?")
        .get(key)?.parent;
      const own = states("thread = ?", key);
      const parents = parent ? states("thread = ?", parent) : [];
      const siblings = parent && parents.length === 0 ? states("parent = ? AND thread != ?", parent, key) : [];
      // A thread that is known only through its forks is in their folder.
      const fork =
        own.length > 0
          ? null
          : database
              .query<{ cwd: string }, [string]>(
                "SELECT min(cwd) AS cwd FROM files JOIN sessions ON key = thread WHERE parent = ?",
              )
              .get(key);
      this.#settle(key, { own, parent: parents, siblings, children: fork ? states("parent = ?", key) : [] }, fork?.cwd);
    }
  }

  #settle(key: string, related: RelatedThreads<unknown>, cwd?: string): void {
    const agent = agentOf(key);
    const thread = ownId({ id: key });
    const { spent = [], limits = [] } = agentNamed(agent)?.history?.lineage?.settle(related) ?? {};
    if (limits.length > 0) this.limits.set(newestLimits([...this.limits.get(), ...limits]));
    const session = this.sessions.admit(agent, { session: thread, cwd });
    // Copies of one file hold the same records, and the earliest counts. Their keys are of no further use.
    const distinct = new Map(
      spent.sort((a, b) => b.at - a.at).map((record) => [record.key, packed({ ...record, key: "" })]),
    );
    if (session === null) return;
    const records = [...distinct.values()].filter((record) => sizeOf(record) !== 0);
    this.records.set(session, records.length > 0 ? records : recordsOf(this.database, session).filter(isGap));
  }
}
