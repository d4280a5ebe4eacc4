import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import * as v from "valibot";
import type { Details, Status } from "../../core/state/signal";
import { unlessMissing } from "../../system/errors";
import type { Registry, RegistryEntry, VacantEntry } from "../agent";
import { AbsolutePath, Flag, Label, maybe, SessionId } from "../shared/schemas";
import { runBy } from "./prompts";

// Claude Code keeps `sessions/<pid>.json` for each live process. The file is exact but undocumented.
const EntrySchema = v.object({
  pid: v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(2 ** 30)),
  sessionId: SessionId,
  cwd: AbsolutePath,
  procStart: Label,
  startedAt: maybe(v.number()),
  kind: Label,
  entrypoint: Label,
  jobId: Label,
  parkedJobId: Label,
  spare: Flag,
  unwatched: Flag,
  name: Label,
  nameSource: Label,
  status: Label,
  waitingFor: Label,
  statusUpdatedAt: maybe(v.number()),
});
type Entry = v.InferOutput<typeof EntrySchema>;

export const registry: Registry = {
  folder: (configFolder) => join(configFolder, "sessions"),
  isEntry: (fileName) => /^\d+\.json$/.test(fileName),
  read(content, configFolder, writtenAt): RegistryEntry | VacantEntry {
    const entry = v.parse(EntrySchema, content);
    // A spare waits to be given a task. A parked process has handed its conversation on, and its status is frozen.
    // The background service can list its own processes too.
    if (entry.spare || entry.parkedJobId || entry.kind?.startsWith("daemon")) return { session: null, pid: entry.pid };
    const origin = { source: "registry", at: writtenAt } as const;
    const status = statusOf(entry);
    const statusAt = Math.min(entry.statusUpdatedAt ?? writtenAt, writtenAt);
    return {
      session: entry.sessionId,
      pid: entry.pid,
      processStamp: entry.procStart,
      startedAt: Math.min(entry.startedAt ?? 0, writtenAt),
      signals: [{ kind: "described", details: detailsOf(entry, configFolder), ...origin }],
      status:
        status === undefined
          ? null
          : { kind: "status", status, text: dialogText(entry), overlay: isOverlay(entry), ...origin, at: statusAt },
    };
  },
};

/**
 * Returns undefined if the entry has no status, which leaves the last one in place. Returns null to clear the status
 * and let hooks decide alone, as for a status from a newer version.
 */
function statusOf(entry: Entry): Status | null | undefined {
  const { status, waitingFor } = entry;
  if (status === undefined) return undefined;
  if (isOverlay(entry)) return null;
  if (status === "waiting") return waitingFor === "input needed" ? "question" : "approval";
  if (status === "idle" || status === "shell") return "idle";
  return status === "busy" ? "busy" : null;
}

/**
 * An overlay is a menu such as /model, behind which a turn can go on and end, or else a message that stops the turn.
 */
function isOverlay({ status, waitingFor }: Entry): boolean {
  return status === "waiting" && waitingFor === "dialog open";
}

function dialogText({ waitingFor }: Entry): string | undefined {
  return waitingFor && `Waiting in the terminal: ${waitingFor}`;
}

function detailsOf(entry: Entry, configFolder: string): Details {
  return {
    cwd: entry.cwd,
    name: entry.nameSource === "user" ? entry.name : undefined,
    title: entry.nameSource === "auto" ? entry.name : undefined,
    transcript: findTranscript(entry, join(configFolder, "projects")),
    configFolder,
    job: entry.jobId ?? null,
    viewed: entry.jobId ? !entry.unwatched : undefined,
    ...runBy(entry.entrypoint),
  };
}

/** A transcript's folder is named after the working folder, except for long paths and sessions resumed elsewhere. */
function findTranscript({ cwd, sessionId }: Entry, projects: string): string | undefined {
  const inFolder = (folder: string): string => join(projects, folder, `${sessionId}.jsonl`);
  const usual = cwd && inFolder(cwd.replace(/[^a-zA-Z0-9]/g, "-"));
  if (usual && existsSync(usual)) return usual;
  const elsewhere = unlessMissing(() => readdirSync(projects))
    ?.map(inFolder)
    .find(existsSync);
  return elsewhere ?? (cwd && cwd.length <= 200 ? usual : undefined);
}
