import type { Database } from "bun:sqlite";
import { type Grouping, isByTime, type Totals, type UsageReport, type UsageRow } from "../core/model/history";
import { byCode } from "../core/text";
import type { History } from ".";
import { type Filters, rangeOf, sessionFilter, useTimezone } from "./filters";
import { withoutOverlaps } from "./overlaps";
import { loadPricer, type Pricer } from "./prices";
import { waitingByDay } from "./state-intervals";
import { addTo, BUCKET_MS, noSum, priced, type Sum } from "./usage-buckets";
import { AT, isBilled } from "./usage-record";
import { recordsOf } from "./usage-records";
import { warningsOf } from "./warnings";

const HOUR_MS = 3_600_000;
const DAY_MS = 24 * HOUR_MS;
const BLOCK_MS = 5 * HOUR_MS;

const SUMS = `sum(requests) AS requests, sum(input) AS input, sum(cacheRead) AS cacheRead, sum(cacheWrite) AS cacheWrite,
  sum(output) AS output, sum(cost) AS cost, sum(unpricedTokens) AS unpricedTokens, max(approximate) AS approximate`;

const BUCKETS_PER_DAY = DAY_MS / BUCKET_MS;

/** SQL for a bucket's local day. `OFFSET` is replaced with the result of `offsetSql`. */
const DAY = `(quarter + OFFSET) / ${BUCKETS_PER_DAY}`;

/** What each grouping calls its key, and the SQL for it. */
const KEYS: Record<Exclude<Grouping, "blocks">, { name: string; sql: string }> = {
  daily: { name: "date", sql: DAY },
  weekly: { name: "week", sql: DAY },
  monthly: { name: "month", sql: DAY },
  session: { name: "session", sql: "key" },
  project: { name: "project", sql: "project" },
  model: { name: "model", sql: "model" },
};

/** The date, the week's Monday or the month of a day, which is given as its midnight in UTC. */
function dateKeyOf(day: number, grouping: Grouping): string {
  const sinceMonday = grouping === "weekly" ? (new Date(day).getUTCDay() + 6) % 7 : 0;
  return new Date(day - sinceMonday * DAY_MS).toISOString().slice(0, grouping === "monthly" ? 7 : 10);
}

interface Group {
  sum: Sum;
  models: Set<string>;
  more: Partial<UsageRow>;
}

function totalsOf({ approximate, ...sum }: Sum): Totals {
  const { input, output, cacheWrite, cacheRead, cost, unpricedTokens, requests } = sum;
  const tokens = input + output + cacheWrite + cacheRead;
  // Digits beyond the ninth place depend only on the order of the additions.
  const rounded = cost === null ? null : Number(cost.toFixed(9));
  return {
    input,
    output,
    cacheWrite,
    cacheRead,
    tokens,
    cost: tokens > 0 ? rounded : (rounded ?? 0),
    unpricedTokens,
    requests,
    approximate: approximate > 0,
  };
}

export async function usageReport(
  history: History,
  grouping: Grouping,
  filters: Filters & { timezone?: string },
): Promise<UsageReport> {
  const timezone = useTimezone(filters.timezone);
  const range = rangeOf(filters);
  const { database } = await history.usage();
  const unpriced = new Set<string>();
  const groups = new Map<string, Group>();
  const add = (key: string, model: string, sum: Sum): Group => {
    const group = groups.get(key) ?? { sum: noSum(), models: new Set(), more: {} };
    groups.set(key, group);
    addTo(group.sum, sum);
    group.models.add(model);
    if (sum.unpricedTokens > 0) unpriced.add(model);
    return group;
  };
  if (grouping === "blocks")
    addBlocks(database, filters, await loadPricer(history.config.prices, history.paths.prices), add);
  else addBuckets(database, grouping, filters, add);

  const byTime = isByTime(grouping);
  const days = byTime && grouping !== "blocks" ? waitingByDay(history, filters, range) : null;
  const waiting = days && Map.groupBy(days, ([day]) => dateKeyOf(Date.parse(day), grouping));
  const total = noSum();
  const rows = [...groups].map(([key, { sum, models, more }]): UsageRow => {
    addTo(total, sum);
    const waitingSeconds =
      waiting && Math.round((waiting.get(key) ?? []).reduce((seconds, [, ms]) => seconds + ms / 1000, 0));
    const name = grouping === "blocks" ? "key" : KEYS[grouping].name;
    return {
      key,
      [name]: key,
      ...more,
      ...totalsOf(sum),
      models: [...models].sort(),
      waitingSeconds: waitingSeconds ?? undefined,
    };
  });
  rows.sort((a, b) => (byTime ? 0 : (b.cost ?? 0) - (a.cost ?? 0) || b.tokens - a.tokens) || byCode(a.key, b.key));
  const [[malformedLines]] = database.query("SELECT total(malformed) FROM files").values() as [[number]];
  return {
    grouping,
    timezone,
    rows,
    totals: totalsOf(total),
    unpricedModels: [...unpriced].sort(),
    malformedLines,
    ...warningsOf(history, database, filters),
  };
}

