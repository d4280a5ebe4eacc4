import type { Particulars, UsageRecord } from "../agents/history-source";
import { type Counts, FAST_MODE } from "../core/model/usage";

/** Only version 0.1.0 set it. */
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
  /** The file that it was credited from. */
  file: number,
  more?: Particulars,
];

export function packed(spent: UsageRecord): PackedUsage {
  const { key, at, model, aside, approximate, tierUnrecorded, more } = spent;
  const { input, cacheRead, cacheWrite, cacheWriteHour, output } = spent;
  const flags = (aside ? ASIDE : 0) | (approximate ? APPROXIMATE : 0) | (tierUnrecorded ? TIER_UNRECORDED : 0);
  const request: PackedUsage = [key, at, model, flags, input, cacheRead, cacheWrite, cacheWriteHour, output, 0];
  if (more) request.push(more);
  return request;
}

export function countsOf([, , , , input, cacheRead, cacheWrite, cacheWriteHour, output]: PackedUsage): Counts {
  return { input, cacheRead, cacheWrite, cacheWriteHour, output };
}

export const inputOf = (request: PackedUsage): number => request[4] + request[5] + request[6] + request[7];
export const sizeOf = (request: PackedUsage): number => inputOf(request) + request[8];
export const kindOf = (request: PackedUsage): Particulars["kind"] => request[10]?.kind;
export const isBilled = (request: PackedUsage): boolean => sizeOf(request) > 0 || Boolean(request[10]?.searches);

/** It stands for a reply whose usage is not all known. */
export function isGap(request: PackedUsage): boolean {
  const kind = kindOf(request);
  return kind === "blank" || kind === "stub" || kind === "silent";
}

export function tiersOf(request: PackedUsage): string[] | undefined {
  return request[3] & FAST ? [FAST_MODE] : request[10]?.tiers;
}

const detailOf = (request: PackedUsage): number => (request[10] ? JSON.stringify(request[10]).length : 0);

/**
 * Two copies of one request as one, the same whichever was read first. The main conversation's beats a
 * side one's; then the final or the larger counts, and the earlier transcript gets the credit.
 */
export function merged(
  a: PackedUsage,
  b: PackedUsage,
  isEarlier: (file: number, other: number) => boolean,
): PackedUsage {
  const side = (a[3] & ASIDE) - (b[3] & ASIDE);
  if (side !== 0) return side < 0 ? a : b;
  const lead =
    Number(kindOf(b) === "final") - Number(kindOf(a) === "final") || sizeOf(b) - sizeOf(a) || detailOf(b) - detailOf(a);
  const result = (lead > 0 ? b : a).slice() as PackedUsage;
  result[1] = Math.min(a[1], b[1]);
  result[9] = isEarlier(b[9], a[9]) ? b[9] : a[9];
  return result;
}
