// Prices usage records and sums them into buckets of 15 minutes, which reports add up. The table is called `quarters`.
import type { Database } from "bun:sqlite";
import type { Counts } from "../core/model/usage";
import { withoutOverlaps } from "./overlaps";
import type { Pricer } from "./prices";
import {
  APPROXIMATE,
  AT,
  CACHE_READ,
  CACHE_WRITE,
  CACHE_WRITE_HOUR,
  countsOf,
  FLAGS,
  INPUT,
  isBilled,
  isGap,
  MODEL,
  MORE,
  OUTPUT,
  type PackedUsage,
  sizeOf,
  TIER_UNRECORDED,
  tiersOf,
} from "./usage-record";

export const BUCKET_MS = 900_000;

/** Why a sum may be wrong: a reply's usage is missing, or a known model has a tier with no price. */
export type Doubt = "gap" | { tier: string };

export interface Sum {
  requests: number;
  input: number;
  cacheRead: number;
  cacheWrite: number;
  output: number;
  cost: number | null;
  unpricedTokens: number;
  approximate: number;
}

export function noSum(): Sum {
  return {
    requests: 0,
    input: 0,
    cacheRead: 0,
    cacheWrite: 0,
    output: 0,
    cost: null,
    unpricedTokens: 0,
    approximate: 0,
  };
}

export function addTo(sum: Sum, more: Sum): void {
  sum.requests += more.requests;
  sum.input += more.input;
  sum.cacheRead += more.cacheRead;
  sum.cacheWrite += more.cacheWrite;
  sum.output += more.output;
  sum.unpricedTokens += more.unpricedTokens;
  sum.approximate ||= more.approximate;
  if (more.cost !== null) sum.cost = (sum.cost ?? 0) + more.cost;
}

function costOf(record: PackedUsage, price: Pricer, onDoubt?: (doubt: Doubt) => void): number | null {
  const at = record[AT];
  const model = record[MODEL];
  const more = record[MORE];
  const counts = countsOf(record);
  const tiers = tiersOf(record);
  if (!more && !tiers) return price.cost(model, at, counts);
  const { passes, calls = 1, searches = 0 } = more ?? {};
  let total = searches * price.search(model, at);
  // A run's total is not one long call, so it is priced as `calls` calls of the average size.
  for (const pass of passes ?? [dividedBy(calls, counts)]) {
    let cost = price.cost(model, at, pass);
    if (cost === null) return null;
    for (const tier of tiers ?? []) {
      const factor = price.factor(model, at, pass, tier);
      if (factor === null) {
        onDoubt?.({ tier });
        return null;
      }
      cost *= factor;
    }
    total += cost * calls;
  }
  return total;
}

function dividedBy(parts: number, counts: Counts): Counts {
  const share = { ...counts };
  for (const kind of Object.keys(share) as (keyof Counts)[]) share[kind] /= parts;
  return share;
}

export function priced(record: PackedUsage, price: Pricer, onDoubt?: (doubt: Doubt) => void): Sum {
  const cost = costOf(record, price, onDoubt);
  return {
    requests: record[MORE]?.calls ?? 1,
    input: record[INPUT],
    cacheRead: record[CACHE_READ],
    cacheWrite: record[CACHE_WRITE] + record[CACHE_WRITE_HOUR],
    output: record[OUTPUT],
    cost,
    unpricedTokens: cost === null ? sizeOf(record) : 0,
    approximate: record[FLAGS] & APPROXIMATE ? 1 : 0,
  };
}

const COLUMNS = [
  "quarter",
  "model",
  "requests",
  "input",
  "cacheRead",
  "cacheWrite",
  "output",
  "cost",
  "unpricedTokens",
  "approximate",
  "tierUnrecorded",
] as const;

interface Bucket extends Sum {
  quarter: number;
  model: string;
  tierUnrecorded: number;
  doubts: Doubt[];
}

/** Replaces a session's buckets. A bucket that has only gaps gets a row whose `requests` is 0. */
export function sumBuckets(database: Database, session: number, records: PackedUsage[], price: Pricer): void {
  const sums = new Map<string, Bucket>();
  let sum: Bucket | undefined;
  const onDoubt = (doubt: Doubt): void => {
    if (!sum?.doubts.some((known) => Bun.deepEquals(known, doubt))) sum?.doubts.push(doubt);
  };
  for (const record of withoutOverlaps(records)) {
    const quarter = Math.floor(record[AT] / BUCKET_MS);
    const model = record[MODEL];
    if (sum?.quarter !== quarter || sum.model !== model) {
      sum =
        sums.get(`${quarter} ${model}`) ?? Object.assign(noSum(), { quarter, model, tierUnrecorded: 0, doubts: [] });
      sums.set(`${quarter} ${model}`, sum);
    }
    if (isGap(record)) onDoubt("gap");
    if (record[FLAGS] & TIER_UNRECORDED) sum.tierUnrecorded = 1;
    if (isBilled(record)) addTo(sum, priced(record, price, onDoubt));
  }
  database.query("DELETE FROM quarters WHERE session = ?").run(session);
  const insert = database.query("INSERT INTO quarters VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)");
  for (const row of sums.values())
    insert.run(
      session,
      ...COLUMNS.map((column) => row[column]),
      row.doubts.length > 0 ? JSON.stringify(row.doubts) : null,
    );
}
