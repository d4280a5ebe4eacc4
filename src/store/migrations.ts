/** Migration N takes a database from version N to N + 1. A released one never changes: add another. */
export const MIGRATIONS: string[] = [
  `
  CREATE TABLE sessions (
    id TEXT PRIMARY KEY,
    ended_at INTEGER,
    tracked TEXT NOT NULL
  ) STRICT;

  -- AUTOINCREMENT, so that no cursor is given out twice after old events are pruned.
  CREATE TABLE events (
    cursor INTEGER PRIMARY KEY AUTOINCREMENT,
    event TEXT NOT NULL
  ) STRICT;

  CREATE TABLE trail (
    position INTEGER PRIMARY KEY,
    session TEXT NOT NULL,
    step TEXT NOT NULL
  ) STRICT;
  CREATE INDEX trail_by_session ON trail (session);

  CREATE TABLE transcript_cursors (
    session TEXT PRIMARY KEY,
    cursor TEXT NOT NULL
  ) STRICT;

  -- How long sessions worked and waited. These outlast their sessions.
  CREATE TABLE stretches (
    session TEXT NOT NULL,
    project TEXT NOT NULL,
    cwd TEXT NOT NULL,
    state TEXT NOT NULL,
    started_at INTEGER NOT NULL,
    ended_at INTEGER NOT NULL
  ) STRICT;
  CREATE INDEX stretches_by_state ON stretches (state, started_at);

  CREATE TABLE devices (
    id TEXT PRIMARY KEY,
    token_hash TEXT NOT NULL UNIQUE,
    device TEXT NOT NULL
  ) STRICT;

  CREATE TABLE outbox (
    id TEXT PRIMARY KEY,
    channel TEXT NOT NULL,
    session TEXT NOT NULL,
    wait TEXT NOT NULL,
    made_at INTEGER NOT NULL,
    due_at INTEGER,
    attempts INTEGER NOT NULL DEFAULT 0,
    receipt TEXT,
    settled INTEGER NOT NULL DEFAULT 0,
    UNIQUE (session, wait, channel)
  ) STRICT;
  CREATE INDEX outbox_by_due ON outbox (due_at) WHERE due_at IS NOT NULL;

  CREATE TABLE memos (
    name TEXT PRIMARY KEY,
    value TEXT NOT NULL
  ) STRICT, WITHOUT ROWID;
  `,
  `
  -- \`outcome\` is null for a queued prompt, and for a send that has not come to an end.
  CREATE TABLE send_ids (
    position INTEGER PRIMARY KEY,
    id_hash TEXT NOT NULL UNIQUE,
    fingerprint TEXT NOT NULL,
    made_at INTEGER NOT NULL,
    outcome TEXT
  ) STRICT
  `,
];