type Add = (key: string, model: string, sum: Sum) => Group;

function addBuckets(database: Database, grouping: Exclude<Grouping, "blocks">, filters: Filters, add: Add): void {
  const { where, values } = sessionFilter(database, filters);
  const { from, to } = rangeOf(filters);
  const rows = database
    .query<
      Sum & { name: string | number; model: string; agent: string; project: string },
      [Record<string, string | number | null>]
    >(
      `SELECT ${KEYS[grouping].sql.replace("OFFSET", () => offsetSql(database))} AS name, model, agent, project, ${SUMS} FROM members JOIN quarters ON session = member
       WHERE ${where} AND quarter >= $from AND quarter < $to AND requests > 0 GROUP BY name, model`,
    )
    .all({ ...values, from: from / BUCKET_MS, to: to / BUCKET_MS });
  for (const row of rows) {
    const { name, model, agent, project } = row;
    const key = typeof name === "number" ? dateKeyOf(name * DAY_MS, grouping) : name;
    const group = add(key, model, row);
    if (grouping === "session") group.more = { agent, project };
  }
}

/**
 * Returns SQL for the local time's offset at a bucket, in buckets. SQLite can then sum by the day, whatever a day's
 * length.
 */
function offsetSql(database: Database): string {
  const [[first, last]] = database
    .query("SELECT coalesce(min(quarter), 0), coalesce(max(quarter), 0) FROM quarters")
    .values() as [[number, number]];
  const offsetAt = (bucket: number): number => Math.round(-new Date(bucket * BUCKET_MS).getTimezoneOffset() / 15);
  let sql = String(offsetAt(first));
  for (let day = first; day < last; day += BUCKETS_PER_DAY) {
    if (offsetAt(day) === offsetAt(day + BUCKETS_PER_DAY)) continue;
    let change = day;
    while (offsetAt(change) === offsetAt(day)) change += 1;
    sql += ` + (quarter >= ${change}) * ${offsetAt(change) - offsetAt(day)}`;
  }
  return sql;
}

/**
 * A five-hour block is one account's, so each agent has its own. Blocks are found over all history, and filtered after.
 */
function addBlocks(database: Database, filters: Filters, price: Pricer, add: Add): void {
  const { where, values } = sessionFilter(database, filters);
  const { from, to } = rangeOf(filters);
  const records = database
    .query<{ id: number; agent: string; shown: number }, [Record<string, string | null>]>(
      `SELECT member AS id, agent, ${where} AS shown FROM members WHERE hidden IS NULL`,
    )
    .all(values)
    .flatMap(({ id, agent, shown }) =>
      withoutOverlaps(recordsOf(database, id))
        .filter(isBilled)
        .map((record) => ({ agent, shown, record })),
    )
    .sort((a, b) => a.record[AT] - b.record[AT]);
  const blocks = new Map<string, { start: number; first: number | null }>();
  for (const { agent, shown, record } of records) {
    const [, at, model] = record;
    const known = blocks.get(agent);
    const block = known && at - known.start <= BLOCK_MS ? known : { start: at - (at % HOUR_MS), first: null };
    blocks.set(agent, block);
    if (!shown || at < from || at >= to) continue;
    block.first ??= at;
    const start = block.start;
    const end = block.start + BLOCK_MS;
    const group = add(`${new Date(start).toISOString()} ${agent}`, model, priced(record, price));
    const tokensPerMinute = at > block.first ? totalsOf(group.sum).tokens / ((at - block.first) / 60_000) : null;
    group.more = {
      agent,
      start: new Date(start).toISOString(),
      end: new Date(end).toISOString(),
      active: Date.now() < end,
      tokensPerMinute,
    };
  }
}
