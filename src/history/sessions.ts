import type { Database } from "bun:sqlite";
import type { Identity } from "../agents/history-source";
import type { ProjectLocation } from "../core/folders";
import { describeProjectSync } from "../system/project";
import { projectMatcher } from "./projects";

export const SESSIONS_TABLE = `
  CREATE TABLE sessions (
    id INTEGER PRIMARY KEY,
    key TEXT NOT NULL UNIQUE,
    agent TEXT NOT NULL,
    cwd TEXT,
    project TEXT NOT NULL DEFAULT '',
    title TEXT,
    started_at INTEGER,
    last_at INTEGER,
    context_at INTEGER,
    context TEXT,
    hidden TEXT CHECK (hidden IN ('excluded', 'forgotten'))
  ) STRICT;`;

interface Row {
  id: number;
  cwd: string | null;
  hidden: string | null;
}

/** The sessions that one index knows. Each has a small number there, which its other rows refer to. */
export class SessionTable {
  readonly #database: Database;
  readonly #isExcluded: (place: ProjectLocation) => boolean;
  readonly #projects = new Map<string, string>();

  constructor(database: Database, excluded: string[]) {
    this.#database = database;
    this.#isExcluded = projectMatcher(excluded);
  }

  /**
   * Stores a session and returns its number. Returns null for an excluded or forgotten session, of which nothing may be
   * stored.
   */
  admit(agent: string, { session, cwd, startedAt, aside }: Identity): number | null {
    const key = `${agent}:${session}`;
    const row =
      this.#database.query<Row, [string]>("SELECT id, cwd, hidden FROM sessions WHERE key = ?").get(key) ??
      this.#database
        .query<Row, [string, string]>("INSERT INTO sessions (key, agent) VALUES (?, ?) RETURNING id, cwd, hidden")
        .get(key, agent);
    if (!row || row.hidden) return null;
    if (!cwd || (row.cwd !== null && (aside || (row.cwd === cwd && !startedAt)))) return row.id;
    const project = this.#projectOf(cwd);
    const hidden = this.#isExcluded({ cwd, project }) ? "excluded" : null;
    this.#database
      .query(
        "UPDATE sessions SET cwd = ?1, project = iif(cwd = ?1, project, ?2), hidden = ?3, started_at = min(coalesce(started_at, ?4), coalesce(?4, started_at)) WHERE id = ?5",
      )
      .run(cwd, project, hidden, startedAt ?? null, row.id);
    return hidden ? null : row.id;
  }

  /** Brings stored sessions into line with the settings. */
  applyExclusions(): void {
    const rows = this.#database
      .query<{ id: number; key: string; cwd: string; project: string; hidden: string | null }, []>(
        "SELECT id, key, cwd, project, hidden FROM sessions WHERE cwd IS NOT NULL",
      )
      .all()
      .filter((row) => row.hidden !== "forgotten" && Boolean(row.hidden) !== this.#isExcluded(row));
    for (const { id, hidden } of rows)
      this.#database.query("UPDATE sessions SET hidden = ? WHERE id = ?").run(hidden ? null : "excluded", id);
    // The files of a session that is no longer excluded were skipped, and have to be read after all.
    if (rows.some(({ hidden }) => hidden))
      this.#database.run(
        "DELETE FROM progress WHERE file IN (SELECT id FROM files WHERE path IS NOT NULL AND thread IS NULL); UPDATE files SET stamp = '', malformed = 0",
      );
  }

  /** Leaves only a session's id, so that it is never read in again. Returns its number. */
  forget(key: string): number {
    const [[id]] = this.#database
      .query(
        `INSERT INTO sessions (key, agent, hidden) VALUES (?, '', 'forgotten') ON CONFLICT (key) DO UPDATE
         SET hidden = 'forgotten', cwd = NULL, project = '', title = NULL, context = NULL, context_at = NULL, started_at = NULL, last_at = NULL RETURNING id`,
      )
      .values(key) as [[number]];
    return id;
  }

  forgotten(): string[] {
    return this.#database.query("SELECT key FROM sessions WHERE hidden = 'forgotten'").values().flat().map(String);
  }

  #projectOf(cwd: string): string {
    const project = this.#projects.get(cwd) ?? describeProjectSync(cwd).project ?? cwd;
    this.#projects.set(cwd, project);
    return project;
  }
}
