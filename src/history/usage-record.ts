// A usage record packed into a tuple, which is how records are stored and passed between threads. There are millions of
// them, and tuples are faster to write and parse than objects.
import type { Particulars, UsageRecord } from "../agents/history-source";
import { type Counts, FAST_MODE } from "../core/model/usage";

/** These are the bits of `flags`. Only Beckon 0.1.0 set `FAST`. */
const FAST = 1;
export const ASIDE = 2;
export const APPROXIMATE = 4;
export const TIER_UNRECORDED = 8;

export type PackedUsage = [
  key: string,
  at: number,
  model: string,
  flags: number,
  input: number,
  cacheRead: number,
  cacheWrite: number,
  cacheWriteHour: number,
  output: number,
  /** The id of the file that has the credit for the record. */
  file: number,
  more?: Particulars,
];

/** The positions of a `PackedUsage`'s fields. */
export const KEY = 0;
export const AT = 1;
export const MODEL = 2;
export const FLAGS = 3;
export const INPUT = 4;
export const CACHE_READ = 5;
export const CACHE_WRITE = 6;
export const CACHE_WRITE_HOUR = 7;
export const OUTPUT = 8;
export const FILE = 9;
export const MORE = 10;

export function packed(spent: UsageRecord): PackedUsage {
  const { key, at, model, aside, approximate, tierUnrecorded, more } = spent;
  const { input, cacheRead, cacheWrite, cacheWriteHour, output } = spent;
  const flags = (aside ? ASIDE : 0) | (approximate ? APPROXIMATE : 0) | (tierUnrecorded ? TIER_UNRECORDED : 0);
  const record: PackedUsage = [key, at, model, flags, input, cacheRead, cacheWrite, cacheWriteHour, output, 0];
  if (more) record.push(more);
  return record;
}

export function countsOf([, , , , input, cacheRead, cacheWrite, cacheWriteHour, output]: PackedUsage): Counts {
  return { input, cacheRead, cacheWrite, cacheWriteHour, output };
}

export const inputOf = (record: PackedUsage): number =>
  record[INPUT] + record[CACHE_READ] + record[CACHE_WRITE] + record[CACHE_WRITE_HOUR];
export const sizeOf = (record: PackedUsage): number => inputOf(record) + record[OUTPUT];
export const kindOf = (record: PackedUsage): Particulars["kind"] => record[MORE]?.kind;
export const isBilled = (record: PackedUsage): boolean => sizeOf(record) > 0 || Boolean(record[MORE]?.searches);

/** A gap is a record that stands for a reply whose usage is not all known. */
export function isGap(record: PackedUsage): boolean {
  const kind = kindOf(record);
  return kind === "blank" || kind === "stub" || kind === "silent";
}

export function tiersOf(record: PackedUsage): string[] | undefined {
  return record[FLAGS] & FAST ? [FAST_MODE] : record[MORE]?.tiers;
}

const detailOf = (record: PackedUsage): number => (record[MORE] ? JSON.stringify(record[MORE]).length : 0);

/**
 * Merges two copies of one record, with the same result whichever was read first. The main conversation's copy beats a
 * side conversation's. Otherwise the final or the larger counts win, and the earlier transcript gets the credit.
 */
export function merged(
  a: PackedUsage,
  b: PackedUsage,
  isEarlier: (file: number, other: number) => boolean,
): PackedUsage {
  const side = (a[FLAGS] & ASIDE) - (b[FLAGS] & ASIDE);
  if (side !== 0) return side < 0 ? a : b;
  const lead =
    Number(kindOf(b) === "final") - Number(kindOf(a) === "final") || sizeOf(b) - sizeOf(a) || detailOf(b) - detailOf(a);
  const result = (lead > 0 ? b : a).slice() as PackedUsage;
  result[AT] = Math.min(a[AT], b[AT]);
  result[FILE] = isEarlier(b[FILE], a[FILE]) ? b[FILE] : a[FILE];
  return result;
}
