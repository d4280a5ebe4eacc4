import type { SessionRecord } from "../core/state/record";
import type { ProcessId, Signal } from "../core/state/signal";
import type { Ledger } from "../store/ledger";
import type { ProcessTable } from "../system/processes";
import { TICK_MS } from "../system/ticker";
import { ApprovedCommands } from "./approved-commands";
import { sameProcess } from "./intake";
import { noteSuspensions } from "./suspensions";

/** A pid is hardly ever reused between two checks, so the costly test for that can be rare. */
const THOROUGH_MS = 60_000;
/** A gap this long between checks means that the machine slept. */
const SLEEP_GAP_MS = 5_000;

/** Ends the sessions whose process is gone. Silence alone never ends one. */
export class Reaper {
  readonly #ledger: Ledger;
  readonly #processes: ProcessTable;
  readonly #approved: ApprovedCommands;
  #checking: Promise<void> | null = null;
  #lastCheck: number | null = null;
  #lastThorough = 0;
  /** The machine has slept, and its processes have not been checked since. */
  #woke = false;
  /** The last time that the clock leapt, as it does forward after sleep. */
  lastJump: { at: number; ms: number } | null = null;

  constructor(ledger: Ledger, processes: ProcessTable) {
    this.#ledger = ledger;
    this.#processes = processes;
    this.#approved = new ApprovedCommands(ledger, processes);
  }

  /** While the process table is slow to answer, further calls wait for the check that is under way. */
  check(now = Date.now()): Promise<void> {
    this.#readClock(now);
    this.#checking ??= this.#checkProcesses(now).finally(() => {
      this.#checking = null;
    });
    return this.#checking;
  }

  /** Await this before applying a timeout, since time asleep is not time in which an agent said nothing. */
  async recheckAfterSleep(now = Date.now()): Promise<void> {
    if (this.#slept(now)) await this.check(now);
    while (this.#woke) await this.check();
  }

  async stop(): Promise<void> {
    await this.#checking?.catch(() => {});
  }

  #slept(now: number): boolean {
    return this.#lastCheck !== null && now - this.#lastCheck > SLEEP_GAP_MS;
  }

  #readClock(now: number): void {
    const setBackMs = (this.#lastCheck ?? now) - now;
    if (this.#slept(now)) this.#woke = true;
    if (setBackMs > TICK_MS || this.#slept(now)) this.lastJump = { at: now, ms: -setBackMs };
    if (setBackMs > TICK_MS) {
      for (const { id } of this.#ledger.live())
        this.#ledger.apply(id, [{ kind: "clock-set-back", ms: setBackMs + TICK_MS, source: "daemon", at: now }]);
    }
    this.#lastCheck = now;
  }

  async #checkProcesses(now: number): Promise<void> {
    const woke = this.#woke;
    const thorough = woke || Math.abs(now - this.#lastThorough) >= THOROUGH_MS;
    const watched = this.#ledger.live().flatMap(({ process, details }) => [process ?? [], details.client ?? []].flat());
    const alive = new Set(watched.length > 0 ? await this.#processes.survivors(watched, thorough) : []);
    const dead = watched.filter((process) => !alive.has(process));
    if (woke || dead.length > 0) this.#tellSessions(dead, woke, now);
    if (woke) this.#woke = false;
    if (thorough) this.#lastThorough = now;
    await this.#approved.check(now);
    await noteSuspensions(this.#ledger, this.#processes, thorough);
  }

  /** Sessions are read again here, since one may have gone on to another process while the table was being read. */
  #tellSessions(dead: ProcessId[], woke: boolean, now: number): void {
    for (const session of this.#ledger.live()) {
      const signals = signalsFor(session, dead, now);
      if (woke && signals.length === 0) signals.push({ kind: "woke", source: "process", at: now });
      if (signals.length > 0) this.#ledger.apply(session.id, signals);
    }
  }
}

function signalsFor({ process, details, openedAt, reported }: SessionRecord, dead: ProcessId[], now: number): Signal[] {
  const origin = { source: "process", at: now } as const;
  if (process && dead.some((other) => sameProcess(other, process)))
    return [
      { kind: "exited", pid: process.pid, reason: "its process is gone", ...origin, at: Math.max(now, openedAt) },
    ];
  if (!dead.some((other) => sameProcess(other, details.client))) return [];
  // A shared server carries on with a turn whose terminal has closed, and its request can still be answered.
  const signals: Signal[] = [{ kind: "described", details: { client: null }, ...origin }];
  if (reported?.status === "idle")
    signals.push({ kind: "exited", pid: null, reason: "its terminal is gone", ...origin });
  return signals;
}
