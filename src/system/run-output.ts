import * as v from "valibot";
import type { RunResult } from "./run";

/** Returns a program's JSON output, or null if it failed or printed something else. */
export function jsonReply<Output>(result: RunResult, schema: v.GenericSchema<unknown, Output>): Output | null {
  if (result.outcome !== "ok") return null;
  try {
    return v.parse(schema, JSON.parse(result.stdout));
  } catch {
    return null;
  }
}

/** Says why a program gave no usable answer, briefly enough for a hint. */
export function causeOf(result: RunResult): string {
  return (result.stderr.split("\n")[0] || "its answer was not understood").replace(/\.$/, "").slice(0, 160);
}
