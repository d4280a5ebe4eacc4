import type { Database } from "bun:sqlite";
import type { ExplainStep } from "../core/model/event";

const STEPS_KEPT = 60;

/** Keeps what `beckon explain` prints: the latest evidence about each session, and the state that followed. */
export class ExplainLog {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  add(session: string, steps: ExplainStep[]): void {
    const insert = this.#database.query("INSERT INTO trail (session, step) VALUES (?, ?)");
    for (const step of steps.slice(-STEPS_KEPT)) insert.run(session, JSON.stringify(step));
    this.#database
      .query(
        `DELETE FROM trail WHERE session = ?1 AND position <=
           (SELECT position FROM trail WHERE session = ?1 ORDER BY position DESC LIMIT 1 OFFSET ?2)`,
      )
      .run(session, STEPS_KEPT);
  }

  of(session: string): ExplainStep[] {
    return this.#database
      .query<{ step: string }, [string]>("SELECT step FROM trail WHERE session = ? ORDER BY position")
      .all(session)
      .map((row) => JSON.parse(row.step));
  }
}
