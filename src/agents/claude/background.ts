// Claude Code can run a session in a background service, where any terminal can attach to it as a viewer.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import * as v from "valibot";
import type { Details } from "../../core/state/signal";
import { unlessMissing } from "../../system/errors";
import { jsonOrNull } from "../../system/json";
import type { ProcessTable } from "../../system/processes";
import type { Background } from "../agent";
import { bytesOf } from "../shared/documents";
import { parseRecord } from "../shared/facts";
import { Flag, Label } from "../shared/schemas";

/** The old transcript is closed within this long of the job's start. */
const HANDOVER_MS = 60_000;
const TAIL_BYTES = 65_536;

const Attachment = v.object({ pid: v.number(), procStart: Label, startedAtEpochMs: v.number() });
const Parked = v.object({ sessionId: v.string(), parkedJobId: v.string() });
const Job = v.object({ pid: v.number(), jobId: v.string(), name: Label, unwatched: Flag, spare: Flag });

const jobOf = (session: string): string => session.slice(0, 8);

/**
 * Moving to the background forks a session under a new id. The old process's registry entry names the job for as long
 * as that process runs, and the old transcript, if there is one, ends by naming the new id.
 */
export function predecessorOf(session: string, { configFolder, transcript }: Details): string | undefined {
  const job = configFolder && statSync(join(configFolder, "jobs", jobOf(session)), { throwIfNoEntry: false });
  if (!job) return undefined;
  const parked = recordsIn(join(configFolder, "sessions"), Parked).find((one) => one.parkedJobId === jobOf(session));
  if (parked || !transcript) return parked?.sessionId;
  const since = (job.birthtimeMs || job.mtimeMs) - HANDOVER_MS;
  const folder = dirname(transcript);
  const handsOver = (name: string): boolean => {
    const stats = name.endsWith(".jsonl") ? statSync(join(folder, name), { throwIfNoEntry: false }) : undefined;
    if (!stats?.isFile() || stats.mtimeMs < since) return false;
    const length = Math.min(stats.size, TAIL_BYTES);
    return bytesOf(join(folder, name), length, stats.size - length).includes(`"continuedInSessionId":"${session}"`);
  };
  const name = unlessMissing(() => readdirSync(folder))?.find(handsOver);
  return name && basename(name, ".jsonl");
}

function recordsIn<Output>(folder: string, schema: v.GenericSchema<unknown, Output>): Output[] {
  // The folder also holds private keys, which must never be read.
  const names = (unlessMissing(() => readdirSync(folder)) ?? []).filter((name) => name.endsWith(".json"));
  const texts = names.map((name) => unlessMissing(() => readFileSync(join(folder, name), "utf8")) ?? "");
  return texts.flatMap((text) => parseRecord(schema, jsonOrNull(text)) ?? []);
}

/** Returns the pids of the live viewers, the latest first. A viewer that was killed leaves its record behind. */
async function viewersIn(configFolder: string, processes: ProcessTable): Promise<number[]> {
  const records = recordsIn(join(configFolder, "daemon/attach-journal"), Attachment);
  const live = await processes.find(records.map(({ pid }) => pid));
  const isLive = ({ pid, procStart, startedAtEpochMs }: (typeof records)[number]): boolean =>
    live.some(
      (one) => one.pid === pid && (processes.startMatches(one, procStart ?? "") ?? one.startedAt <= startedAtEpochMs),
    );
  const latestFirst = records.filter(isLive).sort((a, b) => b.startedAtEpochMs - a.startedAtEpochMs);
  return [...new Set(latestFirst.map(({ pid }) => pid))];
}

/** Returns the session's name from the input box's upper rule, where it may be cut short, or null if there is none. */
function nameOn(lines: string[]): string | null {
  const rule = lines.findLast((line, index) => / ─$/.test(line) && /^[❯>!]/.test(lines[index + 1] ?? ""));
  return rule?.replace(/^─* ?| ─$/g, "") || null;
}

function isShown(name: string | undefined, shown: string): boolean {
  return name === shown || (shown.endsWith("…") && Boolean(name?.startsWith(shown.slice(0, -1))));
}

/**
 * Claude Code does not record which session a viewer shows, so this goes by elimination, and returns null if in doubt.
 */
export const viewerOf: Background["viewerOf"] = async ({ job, configFolder }, processes, screenOf) => {
  if (!configFolder) return null;
  const watched = recordsIn(join(configFolder, "sessions"), Job).filter(
    ({ pid, unwatched, spare }) => !unwatched && !spare && processes.exists(pid),
  );
  if (!watched.some(({ jobId }) => jobId === job)) return null;

  for (const pid of await viewersIn(configFolder, processes)) {
    // A viewer keeps these arguments only for as long as it shows that session.
    const named = / attach ([0-9a-f]{8})\S*$/.exec(await processes.commandLine(pid))?.[1];
    let candidates = named ? watched.filter(({ jobId }) => jobId === named) : watched;
    const shown = candidates.length > 1 && nameOn(await screenOf(pid));
    if (shown) candidates = candidates.filter(({ name }) => isShown(name, shown));
    if (candidates.length === 1 && candidates[0]?.jobId === job) return pid;
  }
  return null;
};
