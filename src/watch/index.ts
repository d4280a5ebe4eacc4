// Watching gathers the evidence about this machine's sessions, and hands it to the ledger as signals.
// Hook events come through sink.ts, hook-events.ts and reports.ts, transcripts through tailer.ts, and an agent's own
// status through registry.ts. All three end in intake.ts. reaper.ts checks processes, deadlines.ts applies timeouts,
// and responders.ts holds the handles by which requests are answered. This file starts them, and sweeps for whatever
// the file watchers miss.
import type { Database } from "bun:sqlite";
import { AGENTS, agentNamed } from "../agents";
import type { Agent, Watcher } from "../agents/agent";
import { configFolders } from "../agents/setup";
import type { Counters } from "../core/model/replies";
import type { SessionRecord } from "../core/state/record";
import type { Ledger } from "../store/ledger";
import { StoredValue } from "../store/stored-value";
import { TranscriptCursors } from "../store/transcript-cursors";
import { attempt } from "../system/log";
import type { Environment, Paths } from "../system/paths";
import type { ProcessTable } from "../system/processes";
import { every, TICK_MS } from "../system/ticker";
import { polling } from "../system/watch-path";
import { Deadlines } from "./deadlines";
import { hookEventReader } from "./hook-events";
import { reviveRequests } from "./kept-requests";
import { followProjects } from "./projects";
import { Reaper } from "./reaper";
import { RegistryWatcher } from "./registry";
import { takeReport } from "./reports";
import type { Responders } from "./responders";
import { Sink } from "./sink";
import { checkSubagents } from "./subagent-ends";
import { Tailer } from "./tailer";

/** A sweep backs up the file watchers, since some file systems accept a watcher and then report nothing. */
const SWEEP_SECONDS = 5;

/** While no session changes, only one sweep in this many is a full one. The others look only at the spool. */
const QUIET_SWEEPS = 6;

export interface Watching {
  /** Takes in all that agents have written so far. */
  catchUp(): Promise<void>;
  counters(): Counters;
  problems(): string[];
  /** Looks at everything again, after the machine has woken. */
  woke(): Promise<void>;
  stop(): Promise<void>;
}

export interface WatchDeps {
  database: Database;
  ledger: Ledger;
  responders: Responders;
  processes: ProcessTable;
  paths: Paths;
  env: Environment;
}

