import type { Database } from "bun:sqlite";
import type { Counts } from "../core/model/usage";
import { withoutOverlaps } from "./overlaps";
import type { Pricer } from "./prices";
import {
  APPROXIMATE,
  countsOf,
  isBilled,
  isGap,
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

function costOf(request: PackedUsage, price: Pricer, onDoubt?: (doubt: Doubt) => void): number | null {
  const { 1: at, 2: model, 10: more } = request;
  const counts = countsOf(request);
  const tiers = tiersOf(request);
  if (!more && !tiers) return price.cost(model, at, counts);
  const { passes, calls = 1, searches = 0 } = more ?? {};
  let total = searches * price.search(model, at);
  // A run's total is not one long request, so it is priced as that many of its average.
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

export function priced(request: PackedUsage, price: Pricer, onDoubt?: (doubt: Doubt) => void): Sum {
  const [, , , flags, input, cacheRead, cacheWrite, cacheWriteHour, output] = request;
  const cost = costOf(request, price, onDoubt);
  const [unpricedTokens, approximate] = [cost === null ? sizeOf(request) : 0, Number((flags & APPROXIMATE) > 0)];
  return {
    requests: request[10]?.calls ?? 1,
    input,
    cacheRead,
    cacheWrite: cacheWrite + cacheWriteHour,
    output,
    cost,
    unpricedTokens,
    approximate,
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

/** A quarter that has only gaps gets a row with no requests. */
export function sumBuckets(database: Database, session: number, requests: PackedUsage[], price: Pricer): void {
  const sums = new Map<string, Bucket>();
  let sum: Bucket | undefined;
  const onDoubt = (doubt: Doubt): void => {
    if (!sum?.doubts.some((known) => Bun.deepEquals(known, doubt))) sum?.doubts.push(doubt);
  };
  for (const request of withoutOverlaps(requests)) {
    const [quarter, model] = [Math.floor(request[1] / BUCKET_MS), request[2]];
    if (sum?.quarter !== quarter || sum.model !== model) {
      sum =
        sums.get(`${quarter} ${model}`) ?? Object.assign(noSum(), { quarter, model, tierUnrecorded: 0, doubts: [] });
      sums.set(`${quarter} ${model}`, sum);
    }
    if (isGap(request)) onDoubt("gap");
    if (request[3] & TIER_UNRECORDED) sum.tierUnrecorded = 1;
    if (isBilled(request)) addTo(sum, priced(request, price, onDoubt));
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
