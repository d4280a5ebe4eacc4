import type { Database } from "bun:sqlite";

const KEPT_MS = 7 * 86_400_000;

/** One wait, on its way to one channel. */
export interface Delivery {
  id: string;
  channel: string;
  session: string;
  wait: string;
  /** When the message, or the edit that settles it, is next tried. This is null if nothing is due. */
  due_at: number | null;
  attempts: number;
  /**
   * A sent message that can be edited has a receipt: the service's id for it, a space, and what else the edit needs.
   */
  receipt: string | null;
  settled: number;
}

/** The table of deliveries, which lets a message outlast a restart of the daemon. */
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

  /** Returns the deliveries that are still to be tried, soonest first. */
  pending(channel: string): Delivery[] {
    return this.#database
      .query<Delivery, [string]>("SELECT * FROM outbox WHERE channel = ? AND due_at IS NOT NULL ORDER BY due_at")
      .all(channel);
  }

  /** Finds a delivery by its own id, or by the service's id for its message. */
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

  /** Makes every delayed delivery due now. */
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
