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
import { REQUESTS_TABLES, requestsOf, UsageRecords } from "./usage-records";

/** A released one never changes: add another. */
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
  readonly requests: UsageRecords;
  readonly limits: StoredValue<PlanLimit[]>;

  constructor(database: Database, excluded: string[], price: () => Pricer) {
    this.database = database;
    this.sessions = new SessionTable(database, excluded);
    this.families = new Families(database);
    this.requests = new UsageRecords(database, price);
    this.limits = new StoredValue<PlanLimit[]>(database, "limits", []);
  }

  store({ id, file }: FileRow, { sessions, progress }: Findings): void {
    const { database } = this;
    for (const { identity, spent, context, ties } of sessions) {
      this.families.note(file, identity.session, ties);
      const session = this.sessions.admit(file.agent, identity);
      if (session === null) continue;
      if (spent.length > 0) this.requests.add(file.agent, session, id, spent);
      if (!context) continue;
      database
        .query("UPDATE sessions SET context_at = ?1, context = ?2 WHERE id = ?3 AND coalesce(context_at, 0) <= ?1")
        .run(context.at, JSON.stringify(context.use), session);
    }
    const thread = agentNamed(file.agent)?.history?.lineage?.threadOf(progress.state);
    if (!thread) return;
    const [own, parent] = [thread.id, thread.parent].map((name) => name && `${file.agent}:${name}`) as [
      string,
      string | null,
    ];
    database.query("UPDATE files SET thread = ?, parent = ? WHERE id = ?").run(own, parent, id);
    // Most threads have one file and no relatives, and can be counted while their state is at hand.
    const related =
      parent || database.query("SELECT 1 FROM files WHERE (thread = ?1 AND id != ?2) OR parent = ?1").get(own, id);
    if (!related) return void this.#settle(own, { own: [progress.state], parent: [], siblings: [], children: [] });
    database
      .query(
        "INSERT OR IGNORE INTO unsettled SELECT ?1 UNION SELECT ?2 WHERE ?2 IS NOT NULL UNION SELECT thread FROM files WHERE parent IN (?1, ?2)",
      )
      .run(own, parent);
  }

  flush(): void {
    this.requests.flush();
    for (const key of this.families.settle()) this.forget(key);
  }

  forget(key: string): void {
    this.requests.set(this.sessions.forget(key), []);
    // A reader's state has the latest reply's time and size. A thread's is what tells its forks' requests from its own.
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
    const [agent, thread] = [agentOf(key), ownId({ id: key })];
    const { spent = [], limits = [] } = agentNamed(agent)?.history?.lineage?.settle(related) ?? {};
    if (limits.length > 0) this.limits.set(newestLimits([...this.limits.get(), ...limits]));
    const session = this.sessions.admit(agent, { session: thread, cwd });
    // Copies of one file hold the same requests, and the earliest counts. Their keys are of no further use.
    const distinct = new Map(
      spent.sort((a, b) => b.at - a.at).map((request) => [request.key, packed({ ...request, key: "" })]),
    );
    if (session === null) return;
    const requests = [...distinct.values()].filter(sizeOf);
    this.requests.set(session, requests.length > 0 ? requests : requestsOf(this.database, session).filter(isGap));
  }
}
