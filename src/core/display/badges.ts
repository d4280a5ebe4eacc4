// Usage in words, the same on every surface.
import type { Session } from "../model/session";
import { type ContextUse, isExpired, type PlanLimit, type Spend } from "../model/usage";
import { oneLine, shortDuration } from "../text";

export function shortCount(amount: number): string {
  const [size, mark] = (
    [
      [1e9, "B"],
      [1e6, "M"],
      [1e3, "k"],
    ] as const
  ).find(([step]) => amount >= step * 0.9995) ?? [1, ""];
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
  return percent === null ? `${shortCount(tokens)} context` : `${Math.round(percent)}% context`;
}

/** A session's conflicts, queue, cost and context, as short phrases. */
export function sessionBadges({ spend, context, conflicts, queued }: Session): string[] {
  const [conflict] = conflicts;
  const cost =
    spend && (spend.cost === null ? "unpriced" : dollars(spend.cost) + (spend.unpricedTokens > 0 ? "+" : ""));
  return [
    conflict && `⚠ also edited: ${oneLine(conflict.path.split("/").at(-1) ?? "", 30)}`,
    queued > 0 && `${queued} queued`,
    cost,
    context && describeContext(context),
  ].flatMap((part) => part || []);
}

export function nameOfLimit({ agent, id, minutes }: PlanLimit): string {
  const length = minutes === 10_080 ? "weekly" : minutes % 60 === 0 ? `${minutes / 60}-hour` : `${minutes}-minute`;
  return `${oneLine(id.includes(agent) ? id : `${agent} ${id}`, 40)} ${length} limit`;
}

export function describeLimit(limit: PlanLimit, now: number, span: (ms: number) => string = longDuration): string {
  const age = `read ${span(now - Date.parse(limit.readAt))} ago`;
  if (isExpired(limit, now)) return `${nameOfLimit(limit)}: has reset since it was ${age}`;
  const reset = limit.resetsAt ? `, resets in ${span(Date.parse(limit.resetsAt) - now)}` : "";
  return `${nameOfLimit(limit)}: ${Math.round(limit.usedPercent)}% used${reset} (${age})`;
}

/** A span of time in its two largest units: `3h 20m`. */
export function longDuration(ms: number): string {
  const [unit, next] = (
    [
      [86_400_000, 3_600_000],
      [3_600_000, 60_000],
    ] as const
  ).find(([size]) => ms >= size) ?? [1, 1];
  return ms % unit >= next ? `${shortDuration(ms)} ${shortDuration(ms % unit)}` : shortDuration(ms);
}
