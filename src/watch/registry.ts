import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Agent, Registry, RegistryEntry, VacantEntry } from "../agents/agent";
import { resumeCommand } from "../agents/resume";
import { ownId } from "../core/model/session";
import type { ProcessId, Signal } from "../core/state/signal";
import type { Ledger } from "../store/ledger";
import { coalesced } from "../system/coalesce";
import { unlessMissing } from "../system/errors";
import { TERMINAL_VARIABLES } from "../system/hook";
import { jsonOrNull } from "../system/json";
import { attempt } from "../system/log";
import { identify, isRunning, type ProcessTable } from "../system/processes";
import { afterWatchersRestart, type PathWatch, watchPath } from "../system/watch-path";
import { admit, described, withProject } from "./intake";
import { ownIdDetails, sessionIdFor, withoutReopening } from "./moved-sessions";
import { attributeToProcess, rivalOf } from "./process-owner";

const MAX_ENTRY_BYTES = 1_000_000;
const STARTING_MS = 3_000;

/** What one file of the registry entrySignals when it was last read. */
interface KnownEntry {
  content: string;
  id: string;
  process: ProcessId;
  /** The status as the agent last dated it, which tells a new status from a rewritten file. */
  status: string;
  /** Whether the session follows this entry's process. While it follows another, this entry's status is ignored. */
  followed: boolean;
}

/** Follows one folder in which an agent lists its own live processes. */
export class RegistryWatcher {
  readonly #ledger: Ledger;
  readonly #processes: ProcessTable;
  readonly #agent: Agent;
  readonly #registry: Registry;
  readonly #configFolder: string;
  readonly #entries = new Map<string, KnownEntry>();
  readonly #watch: PathWatch;
  readonly #scan = coalesced(() => this.#readAll());
  readonly #stopListening = afterWatchersRestart(this.#scan);
  #lookAgain: Timer | undefined;
  #stopped = false;
  /** The files that hold JSON in a format that Beckon does not know. */
  readonly unknown = new Set<string>();

  constructor(ledger: Ledger, processes: ProcessTable, agent: Agent & { registry: Registry }, configFolder: string) {
    this.#ledger = ledger;
    this.#processes = processes;
    this.#agent = agent;
    this.#registry = agent.registry;
    this.#configFolder = configFolder;
    this.#watch = watchPath(agent.registry.folder(configFolder), this.#scan, { highestFolder: configFolder });
  }

  async sweep(): Promise<void> {
    this.#watch.refresh();
    await this.#scan();
  }

  check(): void {
    this.#watch.check();
  }

  stop(): void {
    this.#stopped = true;
    this.#stopListening();
    clearTimeout(this.#lookAgain);
    this.#watch.close();
  }

  #readAll(): Promise<void> {
    const folder = this.#registry.folder(this.#configFolder);
    return attempt(`read ${folder}`, async () => {
      const names = (unlessMissing(() => readdirSync(folder)) ?? []).filter(this.#registry.isEntry);
      for (const name of this.#entries.keys()) if (!names.includes(name)) this.#entries.delete(name);
      for (const name of names) if (!this.#stopped) await this.#read(name, join(folder, name));
      if (!this.#stopped) this.#dropOrphanedStatuses();
    });
  }

  async #read(name: string, path: string): Promise<void> {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats?.isFile() || stats.size > MAX_ENTRY_BYTES) return;
    const known = this.#entries.get(name);
    if (known?.followed) known.followed = this.#isFollowed(known);
    const content = unlessMissing(() => readFileSync(path, "utf8"));
    const tookOver = known && !known.followed && this.#isFollowed(known);
    if (content === null || (known?.content === content && !tookOver)) return;
    const writtenAt = Math.min(Math.floor(stats.mtimeMs), Date.now());
    const entry = this.#parse(name, content, writtenAt);
    if (!entry) return;
    if (entry.session === null) return this.#vacate(name, entry.pid, writtenAt);
    // An agent that is still starting may list a placeholder in place of the session that it will resume.
    if (!entry.status && Date.now() - entry.startedAt < STARTING_MS) {
      this.#scanAgainLater();
      return;
    }

    await this.#take(name, content, entry, known, writtenAt);
  }

  #scanAgainLater(): void {
    this.#lookAgain ??= setTimeout(() => {
      this.#lookAgain = undefined;
      void this.#scan();
    }, STARTING_MS);
  }

