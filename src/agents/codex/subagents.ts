import { readdirSync } from "node:fs";
import { join } from "node:path";
import * as v from "valibot";
import type { Details } from "../../core/state/signal";
import { unlessMissing } from "../../system/errors";
import { recordsBackwards } from "../../system/jsonl-backwards";
import { parseRecord, timeOf } from "../shared/facts";
import { Label } from "../shared/schemas";
import { createdAt } from "./clients";

const DAY_MS = 86_400_000;
/** Only bookkeeping follows the end of a turn. */
const ROWS_SEARCHED = 12;

const Event = v.object({ type: v.literal("event_msg"), timestamp: Label, payload: v.object({ type: v.string() }) });

/** A rollout is filed under the local day on which its thread was made, in a time zone that may not be Beckon's. */
function rolloutOf(thread: string, configFolder: string): string | undefined {
  for (const shift of [0, -DAY_MS, DAY_MS]) {
    const day = new Date(createdAt(thread) + shift).toJSON()?.slice(0, 10) ?? "";
    const folder = join(configFolder, "sessions", ...day.split("-"));
    const names = unlessMissing(() => readdirSync(folder)) ?? [];
    const name = names
      .filter((file) => file.includes(thread) && file.endsWith(".jsonl"))
      .sort()
      .at(-1);
    if (name) return join(folder, name);
  }
  return undefined;
}

/**
 * Reads a subagent's end from its own rollout. No installed hook tells of it, and a new hook would need the user's
 * trust.
 */
export function subagentEnd(thread: string, { configFolder }: Details, now: number): number | "running" | "unknown" {
  const path = configFolder && rolloutOf(thread, configFolder);
  if (!path) return "unknown";
  for (const { record } of recordsBackwards(path).take(ROWS_SEARCHED)) {
    const event = parseRecord(Event, record);
    if (event?.payload.type === "task_started") break;
    if (event && /^(task_complete|turn_aborted)$/.test(event.payload.type)) return timeOf(event.timestamp, now);
  }
  return "running";
}
