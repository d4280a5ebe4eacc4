// Newer versions tell of most requests twice: in a `token_usage_record`, and then in a `token_count`. A compaction may
// have only the first. Each request gets one row.
import type { Rollout, Row } from "./replays";

const isSameAmount = (a: Row, b: Row): boolean => `${a[4]}` === `${b[4]}`;

/** The last row with usage, if it is in the turn that is going on. */
function latestPlace({ rows, turns }: Rollout): number {
  const place = rows.findLastIndex(([, , , total, last]) => total !== null || last !== null);
  return place >= (turns.at(-1)?.[1] ?? 0) ? place : -1;
}

export function addRecord(rollout: Rollout, record: Row): void {
  const { rows } = rollout;
  const place = latestPlace(rollout);
  const latest = rows[place];
  if (latest && isSameAmount(latest, record) && latest[6] === record[6]) return;
  // A repeat of earlier counters is no request that waits for its record.
  const isRepeat = (): boolean => rows.some((row, index) => index < place && `${row[3]}` === `${latest?.[3]}`);
  if (latest && !latest[6] && isSameAmount(latest, record) && !isRepeat()) latest[6] = record[6];
  else rows.push(record);
}

/** Gives the place of its row. */
export function addCount(rollout: Rollout, counted: Row): number {
  const { rows, turns } = rollout;
  const [, , , total, last] = counted;
  const isRepeat = (): boolean => rows.some((row) => `${row[3]}` === `${total}`);
  for (let place = rows.length - 1; (total || last) && place >= (turns.at(-1)?.[1] ?? 0); place -= 1) {
    const record = rows[place] as Row;
    if (!record[6] || record[3] !== null || (last && !isSameAmount(record, counted))) continue;
    if (total && (!last || place < rows.length - 1) && isRepeat()) break;
    record[3] = total;
    return place;
  }
  return rows.push(counted) - 1;
}
