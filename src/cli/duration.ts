import { secondsIn } from "../core/durations";
import { UsageError } from "./usage-error";

/** Returns the duration in seconds. `unit` is what a bare number means. */
export function parseDuration(text: string, unit: "s" | "m" = "s"): number {
  const seconds = secondsIn(/^[\d.\s]+$/.test(text) ? text + unit : text);
  if (seconds === null) throw new UsageError(`"${text}" is not a duration. Try 90s, 30m, 2h or 1h30m.`);
  return seconds;
}
