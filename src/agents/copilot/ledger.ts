// From version 1.0.70, Copilot CLI also lists each model call in a database, which history calls its ledger. That has
// the usage which the transcript lacks when a run never exits.

import { readOnly } from "../../system/read-only";
import type { Identity, UsageFindings } from "../history-source";
import { loose, UNKNOWN_MODEL, word } from "../shared/fields";
import { countsOf } from "./usage";

export const LEDGER = "session-store.db";

/** A row can be committed a little after one with a later time. */
const OVERLAP_MS = 60_000;

export interface LedgerRow {
  session: string;
  cwd: string | null;
  at: number;
  /** Numbers the rows that are the same in all else. Row ids would not outlast a rebuilt database. */
  repeat: number;
  model: string;
  inputTokens: number | null;
  outputTokens: number | null;
}

const ROWS = `
  SELECT session_id AS session, cwd, model, input_tokens AS inputTokens, output_tokens AS outputTokens,
    cache_read_tokens AS cacheReadTokens, cache_write_tokens AS cacheWriteTokens,
    round((julianday(own.created_at) - julianday('1970-01-01')) * 86400000) AS at,
    row_number() OVER (PARTITION BY session_id, own.created_at, input_tokens, output_tokens) AS repeat
  FROM assistant_usage_events AS own LEFT JOIN sessions ON sessions.id = session_id
  WHERE at >= ? ORDER BY session_id, at`;

export function changedRows(path: string, cursor: { since: number }): { record: LedgerRow; identity: Identity }[] {
  const rows = readOnly(path, (database) =>
    database.query("SELECT 1 FROM sqlite_master WHERE name = 'assistant_usage_events'").get()
      ? database.query<LedgerRow, [number]>(ROWS).all(cursor.since - OVERLAP_MS)
      : [],
  );
  return rows.map((record) => {
    cursor.since = Math.max(cursor.since, Math.min(record.at, Date.now()));
    return { record, identity: { session: record.session, cwd: record.cwd ?? undefined, aside: true } };
  });
}

export function readRow(row: LedgerRow, found: UsageFindings): void {
  const { session, at, repeat, inputTokens, outputTokens } = row;
  const key = ["ledger", session, at, inputTokens, outputTokens, repeat].join(":");
  found.spent({ key, at, model: word(row.model) ?? UNKNOWN_MODEL, more: { kind: "ledger" }, ...countsOf(loose(row)) });
}
