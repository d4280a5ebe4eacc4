// Parses dates as people type them. Each names a period of local time: `--since` takes its start, and `--until` its
// end.
import { secondsIn } from "../core/durations";
import { oneLine } from "../core/text";
import { Failure } from "../system/errors";
import { BUCKET_MS } from "./usage-buckets";

export interface Period {
  start: number;
  end: number;
}

const MONTHS = "january february march april may june july august september october november december".split(" ");
const WEEKDAYS = "sunday monday tuesday wednesday thursday friday saturday".split(" ");

type Unit = "d" | "w" | "m" | "y";
const UNIT = "(d|days?|w|wks?|weeks?|mos?|months?|y|yrs?|years?)";
const SPAN = new RegExp(`^(?:(?:last|past) )?(\\d{1,5}|an?) ?${UNIT}( ago)?$`);

export function periodOf(typed: string, now = new Date()): Period {
  const text = typed.trim().toLowerCase().replace(/\s+/g, " ");
  const period =
    byName(text, now) ?? bySpan(text, now) ?? byNumbers(text) ?? byMonthName(text, now) ?? byClock(text, now);
  if (period && !Number.isNaN(period.start)) return period;
  const shown = `"${oneLine(typed, 80)}"`;
  if (/^\d+m$/.test(text)) throw new Failure("bad_request", `${shown} could be minutes or months. Use min or mo.`);
  if (/^\d\d?[-/.]\d\d?[-/.]\d{2,4}$/.test(text))
    throw new Failure("bad_request", `${shown} is not a date that reads only one way. Put the year first: 2026-03-01.`);
  throw new Failure("bad_request", `${shown} is not a date. Use 2026-03-01, today, yesterday or 7d.`);
}

function days(year: number, month: number, day: number, length = 1): Period {
  return { start: new Date(year, month, day).getTime(), end: new Date(year, month, day + length).getTime() };
}

function months(year: number, month: number, length = 1): Period {
  return { start: new Date(year, month).getTime(), end: new Date(year, month + length).getTime() };
}

/** Returns null for a day or a month that the calendar does not have. */
function calendar(year: number, month: number, day?: number): Period | null {
  if (year < 1970 || new Date(year, month, day ?? 1).getMonth() !== month) return null;
  return day === undefined ? months(year, month) : days(year, month, day);
}

/** Returns the index of the name that starts with `word`, or -1. */
function placeIn(names: string[], word: string): number {
  return word.length < 3 ? -1 : names.findIndex((name) => name.startsWith(word));
}

function byName(text: string, now: Date): Period | null {
  const year = now.getFullYear();
  const month = now.getMonth();
  const day = now.getDate();
  if (text === "today" || text === "now") return days(year, month, day);
  if (text === "yesterday") return days(year, month, day - 1);
  const [, which, name = ""] = /^(?:(this|last) )?([a-z]+)$/.exec(text) ?? [];
  const back = which === "last" ? 1 : 0;
  if (name === "week") return days(year, month, day - ((now.getDay() + 6) % 7) - 7 * back, 7);
  if (name === "month") return months(year, month - back);
  if (name === "year") return months(year - back, 0, 12);
  const weekday = placeIn(WEEKDAYS, name);
  return weekday < 0 ? null : days(year, month, day - ((now.getDay() - weekday + 7) % 7 || 7 * back));
}

/** `7d` is the first of the last seven days, today among them. `7 days ago` is the day before that. */
function bySpan(text: string, now: Date): Period | null {
  const [, digits = "", name = "", ago] = SPAN.exec(text) ?? [];
  const amount = digits.startsWith("a") ? 1 : Number(digits);
  if (!name || (amount === 0 && !ago)) return null;
  const unit = name[0] as Unit;
  const year = now.getFullYear();
  const month = now.getMonth() - amount * { d: 0, w: 0, m: 1, y: 12 }[unit];
  // That month may be shorter than this one.
  const day = Math.min(now.getDate(), new Date(year, month + 1, 0).getDate());
  return days(year, month, day - amount * { d: 1, w: 7, m: 0, y: 0 }[unit] + (ago ? 0 : 1));
}

function byNumbers(text: string): Period | null {
  if (/^2\d{3}$/.test(text)) return months(Number(text), 0, 12);
  const [, year, month, day] =
    /^(\d{4})[-/.](\d\d?)(?:[-/.](\d\d?))?$/.exec(text) ?? /^(\d{4})-?(\d\d)-?(\d\d)$/.exec(text) ?? [];
  if (year) return calendar(Number(year), Number(month) - 1, day ? Number(day) : undefined);
  // With the year last, only a day past 12 tells which number is the month.
  const [, first = 0, second = 0, last = 0] = (/^(\d\d?)[-/.](\d\d?)[-/.](\d{4})$/.exec(text) ?? []).map(Number);
  if (first !== second && Math.max(first, second) <= 12) return null;
  return calendar(last, Math.min(first, second) - 1, Math.max(first, second));
}

/** A date without a year means the latest such date that has begun. */
function byMonthName(text: string, now: Date): Period | null {
  const [, before, name = "", after, year] =
    /^(?:(\d\d?)(?:st|nd|rd|th)?[ -]?)?([a-z]+)\.?(?:[ -]?(\d\d?)(?:st|nd|rd|th)?\b)?(?:,?[ -]?(\d{4}))?$/.exec(text) ??
    [];
  const month = placeIn(MONTHS, name);
  const day = before ?? after;
  if (month < 0 || (before && after)) return null;
  const inYear = (number: number): Period | null => calendar(number, month, day ? Number(day) : undefined);
  if (year) return inYear(Number(year));
  const period = inYear(now.getFullYear());
  return period && period.start > now.getTime() ? inYear(now.getFullYear() - 1) : period;
}

/** A date with a time, or some hours or minutes ago. */
function byClock(text: string, now: Date): Period | null {
  const [, date, time] = /^(\d{4}-\d\d-\d\d)[t ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:z|[+-]\d\d:?\d\d)?)$/.exec(text) ?? [];
  const seconds = /^\d+m$/.test(text) ? null : secondsIn(text.replace(/^(last|past) | ago$/g, ""));
  if (!seconds && !(date && byNumbers(date))) return null;
  const at = seconds ? now.getTime() - seconds * 1000 : Date.parse(`${date}T${time?.toUpperCase()}`);
  // Usage is summed by the quarter of an hour, so no period begins within one.
  return { start: Math.floor(at / BUCKET_MS) * BUCKET_MS, end: Math.ceil(at / BUCKET_MS) * BUCKET_MS };
}