/** Starts every source of evidence. It resolves once all have caught up, so nothing stale is ever shown. */
export async function startWatching({
  database,
  ledger,
  responders,
  processes,
  paths,
  env,
}: WatchDeps): Promise<Watching> {
  const rejectedCount = new StoredValue(database, "rejected-events", 0);
  const lastApplied = new StoredValue<string | null>(database, "last-spool-file", null);
  let skippedEvents = 0;
  let lastProbe: string | null = null;
  const onProbe = (token: string): void => {
    lastProbe = token;
  };
  const read = hookEventReader({
    ledger,
    processes,
    responders,
    heldFolder: paths.held,
    onProbe,
    onSkipped: () => skippedEvents++,
  });
  const sink = new Sink({ paths, lastApplied, rejectedCount, read });
  const tailer = new Tailer(ledger, new TranscriptCursors(database), responders, paths.held);
  const reaper = new Reaper(ledger, processes);
  const deadlines = new Deadlines(ledger, () => reaper.recheckAfterSleep());
  const registries = new Map<string, Watcher>();
  const stopFollowingProjects = followProjects(ledger);

  async function watchRegistry(agentName: string, folder: string | undefined): Promise<void> {
    const agent = agentNamed(agentName);
    const key = `${agentName}:${folder}`;
    const watcher = agent && folder && !registries.has(key) ? newStatusWatcher(agent, folder) : undefined;
    if (watcher) registries.set(key, watcher);
    await watcher?.sweep();
  }

  function newStatusWatcher(agent: Agent, folder: string): Watcher | undefined {
    if (agent.registry) return new RegistryWatcher(ledger, processes, { ...agent, registry: agent.registry }, folder);
    return agent.server?.connect(folder, async (pid, report) => {
      const at = Date.now();
      // The agent waits for its hooks, so any that ran before this message are in the spool, and must come first.
      await sink.drain();
      await takeReport(
        { ledger, processes, responders },
        { agent, pid, origin: { source: "server", at }, terminal: null },
        report,
      );
    });
  }

  /** A session may use a config folder that the daemon was never told of. */
  const watchRegistryOf = (session: SessionRecord): Promise<void> =>
    watchRegistry(session.agent, session.details.configFolder);

  async function watchKnownRegistries(): Promise<void> {
    for (const agent of AGENTS.filter(({ registry, server }) => registry ?? server)) {
      for (const folder of configFolders(agent, paths, env)) await watchRegistry(agent.name, folder);
    }
  }

  async function sweepRegistries(): Promise<void> {
    for (const registry of registries.values()) await registry.sweep();
  }

  const dropStaleRequests = await reviveRequests(ledger, responders, paths.held);
  await sink.start();
  await watchKnownRegistries();
  for (const session of ledger.live()) await watchRegistryOf(session);
  ledger.onChange((before, after) =>
    queueMicrotask(() =>
      attempt("read an agent's own status", async () => {
        await watchRegistryOf(after);
        // The status of a process that takes a session over is in a file that may not change.
        if (before && before.process?.pid !== after.process?.pid) await sweepRegistries();
      }),
    ),
  );
  await attempt("check processes", () => reaper.check());
  await tailer.start();
  await deadlines.start();
  await attempt("drop stale requests", dropStaleRequests);

  async function sweep(): Promise<void> {
    await sink.sweep();
    await watchKnownRegistries();
    await sweepRegistries();
    await tailer.sweep();
    await deadlines.sweep();
  }

  let quietSweeps = 0;
  ledger.onChange(() => {
    quietSweeps = 0;
  });

  function routineSweep(): Promise<void> {
    quietSweeps += 1;
    const isFull = quietSweeps < QUIET_SWEEPS || quietSweeps % QUIET_SWEEPS === 0 || polling.size > 0;
    return isFull ? sweep() : sink.sweep();
  }

  let secondLook: Timer | undefined;
  const timers = [
    every(1, "check processes", () => reaper.check()),
    every(1, "look for unreported changes", () => {
      for (const watcher of [tailer, ...registries.values()]) watcher.check();
    }),
    every(1, "check subagents", () => {
      // While a subagent runs, a second look between ticks shows its end within a second.
      if (!checkSubagents(ledger, Date.now())) return;
      secondLook = setTimeout(attempt, TICK_MS / 2, "check subagents", () => checkSubagents(ledger, Date.now()));
    }),
    every(SWEEP_SECONDS, "look for missed changes", routineSweep),
  ];
  return {
    catchUp: sweep,
    counters: () => ({
      rejectedEvents: rejectedCount.get(),
      faultyLines: tailer.faultyLines,
      skippedEvents,
      skippedRecords: [...registries.values()].reduce(
        (sum, { unknown }) => sum + (unknown?.size ?? 0),
        tailer.skippedRecords,
      ),
      polling: polling.size > 0,
      clockJump: reaper.lastJump,
      lastProbe,
    }),
    problems: () => [...sink.problems(), ...tailer.problems()],
    async woke(): Promise<void> {
      await attempt("check processes", () => reaper.recheckAfterSleep());
      await attempt("look for missed changes", sweep);
    },
    async stop(): Promise<void> {
      for (const stop of timers) stop();
      clearTimeout(secondLook);
      for (const watcher of [deadlines, tailer, ...registries.values()]) watcher.stop();
      stopFollowingProjects();
      await Promise.all([sink.stop(), reaper.stop()]);
    },
  };
}
