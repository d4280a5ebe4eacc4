// The spans of time that the usage screen shows. Days are written as the API takes them, such as 2026-03-01.
import type { UsageReport } from "../../core/model/history";

export const RANGES = { "7d": "7 days", "30d": "30 days", "90d": "90 days", all: "All time" };
export type Range = keyof typeof RANGES;

export interface Period {
  key: string;
  name: string;
}

function daysAgo(days: number): Date {
  const now = new Date();
  return new Date(Date.UTC(now.getFullYear(), now.getMonth(), now.getDate() - days));
}

const dayKey = (date: Date): string => date.toISOString().slice(0, 10);

/** The same number of days, just before the range. */
export function rangeBefore(range: Exclude<Range, "all">): { since: string; until: string } {
  const days = Number.parseInt(range, 10);
  return { since: dayKey(daysAgo(2 * days - 1)), until: dayKey(daysAgo(days)) };
}

/** Every day or month up to now, so that those without usage leave a gap. */
export function periodsOf(range: Range, { rows }: UsageReport): Period[] {
  const named = (date: Date, unit: "day" | "year"): string =>
    date.toLocaleDateString(undefined, { timeZone: "UTC", month: "short", [unit]: "numeric" });
  if (range !== "all") {
    const length = Number.parseInt(range, 10);
    return Array.from({ length }, (_, index) => daysAgo(length - 1 - index)).map((day) => ({
      key: dayKey(day),
      name: named(day, "day"),
    }));
  }
  const now = new Date();
  const [year = 0, month = 0] = (rows[0]?.key ?? "").split("-").map(Number);
  const length = Math.max(1, 12 * (now.getFullYear() - year) + now.getMonth() + 2 - month);
  return Array.from({ length }, (_, index) => new Date(Date.UTC(year, month - 1 + index))).map((first) => ({
    key: dayKey(first).slice(0, 7),
    name: named(first, "year"),
  }));
}
