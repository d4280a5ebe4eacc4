// The first run. This file remembers whether the user has been through it, and practice.ts plays its practice request.
// The page draws the steps.
import type { Database } from "bun:sqlite";
import { StoredValue } from "../store/stored-value";
import { attempt } from "../system/log";

export class FirstRun {
  /** Whether the Mac's panel has opened at the welcome by itself. */
  readonly greeted: StoredValue<boolean>;
  readonly #done: StoredValue<boolean | null>;

  /** Construct this before anything else writes to the database, which tells a new user from one who has upgraded. */
  constructor(database: Database) {
    this.greeted = new StoredValue(database, "welcome-greeted", false);
    this.#done = new StoredValue<boolean | null>(database, "welcome-done", null);
    if (this.#done.get() !== null) return;
    const hasRunBefore = database.query("SELECT 1 FROM memos").get() !== null;
    void attempt("note the first run", () => this.setDone(hasRunBefore));
  }

  /** Whether the first run has been finished or skipped. */
  isDone(): boolean {
    return this.#done.get() !== false;
  }

  setDone(done: boolean): void {
    this.#done.set(done);
  }
}
