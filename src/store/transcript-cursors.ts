import type { Database } from "bun:sqlite";

/** Says how far a file has been read, which is always to the end of a line. */
export interface FileCursor {
  path: string;
  inode: number;
  offset: number;
  /** A hash of the bytes just before the offset, which reveals that a file was rewritten in place. */
  seal: string;
}

export class TranscriptCursors {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  get(session: string): FileCursor | null {
    const row = this.#database
      .query<{ cursor: string }, [string]>("SELECT cursor FROM transcript_cursors WHERE session = ?")
      .get(session);
    return row && JSON.parse(row.cursor);
  }

  set(session: string, cursor: FileCursor): void {
    this.#database
      .query("INSERT OR REPLACE INTO transcript_cursors VALUES (?, ?)")
      .run(session, JSON.stringify(cursor));
  }
}
