// The store is what Beckon keeps in beckon.db. This file is its centre: the sessions, and the news of their changes.
// The other files here open and migrate the database, or each wrap one of its other tables.
import type { Database } from "bun:sqlite";
import type { EventBody, ExplainStep, Source } from "../core/model/event";
import { byAttention, type Session } from "../core/model/session";
import type { Silence } from "../core/state/alerts";
import { describeSignal } from "../core/state/explain";
import { present } from "../core/state/present";
import { newSession, type SessionRecord } from "../core/state/record";
import { reduce } from "../core/state/reduce";
import type { Details, Signal } from "../core/state/signal";
import { tellAll } from "../system/log";
import { EventLog } from "./events";
import { ExplainLog } from "./explain-log";
import { StoredValue } from "./stored-value";

const ENDED_KEPT_MS = 30 * 86_400_000;

export type ChangeListener = (before: SessionRecord | null, after: SessionRecord) => void;

export type EvidenceListener = (id: string, signals: Signal[]) => void;

/**
 * Holds every session, and is the only way to change one. Live sessions are also kept in memory.
 * `forget` and the retention settings delete ended sessions without it, through `erase.ts`.
 *
 * A listener can rely on this:
 * - It is called after the change has been committed, and before `apply` returns. `get` then gives the new record.
 * - Change listeners come before evidence listeners, each in the order in which they were added.
 * - If it throws, the error is logged. The change stands, and the other listeners are still called.
 * - It is not called again once the function that `onChange` or `onEvidence` returned has run.
 *
 * In return, a listener must not alter the records that it gets, and must not call `apply` before it returns.
 * The listeners after it would hear of the second change before the first. It can use `queueMicrotask` or a timer.
 */
export class Ledger {
  readonly events: EventLog;
  readonly explainLog: ExplainLog;
  readonly silence: StoredValue<Silence>;
  readonly #database: Database;
  readonly #live = new Map<string, SessionRecord>();
  readonly #changeListeners = new Set<ChangeListener>();
  readonly #evidenceListeners = new Set<EvidenceListener>();

  constructor(database: Database) {
    this.#database = database;
    this.events = new EventLog(database);
    this.explainLog = new ExplainLog(database);
    this.silence = new StoredValue<Silence>(database, "silence", { sessions: [], projects: [], snoozedUntil: null });
    for (const session of this.#load("ended_at IS NULL")) this.#live.set(session.id, session);
  }

  get(id: string): SessionRecord | null {
    return this.#live.get(id) ?? this.#load("id = ?", id)[0] ?? null;
  }

  /** The number of live sessions. */
  get size(): number {
    return this.#live.size;
  }

  live(): SessionRecord[] {
    return [...this.#live.values()];
  }

  present(session: SessionRecord): Session {
    return present(session, this.silence.get());
  }

  /** Sessions as surfaces show them, in attention order. */
  list({ ended = false } = {}): Session[] {
    const silence = this.silence.get();
    const sessions = [...this.live(), ...(ended ? this.#load("ended_at IS NOT NULL") : [])];
    return sessions.map((session) => present(session, silence)).sort(byAttention);
  }

  /** Tells of each record that has changed. It returns the function that removes the listener. */
  onChange(listener: ChangeListener): () => void {
    this.#changeListeners.add(listener);
    return () => this.#changeListeners.delete(listener);
  }

  /** Tells of every signal once it is applied, whether or not it changed anything. */
  onEvidence(listener: EvidenceListener): () => void {
    this.#evidenceListeners.add(listener);
    return () => this.#evidenceListeners.delete(listener);
  }

  /**
   * Applies signals as one change. `alongside` joins the transaction, which lets a source record
   * how far it has read: the signals then count exactly once, whenever the daemon dies.
   */
  apply(id: string, signals: Signal[], alongside?: () => void): void {
    const before = this.get(id);
    const { after, steps } = fold(before ?? newSession(id, signals[0]?.at ?? Date.now()), signals);
    const changed = !before || !Bun.deepEquals(before, after);
    this.#database.transaction(() => {
      if (changed) this.#save(before, after);
      if (steps.length > 0) this.explainLog.add(id, steps);
      alongside?.();
    })();
    if (changed) {
      if (after.state === "ended") this.#live.delete(id);
      else this.#live.set(id, after);
      tellAll("a change of session", this.#changeListeners, before, after);
    }
    tellAll("evidence", this.#evidenceListeners, id, signals);
  }

  describe(id: string, details: Details, source: Source): void {
    this.apply(id, [{ kind: "described", details, source, at: Date.now() }]);
  }

  /** The fields that every event about this session has, or about none. */
  eventAbout(session: SessionRecord | null, type: EventBody["type"], at: number): EventBody {
    const { id = "", state = "idle", project = "", request = null } = session ? this.present(session) : {};
    return { time: new Date(at).toISOString(), type, session: id, state, project, request };
  }

  prune(now: number): void {
    this.#database.transaction(() => {
      this.#database.query("DELETE FROM sessions WHERE ended_at < ?").run(now - ENDED_KEPT_MS);
      for (const table of ["trail", "transcript_cursors"]) {
        this.#database.run(`DELETE FROM ${table} WHERE session NOT IN (SELECT id FROM sessions)`);
      }
      const silence = this.silence.get();
      this.silence.set({ ...silence, sessions: silence.sessions.filter((id) => this.get(id)) });
      this.events.prune();
    })();
  }

  #save(before: SessionRecord | null, after: SessionRecord): void {
    this.#database
      .query("INSERT OR REPLACE INTO sessions VALUES (?, ?, ?)")
      .run(after.id, after.endedAt === null ? null : Math.floor(after.endedAt), JSON.stringify(after));
    if (before?.state !== after.state || before.wait !== after.wait) {
      this.events.append({ ...this.eventAbout(after, "state", after.since), previous: before?.state ?? null });
      // Another machine keeps the intervals of its own sessions, and practice does not count.
      if (before && !after.mirror && !after.details.practice) this.#saveStateInterval(before, after);
    }
  }

  /** Records how long the session worked or waited, for the reports of history. */
  #saveStateInterval({ state, since }: SessionRecord, after: SessionRecord): void {
    if (state === "idle" || state === "ended") return;
    const { project = "", cwd = "" } = after.details;
    this.#database
      .query("INSERT INTO stretches VALUES (?, ?, ?, ?, ?, ?)")
      .run(after.id, project, cwd, state, Math.floor(since), Math.floor(Math.max(since, after.since)));
  }

  #load(condition: string, ...values: string[]): SessionRecord[] {
    return this.#database
      .query<{ id: string; tracked: string }, string[]>(`SELECT id, tracked FROM sessions WHERE ${condition}`)
      .all(...values)
      .map((row) => ({ ...newSession(row.id, 0), ...JSON.parse(row.tracked) }));
  }
}

function fold(start: SessionRecord, signals: Signal[]): { after: SessionRecord; steps: ExplainStep[] } {
  const steps: ExplainStep[] = [];
  let session = start;
  for (const signal of signals) {
    const next = reduce(session, signal);
    const evidence = describeSignal(signal) ?? describeSilentChange(session, next);
    if (evidence)
      steps.push({ time: new Date(signal.at).toISOString(), source: signal.source, evidence, state: next.state });
    session = next;
  }
  return { after: session, steps };
}

/** Explains a change of state by a signal that has no words of its own, such as a timeout. */
function describeSilentChange(before: SessionRecord, after: SessionRecord): string | null {
  if (after.state === before.state) return null;
  return after.mirror ? `${after.mirror.host} says so` : "nothing contradicted that in time";
}
