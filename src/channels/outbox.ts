import type { Database } from "bun:sqlite";

const KEPT_MS = 7 * 86_400_000;

/** One wait, on its way to one channel. */
export interface Delivery {
  id: string;
  channel: string;
  session: string;
  wait: string;
  /** When it, or the edit that settles it, is next tried. Null if nothing is due. */
  due_at: number | null;
  attempts: number;
  /** Where a message can be changed later: the service's id for it, a space, and whatever else that takes. */
  receipt: string | null;
  settled: number;
}

export class Outbox {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  add(channel: string, session: string, wait: string, dueAt: number): void {
    this.#database.query("DELETE FROM outbox WHERE made_at < ?").run(Date.now() - KEPT_MS);
    this.#database
      .query("INSERT OR IGNORE INTO outbox (id, channel, session, wait, made_at, due_at) VALUES (?, ?, ?, ?, ?, ?)")
      .run(crypto.randomUUID(), channel, session, wait, Date.now(), Math.ceil(dueAt));
  }

  /** All that is still to be tried, soonest first. */
  pending(channel: string): Delivery[] {
    return this.#database
      .query<Delivery, [string]>("SELECT * FROM outbox WHERE channel = ? AND due_at IS NOT NULL ORDER BY due_at")
      .all(channel);
  }

  /** By its id, or by the service's. */
  sent(channel: string, name: string): Delivery | null {
    return this.#find("channel = ?1 AND (id = ?2 OR instr(receipt, ?2 || ' ') = 1)", channel, name);
  }

  save({ id, due_at, attempts, receipt, settled }: Delivery): void {
    this.#database
      .query("UPDATE outbox SET due_at = ?, attempts = ?, receipt = ?, settled = ? WHERE id = ?")
      .run(due_at && Math.ceil(due_at), attempts, receipt, settled, id);
  }

  /** Makes due the edits for a wait that has ended. */
  settle(session: string, wait: string): void {
    const query = this.#database.query(
      "UPDATE outbox SET due_at = ?, attempts = 0 WHERE session = ? AND wait = ? AND receipt IS NOT NULL AND NOT settled",
    );
    query.run(Date.now(), session, wait);
  }

  /** Whether anything waits only because the user was at the desk. */
  hasDelayed(): boolean {
    return this.#find("due_at > ? AND attempts = 0", Date.now()) !== null;
  }

  hurry(): void {
    this.#database.query("UPDATE outbox SET due_at = ?1 WHERE due_at > ?1 AND attempts = 0").run(Date.now());
  }

  clear(channel: string): void {
    this.#database.query("DELETE FROM outbox WHERE channel = ?").run(channel);
  }

  #find(condition: string, ...values: (string | number)[]): Delivery | null {
    return this.#database
      .query<Delivery, (string | number)[]>(`SELECT * FROM outbox WHERE ${condition} LIMIT 1`)
      .get(...values);
  }
}
