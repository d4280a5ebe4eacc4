// A forked session starts with a replay: a copy of its parent's rows. This file finds where a rollout's own rows begin,
// so that the parent's tokens are not counted again.
import type { PlanLimit } from "../../core/model/usage";
import type { Lineage, UsageRecord } from "../history-source";

/** `input` includes the two cached parts. */
export type Counter = [input: number, cacheRead: number, cacheWrite: number, output: number];
export type Row = [
  at: number,
  model: string,
  ordinal: number | null,
  total: Counter | null,
  last: Counter | null,
  /** The tier is empty for the usual one, and null if the file has not said. */
  tier?: string | null,
  /** The response's id, if it has a `token_usage_record`. */
  response?: string,
];

/** The positions of a `Row`'s fields. */
const AT = 0;
const ORDINAL = 2;
export const TOTAL = 3;
export const LAST = 4;
export const RESPONSE = 6;

/** All that bears on usage in one rollout. It is stored as the reader's state. A place is an index into `rows`. */
export interface Rollout {
  id: string | null;
  parent: string | null;
  /** The rollout may open with a copy of its parent's rows. */
  replays: boolean;
  firstOwnOrdinal: number | null;
  /** The place at which a parent set this subagent to work. */
  triggeredAt: number | null;
  model: string;
  tier: string | null;
  /** The offset at which the last `turn_context` ended. */
  turnEnd: number;
  turns: [id: string | null, place: number][];
  rows: Row[];
  limits: Record<string, [place: number, reading: PlanLimit]>;
}

const signatureOf = (row: Row): string => `${row[TOTAL]}/${row[LAST]}`;
export const hasUsage = (row: Row): boolean => row[TOTAL] !== null || row[LAST] !== null;

/** How many leading rows `rollout` has in common with `others`: by turn ids where there are any, else by counters. */
function sharedWith(rollout: Rollout, others: Rollout[]): number {
  const turns = new Set(others.flatMap((other) => other.turns.flatMap(([id]) => id ?? [])));
  if (turns.size > 0 && rollout.turns.some(([id]) => id !== null)) {
    const [, place = rollout.rows.length] = rollout.turns.find(([id]) => id !== null && !turns.has(id)) ?? [];
    return place;
  }
  const counters = new Set(others.flatMap(({ rows }) => rows.map(signatureOf)));
  const firstOwn = rollout.rows.findIndex((row) => hasUsage(row) && !counters.has(signatureOf(row)));
  return firstOwn < 0 ? rollout.rows.length : firstOwn;
}

/** A replay is stamped with the time of the fork, so its rows share one second. */
function restampedRows({ rows }: Rollout): number {
  const [first, second] = rows.filter(hasUsage).map(([at]) => Math.floor(at / 1000));
  if (first === undefined || first !== second) return 0;
  const later = rows.findIndex((row) => hasUsage(row) && Math.floor(row[AT] / 1000) !== first);
  return later < 0 ? rows.length : later;
}

/** Where a rollout's own rows begin, by the best evidence that there is. */
function boundaryOf(rollout: Rollout, parent: Rollout[], siblings: Rollout[]): { place: number; approximate: boolean } {
  const { replays, firstOwnOrdinal, triggeredAt, rows } = rollout;
  const exactly = (place: number): { place: number; approximate: boolean } => ({
    place: place < 0 ? rows.length : place,
    approximate: false,
  });
  if (!replays) return exactly(0);
  if (firstOwnOrdinal !== null && rows.some((row) => row[ORDINAL] !== null)) {
    return exactly(rows.findIndex((row) => row[ORDINAL] !== null && row[ORDINAL] >= firstOwnOrdinal));
  }
  if (parent.length > 0) return exactly(sharedWith(rollout, parent));
  if (triggeredAt !== null) return exactly(triggeredAt);
  const restamped = restampedRows(rollout);
  // Siblings can make equal model calls of their own, so their counters are trusted only where nothing else tells.
  const byIds = rollout.turns.some(([id]) => id !== null);
  const shared = siblings.length > 0 && (byIds || restamped === 0) ? sharedWith(rollout, siblings) : 0;
  return { place: Math.max(restamped, shared), approximate: true };
}

/** Returns the usage in rows `from` to `to`. Earlier rows add nothing, but they do set the running total. */
function usageIn(rows: Row[], from: number, to: number, approximate: boolean): UsageRecord[] {
  const seen = new Set<string>();
  const records: UsageRecord[] = [];
  let previous: Counter | null = null;
  for (const [place, [at, model, , total, last, tier, response]] of rows.slice(0, to).entries()) {
    const restarted = place >= from && from > 0 && records.length === 0 && total !== null && `${total}` === `${last}`;
    // A lone replayed call also has a total equal to its `last`, and a repeat of that row is not a restart.
    if (restarted && `${total}` !== `${previous}`) seen.clear();
    const mark = total ? `${total}` : `${response ?? at}/${last}`;
    const amount = last ?? (total && difference(total, previous));
    const isNew = !seen.has(mark);
    if (total && isNew) previous = total;
    seen.add(mark);
    if (!amount || !isNew || place < from) continue;
    const [all, cacheRead, cacheWrite, output] = amount;
    const input = Math.max(0, all - cacheRead - cacheWrite);
    records.push({
      key: mark,
      at,
      model,
      approximate,
      tierUnrecorded: typeof tier !== "string",
      more: tier ? { tiers: [tier] } : undefined,
      input,
      cacheRead,
      cacheWrite,
      cacheWriteHour: 0,
      output,
    });
  }
  return records;
}

/** A total that has dropped was reset, so all of it is new. */
function difference(total: Counter, previous: Counter | null): Counter {
  const dropped = !previous || total.some((amount, index) => amount < (previous[index] ?? 0));
  return dropped ? total : (total.map((amount, index) => amount - (previous[index] ?? 0)) as Counter);
}

/**
 * Returns the usage of a parent whose file was never seen, as far as two or more of its forks replay the same calls.
 */
function witnessedBy(children: Rollout[]): UsageRecord[] {
  const copies = children.flatMap((child) => {
    const { place } = boundaryOf(
      child,
      [],
      children.filter(({ id }) => id !== child.id),
    );
    return usageIn(child.rows, 0, place, true).map((record) => ({ record, child: child.id }));
  });
  return [...Map.groupBy(copies, ({ record }) => record.key).values()]
    .filter((same) => new Set(same.map(({ child }) => child)).size > 1)
    .flatMap((same) => same.map(({ record }) => record));
}

export const settle: Lineage<Rollout>["settle"] = ({ own, parent, siblings, children }) => {
  if (own.length === 0) return { spent: witnessedBy(children), limits: [] };
  const parts = own.map((rollout) => {
    const { place, approximate } = boundaryOf(rollout, parent, siblings);
    const limits = Object.values(rollout.limits).flatMap(([row, reading]) => (row >= place ? reading : []));
    return { spent: usageIn(rollout.rows, place, rollout.rows.length, approximate), limits };
  });
  return { spent: parts.flatMap(({ spent }) => spent), limits: parts.flatMap(({ limits }) => limits) };
};
