import { byCode } from "../text";

/** Five counts of tokens that do not overlap. */
export interface Counts {
  input: number;
  cacheRead: number;
  /** Tokens cached for five minutes. If a provider has only one kind of cache write, it counts here. */
  cacheWrite: number;
  cacheWriteHour: number;
  output: number;
}

export function tokensOf({ input, cacheRead, cacheWrite, cacheWriteHour, output }: Counts): number {
  return input + cacheRead + cacheWrite + cacheWriteHour + output;
}

export const NO_TOKENS: Counts = { input: 0, cacheRead: 0, cacheWrite: 0, cacheWriteHour: 0, output: 0 };

/** A tier is anything but the model that changes a model call's price. It is written as the agent's `field=value`. */
export const FAST_MODE = "speed=fast";
/** An attempt that a model refused before any output, and that may or may not be billed. */
export const DECLINED = "attempt=declined";

export interface Spend {
  tokens: number;
  /** The cost of the tokens that have a price, in US dollars at API prices. It is null if none has a price. */
  cost: number | null;
  unpricedTokens: number;
}

export interface ContextUse {
  tokens: number;
  /** The size of the context window is null unless the agent has reported it. */
  window: number | null;
  percent: number | null;
}

/** One reading of one of a plan's windows. */
export interface PlanLimit {
  agent: string;
  /** Names one of the account's allowances. */
  id: string;
  minutes: number;
  usedPercent: number;
  resetsAt: string | null;
  readAt: string;
}

/** Limits belong to the account, so only the newest reading of each counts. */
export function newestLimits(readings: PlanLimit[]): PlanLimit[] {
  const inOrder = readings.toSorted((a, b) => byCode(a.readAt, b.readAt));
  const newest = new Map(inOrder.map((limit) => [`${limit.agent} ${limit.id} ${limit.minutes}`, limit]));
  return [...newest.values()].sort((a, b) => byCode(a.agent, b.agent) || a.minutes - b.minutes);
}

export function isExpired({ resetsAt }: PlanLimit, now: number): boolean {
  return resetsAt !== null && Date.parse(resetsAt) <= now;
}
