// Words the small print of a session (cost, context, conflicts, queue) and plan limits, the same on every surface.
import type { Session } from "../model/session";
import { type ContextUse, isExpired, type PlanLimit, type Spend } from "../model/usage";
import { oneLine, shortDuration } from "../text";

const HOUR_MS = 3_600_000;
const DAY_MS = 86_400_000;
const WEEK_MINUTES = 10_080;

const COUNT_UNITS = [
  { size: 1e9, mark: "B" },
  { size: 1e6, mark: "M" },
  { size: 1e3, mark: "k" },
];

export function shortCount(amount: number): string {
  // An amount that rounds up to a unit takes that unit: 999,500 is 1M, not 1000k.
  const { size, mark } = COUNT_UNITS.find((unit) => amount >= unit.size * 0.9995) ?? { size: 1, mark: "" };
  return Number((amount / size).toPrecision(3)) + mark;
}

export function dollars(cost: number): string {
  return cost > 0 && cost < 0.005 ? "<$0.01" : `$${cost.toFixed(2).replace(/\B(?=(\d{3})+\.)/g, ",")}`;
}

export function describeSpend({ cost, unpricedTokens }: Spend): string {
  const unpriced = unpricedTokens > 0 ? [`${shortCount(unpricedTokens)} unpriced tokens`] : [];
  return [...(cost === null ? [] : [dollars(cost)]), ...unpriced].join(" + ");
}

export function describeUnpriced(models: string[], { listIsCurrent = false } = {}): string {
  const give = listIsCurrent ? "Give" : "Run `beckon usage --update-prices`, or give";
  return `No price is known for ${oneLine(models.join(", "))}. ${give} one under "prices" in the settings.`;
}

function describeContext({ tokens, percent }: ContextUse): string {
  return percent === null ? `${shortCount(tokens)} tokens in context` : `${Math.round(percent)}% context`;
}

function costBadge({ cost, unpricedTokens }: Spend): string {
  if (cost === null) return "unpriced";
  return dollars(cost) + (unpricedTokens > 0 ? "+" : "");
}

/** A session's conflicts, queue, cost and context, as short phrases. */
export function sessionBadges({ spend, context, conflicts, queued }: Session): string[] {
  const [conflict] = conflicts;
  return [
    conflict && `⚠ also edited: ${oneLine(conflict.path.split("/").at(-1) ?? "", 30)}`,
    queued > 0 && `${queued} queued`,
    spend && costBadge(spend),
    context && describeContext(context),
  ].flatMap((part) => part || []);
}

function windowLength(minutes: number): string {
  if (minutes === WEEK_MINUTES) return "weekly";
  return minutes % 60 === 0 ? `${minutes / 60}-hour` : `${minutes}-minute`;
}

export function nameOfLimit({ agent, id, minutes }: PlanLimit): string {
  return `${oneLine(id.includes(agent) ? id : `${agent} ${id}`, 40)} ${windowLength(minutes)} limit`;
}

export function describeLimit(limit: PlanLimit, now: number, span: (ms: number) => string = longDuration): string {
  const age = `read ${span(now - Date.parse(limit.readAt))} ago`;
  if (isExpired(limit, now)) return `${nameOfLimit(limit)}: has reset since it was ${age}`;
  const reset = limit.resetsAt ? `, resets in ${span(Date.parse(limit.resetsAt) - now)}` : "";
  return `${nameOfLimit(limit)}: ${Math.round(limit.usedPercent)}% used${reset} (${age})`;
}

/** A span of time in its two largest units: `3h 20m`. */
export function longDuration(ms: number): string {
  if (ms < HOUR_MS) return shortDuration(ms);
  const unit = ms >= DAY_MS ? DAY_MS : HOUR_MS;
  const nextUnit = ms >= DAY_MS ? HOUR_MS : 60_000;
  const rest = ms % unit;
  return rest >= nextUnit ? `${shortDuration(ms)} ${shortDuration(rest)}` : shortDuration(ms);
}