  /** Applies an entry that is new or has changed. */
  async #take(
    name: string,
    content: string,
    entry: RegistryEntry,
    known: KnownEntry | undefined,
    writtenAt: number,
  ): Promise<void> {
    const id = sessionIdFor(this.#ledger, this.#agent, entry.session, entry.signals);
    if (id === null) return;
    const alive = known && (await isRunning(this.#processes, known.process, { thorough: false }));
    const process = alive ? known.process : await identify(this.#processes, entry.pid, writtenAt, entry.processStamp);
    const current = {
      content,
      id,
      process,
      status: `${entry.status?.status}@${entry.status?.at}`,
      followed: true,
    };
    // A killed agent leaves its file behind.
    if (process.start !== null) {
      const entrySignals = await this.#signals(entry, current, alive ? known : undefined, writtenAt);
      const signals = await withProject(
        this.#ledger,
        id,
        withoutReopening(entrySignals, this.#ledger.get(id), entry.session),
      );
      const rival = await rivalOf(process.pid, entry.session, this.#ledger.get(id), this.#processes);
      if (this.#stopped) return;
      const origin = { source: "registry", at: alive ? writtenAt : entry.startedAt || writtenAt } as const;
      admit(this.#ledger, id, attributeToProcess(process, signals, { session: this.#ledger.get(id), rival, origin }));
    }
    this.#entries.set(name, { ...current, followed: this.#isFollowed(current) });
  }

  /**
   * The process has given up its conversation. Until another takes that up, the terminal shows something else, and must
   * get no keys.
   */
  #vacate(name: string, pid: number, at: number): void {
    this.#entries.delete(name);
    const left = this.#ledger.live().find(({ process, overlay }) => process?.pid === pid && !overlay);
    if (left && at >= left.openedAt)
      this.#ledger.apply(left.id, [{ kind: "status", status: null, overlay: true, source: "registry", at }]);
  }

  #isFollowed({ id, process }: KnownEntry): boolean {
    return process.start !== null && this.#ledger.get(id)?.process?.pid === process.pid;
  }

  /** A half-written file is followed by a whole one, and a file in a new format leaves hooks to decide. */
  #parse(name: string, content: string, writtenAt: number): RegistryEntry | VacantEntry | null {
    const json = jsonOrNull(content.trim());
    try {
      return json === null ? null : this.#registry.read(json, this.#configFolder, writtenAt);
    } catch {
      this.unknown.add(name);
      return null;
    }
  }

  async #signals(
    entry: RegistryEntry,
    current: KnownEntry,
    previous: KnownEntry | undefined,
    writtenAt: number,
  ): Promise<Signal[]> {
    const signals: Signal[] = [];
    const origin = { source: "registry", at: previous ? writtenAt : entry.startedAt || writtenAt } as const;
    const moved = previous?.id !== current.id;
    if (moved && (previous || entry.startedAt)) signals.push({ kind: "opened", replaces: true, ...origin });
    if (moved || !previous?.followed) {
      const terminal = await this.#processes.environment(entry.pid, TERMINAL_VARIABLES);
      if (Object.keys(terminal).length > 0) signals.push(described({ terminal }, origin));
    }
    // A hook names the transcript exactly; the registry can only work it out.
    const record = this.#ledger.get(current.id);
    const named = record && ownId(record) === entry.session ? record.details.transcript : undefined;
    const transcript = named && existsSync(named) ? named : undefined;
    signals.push(
      ...entry.signals,
      described(
        {
          ...ownIdDetails(current.id, record, entry.session),
          transcript,
          resume: resumeCommand(this.#agent, entry.session, { configFolder: this.#configFolder }),
        },
        { source: "registry", at: writtenAt },
      ),
    );
    if (entry.status && (previous?.status !== current.status || !previous.followed)) {
      // A change seen as it happens is dated by its file, the same clock that dates hook events.
      signals.push(previous ? { ...entry.status, at: writtenAt } : entry.status);
    }
    return signals;
  }

  /** Without its file a session's last reported status would stand for ever. */
  #dropOrphanedStatuses(): void {
    const listed = new Set([...this.#entries.values()].map(({ id }) => id));
    for (const { id, agent, reported, details } of this.#ledger.live()) {
      if (reported && agent === this.#agent.name && details.configFolder === this.#configFolder && !listed.has(id)) {
        this.#ledger.apply(id, [{ kind: "status", status: null, source: "registry", at: Date.now() }]);
      }
    }
  }
}
