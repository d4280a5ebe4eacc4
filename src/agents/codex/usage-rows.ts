// Newer versions of Codex log most model calls twice: in a `token_usage_record`, and then in a `token_count`. A
// compaction may have only the first. These functions give each call one row.
import { hasUsage, LAST, RESPONSE, type Rollout, type Row, TOTAL } from "./replays";

const isSameAmount = (a: Row, b: Row): boolean => `${a[LAST]}` === `${b[LAST]}`;

/** Returns the place of the current turn's first row. */
function turnStart({ turns }: Rollout): number {
  const turn = turns.at(-1);
  if (!turn) return 0;
  const [, place] = turn;
  return place;
}

/** Returns the place of the last row with usage, or -1 if that is not in the current turn. */
function latestPlace(rollout: Rollout): number {
  const place = rollout.rows.findLastIndex(hasUsage);
  return place >= turnStart(rollout) ? place : -1;
}

/** Adds a `token_usage_record`, unless its call already has a row. */
export function addRecord(rollout: Rollout, record: Row): void {
  const { rows } = rollout;
  const place = latestPlace(rollout);
  const latest = rows[place];
  if (latest && isSameAmount(latest, record) && latest[RESPONSE] === record[RESPONSE]) return;
  // A row that repeats earlier counters is not a call that is waiting for its record.
  const isRepeat = (): boolean => rows.some((row, index) => index < place && `${row[TOTAL]}` === `${latest?.[TOTAL]}`);
  if (latest && !latest[RESPONSE] && isSameAmount(latest, record) && !isRepeat()) latest[RESPONSE] = record[RESPONSE];
  else rows.push(record);
}

/** Adds a `token_count`, or joins it to the row of its call's record. Returns the place of its row. */
export function addCount(rollout: Rollout, counted: Row): number {
  const { rows } = rollout;
  const total = counted[TOTAL];
  const last = counted[LAST];
  const isRepeat = (): boolean => rows.some((row) => `${row[TOTAL]}` === `${total}`);
  const first = turnStart(rollout);
  for (let place = rows.length - 1; (total || last) && place >= first; place -= 1) {
    const record = rows[place] as Row;
    if (!record[RESPONSE] || record[TOTAL] !== null || (last && !isSameAmount(record, counted))) continue;
    if (total && (!last || place < rows.length - 1) && isRepeat()) break;
    record[TOTAL] = total;
    return place;
  }
  return rows.push(counted) - 1;
}
