const DAY_MS = 86_400_000;

export function clockTime(time: string): string {
  return new Date(time).toLocaleTimeString(undefined, { hour: "numeric", minute: "2-digit" });
}

/** A day as people name it: "Today", "Yesterday", or its date, with the year only if that is another. */
export function dayName(time: string, now = Date.now()): string {
  const date = new Date(time);
  const daysAgo = Math.round((new Date(now).setHours(12, 0, 0, 0) - new Date(time).setHours(12, 0, 0, 0)) / DAY_MS);
  if (daysAgo === 0) return "Today";
  if (daysAgo === 1) return "Yesterday";
  const year = date.getFullYear() === new Date(now).getFullYear() ? undefined : "numeric";
  return date.toLocaleDateString(undefined, { weekday: "short", month: "short", day: "numeric", year });
}
