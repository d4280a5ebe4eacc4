import type { Database } from "bun:sqlite";
import type { EventBody, LoggedEvent } from "../core/model/event";
import { tellAll } from "../system/log";

const EVENTS_KEPT = 50_000;
const PRUNE_EVERY = 1_000;

/** Records what happened, in order. A reader keeps its place by a cursor, where 0 is the beginning. */
export class EventLog {
  readonly #database: Database;
  readonly #listeners = new Set<() => void>();

  constructor(database: Database) {
    this.#database = database;
  }

  append(event: EventBody): void {
    const { lastInsertRowid } = this.#database
      .query("INSERT INTO events (event) VALUES (?)")
      .run(JSON.stringify(event));
    if (Number(lastInsertRowid) % PRUNE_EVERY === 0) this.prune();
    // Transactions are synchronous, so a microtask runs only after the caller's has committed.
    queueMicrotask(() => tellAll("an event", this.#listeners));
  }

  after(cursor: number, limit = 500): LoggedEvent[] {
    return this.#database
      .query<{ cursor: number; event: string }, [number, number]>(
        "SELECT cursor, event FROM events WHERE cursor > ? ORDER BY cursor LIMIT ?",
      )
      .all(cursor, limit)
      .map((row) => ({ cursor: row.cursor, ...JSON.parse(row.event) }));
  }

  latestCursor(): number {
    return this.#database.query<{ last: number | null }, []>("SELECT max(cursor) AS last FROM events").get()?.last ?? 0;
  }

  onAppend(listener: () => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  prune(): void {
    this.#database.query("DELETE FROM events WHERE cursor <= ?").run(this.latestCursor() - EVENTS_KEPT);
  }
}
