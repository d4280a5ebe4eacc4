import { shownRequest } from "../core/shown-request";
import type { Signal } from "../core/signal";
import type { Tracked } from "../core/tracked";
import type { Ledger } from "../store/ledger";
import type { ProcessTable } from "../system/processes";

export const PATROL_MS = 1_000;
const THOROUGH_MS = 30_000;
/** A gap this long between patrols means that the machine slept. */
const SLEEP_GAP_MS = 5_000;
const START_SLACK_MS = 1_000;
const SHORTEST_MARKER = 3;

/** Ends the sessions whose process is gone. Silence alone never ends one. */
export class Reaper {
  readonly #ledger: Ledger;
  readonly #processes: ProcessTable;
  #lastPatrol: number | null = null;
  #lastThorough = 0;
  /** The last time that the clock leapt, as it does forward after sleep. */
  lastJump: { at: number; ms: number } | null = null;

  constructor(ledger: Ledger, processes: ProcessTable) {
    this.#ledger = ledger;
    this.#processes = processes;
  }

  patrol(now = Date.now()): void {
    const setBack = (this.#lastPatrol ?? now) - now;
    if (setBack > PATROL_MS || this.#slept(now)) this.lastJump = { at: now, ms: -setBack };
    for (const { id } of setBack > PATROL_MS ? this.#ledger.live() : [])
      this.#ledger.apply(id, [{ kind: "clock-set-back", ms: setBack + PATROL_MS, source: "daemon", at: now }]);
    const slept = this.#slept(now);
    const thorough = slept || Math.abs(now - this.#lastThorough) >= THOROUGH_MS;
    const sessions = this.#ledger.live();
    const processes = sessions.flatMap(({ process, details }) => [process ?? [], details.client ?? []].flat());
    const alive = new Set(processes.length > 0 ? this.#processes.survivors(processes, thorough) : []);
    const origin = { source: "process", at: now } as const;
    for (const session of sessions) {
      const { id, process } = session;
      const { client } = session.details;
      const signals: Signal[] = [];
      if (process && !alive.has(process)) {
        const at = Math.max(now, session.openedAt);
        signals.push({ kind: "exited", pid: process.pid, reason: "its process is gone", ...origin, at });
      } else if (client && !alive.has(client)) {
        // A shared server carries on with a turn whose terminal has closed, and its request can still be answered.
        signals.push({ kind: "described", details: { client: null }, ...origin });
        if (session.reported?.status === "idle")
          signals.push({ kind: "exited", pid: null, reason: "its terminal is gone", ...origin });
      } else {
        const running = this.#approvedCall(session);
        if (running) signals.push({ kind: "call-started", id: running, ...origin });
        if (slept) signals.push({ kind: "woke", ...origin });
      }
      if (signals.length > 0) this.#ledger.apply(id, signals);
    }
    this.#lastPatrol = now;
    if (thorough) this.#lastThorough = now;
  }

  /** To be called before a timeout applies: time asleep is not time in which an agent said nothing. */
  recheckAfterSleep(now = Date.now()): void {
    if (this.#slept(now)) this.patrol(now);
  }

  #slept(now: number): boolean {
    return this.#lastPatrol !== null && now - this.#lastPatrol > SLEEP_GAP_MS;
  }

  /** No hook tells of a yes in the terminal. Where the agent's own status does not, the command's process does. */
  #approvedCall(session: Tracked): string | null {
    // With a second request behind the first, the agent goes on saying that it waits.
    const statusTells = session.reported && session.calls.filter(({ request }) => request).length < 2;
    const shown = statusTells ? null : shownRequest(session);
    if (!shown?.call?.shell || !session.process) return null;
    // The agent wraps the command in quotes of its own, so only a stretch without any is sure to appear.
    const [stretch] = shown.call.summary.split(/[^\w ./=:-]+/).sort((a, b) => b.length - a.length);
    const marker = stretch?.trim();
    if (!marker || marker.length < SHORTEST_MARKER) return null;
    const runs = this.#processes
      .children(session.process.pid)
      .filter((child) => child.startedAt > shown.openedAt - START_SLACK_MS)
      .some((child) => this.#processes.commandLine(child.pid).includes(marker));
    return runs ? shown.call.id : null;
  }
}
