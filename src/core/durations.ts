const UNITS: [RegExp, number][] = [
  [/^(ms|milliseconds?)$/, 0.001],
  [/^(s|secs?|seconds?)$/, 1],
  [/^(m|mins?|minutes?)$/, 60],
  [/^(h|hrs?|hours?)$/, 3_600],
  [/^(d|days?)$/, 86_400],
  [/^(w|wks?|weeks?)$/, 604_800],
];
const PART = /(\d+(?:[.,]\d{1,2}(?!\d)|\.\d+)?|\.\d+|\ban?(?= ))\s*([a-z]+)(?:[\s,]*(?:and\s+)?)/gy;

/** Returns the seconds in a duration such as `90s`, `1h 30m`, `1h30` or `2 hours`, or null for any other text. */
export function secondsIn(text: string): number | null {
  const spelled = text
    .trim()
    .toLowerCase()
    .replace(/^half an? (hour)$/, "0.5 $1")
    .replace(/(?<=\d ?h ?)[0-5]\d$/, "$&m");
  let seconds = 0;
  let charactersRead = 0;
  for (const [part, amount = "", name = ""] of spelled.matchAll(PART)) {
    const unit = UNITS.find(([names]) => names.test(name))?.[1];
    if (unit === undefined) return null;
    seconds += unit * (amount.startsWith("a") ? 1 : Number(amount.replace(",", ".")));
    charactersRead += part.length;
  }
  return charactersRead > 0 && charactersRead === spelled.length ? seconds : null;
}
