import type { Database } from "bun:sqlite";
import { tellAll } from "../system/log";

/** One small value that is kept in SQLite, and so outlives the daemon. `get` reads the database every time. */
export class StoredValue<T> {
  readonly #database: Database;
  readonly #name: string;
  readonly #initial: T;
  readonly #listeners: (() => void)[] = [];

  constructor(database: Database, name: string, initial: T) {
    this.#database = database;
    this.#name = name;
    this.#initial = initial;
  }

  get(): T {
    const row = this.#database
      .query<{ value: string }, [string]>("SELECT value FROM memos WHERE name = ?")
      .get(this.#name);
    return row ? JSON.parse(row.value) : this.#initial;
  }

  set(value: T): void {
    this.#database.query("INSERT OR REPLACE INTO memos VALUES (?, ?)").run(this.#name, JSON.stringify(value));
    tellAll(`a change of ${this.#name}`, this.#listeners);
  }

  onSet(listener: () => void): void {
    this.#listeners.push(listener);
  }
}
