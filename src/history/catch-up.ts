// Reads what is new in agents' files into either index, and records how far each file has been read.
import type { Database } from "bun:sqlite";
import type { FoundFile } from "./files";
import type { Findings, IndexKind, Job } from "./reader";
import { readAll } from "./reader-pool";

/** A kill loses at most this much work. */
const COMMIT_MS = 1_000;

/** The indexes use large SQLite pages, because history is written in bulk and each page costs a system call. */
export const PAGE_BYTES = 16_384;

export interface FileRow {
  id: number;
  file: FoundFile;
}

/** One of the two indexes, as the reading of files sees it. */
export interface Index {
  pass: IndexKind;
  database: Database;
  /** Stores what a slice held, in the transaction that also stores how far its file was read. */
  store(row: FileRow, findings: Findings): void;
  /** This is called just before each commit. */
  flush?(): void;
}

export interface CatchUpOptions {
  onProgress?(done: number, total: number): void;
  onProblem?(problem: string): void;
}

export const FILES_TABLE = `
  -- A file that was replaced keeps its row, with no path, since its records stay.
  CREATE TABLE files (
    id INTEGER PRIMARY KEY,
    agent TEXT NOT NULL,
    path TEXT UNIQUE,
    stamp TEXT NOT NULL,
    malformed INTEGER NOT NULL DEFAULT 0,
    session TEXT,
    started_at INTEGER NOT NULL,
    born_at INTEGER NOT NULL,
    thread TEXT,
    parent TEXT
  ) STRICT;
  CREATE TABLE progress (file INTEGER PRIMARY KEY, progress TEXT NOT NULL) STRICT;
  CREATE TABLE memos (name TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT, WITHOUT ROWID;`;

/** A migration includes this if files are read differently from then on. The next reader rebuilds the index. */
export const MARK_OUTDATED = "INSERT OR REPLACE INTO memos SELECT 'outdated', 'true' FROM files LIMIT 1";

export function changedFiles(database: Database, files: FoundFile[]): FoundFile[] {
  const stamps = new Map(
    database.query("SELECT path, stamp FROM files WHERE path IS NOT NULL").values() as [string, string][],
  );
  return files.filter(({ path, stamp }) => (stamps.has(path) ? stamps.get(path) !== stamp : !stamps.has(markOf(path))));
}

/** Returns what is stored in place of the path of a forgotten file, since a path can name its project. */
function markOf(path: string): string {
  return `#${Bun.hash(path).toString(36)}`;
}

/**
 * Cuts the rows of forgotten sessions' files down to what it takes to skip them. Returns whether there were any to cut.
 */
export function forgetFiles(database: Database): boolean {
  const files = database
    .query<{ id: number; path: string | null }, []>(
      `SELECT id, path FROM files WHERE session IN (SELECT key FROM sessions WHERE hidden = 'forgotten')
       AND (born_at != 0 OR path LIKE '/%')`,
    )
    .all();
  for (const { id, path } of files) {
    database.query("DELETE FROM progress WHERE file = ?").run(id);
    database
      .query("UPDATE files SET path = ?, stamp = '', malformed = 0, started_at = 0, born_at = 0 WHERE id = ?")
      .run(path && markOf(path), id);
  }
  return files.length > 0;
}

/** Reads what is new in `files`. The caller holds the index's lock. */
export function catchUp(index: Index, files: FoundFile[], { onProgress, onProblem }: CatchUpOptions): void {
  const { database, pass } = index;
  // The queue is taken from its end, so the oldest file is read first. Search takes the order of entries for their age.
  const queue = changedFiles(database, files).sort((a, b) => b.changedAt - a.changedAt);
  const total = queue.reduce((sum, { size }) => sum + size, 0);
  const known = new Set(database.query("SELECT path FROM files").values().flat());
  let done = 0;

  function jobFor(file: FoundFile): Job {
    const stored = known.has(file.path)
      ? database
          .query<{ progress: string }, [string]>("SELECT progress FROM files JOIN progress ON file = id WHERE path = ?")
          .get(file.path)
      : null;
    return { pass, file, progress: stored && JSON.parse(stored.progress) };
  }

  function store(file: FoundFile, findings: Findings): void {
    const { progress, finished, replaced, malformed, problem } = findings;
    if (problem) {
      onProblem?.(problem);
      return;
    }
    if (replaced) database.query("UPDATE files SET path = NULL, malformed = 0 WHERE path = ?").run(file.path);
    const session = progress.identity.session ? `${file.agent}:${progress.identity.session}` : null;
    const bornAt = Math.round(file.bornAt);
    const [[id]] = database
      .query(
        `INSERT INTO files (agent, path, stamp, malformed, session, started_at, born_at) VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)
         ON CONFLICT (path) DO UPDATE SET stamp = ?3, malformed = malformed + ?4, session = ?5, started_at = ?6 RETURNING id`,
      )
      .values(
        file.agent,
        file.path,
        finished ? file.stamp : "",
        malformed,
        session,
        progress.identity.startedAt ?? bornAt,
        bornAt,
      ) as [[number]];
    database.query("INSERT OR REPLACE INTO progress VALUES (?, ?)").run(id, JSON.stringify(progress));
    index.store({ id, file }, findings);
    if (finished) done += file.size;
    else queue.push(file);
    known.add(file.path);
    onProgress?.(done + (finished ? 0 : progress.offset), total);
  }

  function nextJob(): Job | undefined {
    const file = queue.pop();
    return file && jobFor(file);
  }

  const batches = readAll(nextJob, total);
  const storeSome = database.transaction((): boolean => {
    const commitAt = Date.now() + COMMIT_MS;
    let more = true;
    while (more && Date.now() < commitAt) {
      const batch = batches.next();
      more = !batch.done;
      if (!batch.done) for (const [{ file }, findings] of batch.value) store(file, findings);
    }
    index.flush?.();
    return more;
  });
  try {
    // Left alone, the heap grows with the length of the run.
    while (storeSome()) Bun.gc(true);
  } finally {
    batches.return(undefined);
  }
}
