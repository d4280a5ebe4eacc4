import type { NextSnapshot, Snapshot } from "../core/model/replies";
import type { Services } from "./services";

/** Changes that come together make one snapshot. */
const GATHER_MS = 60;

/** Builds snapshots of all that the page shows live, each with a version that a client can wait on. */
export class Snapshots {
  readonly #services: Services;
  readonly #revisions = new Map<string, number>();
  readonly #waiters = new Set<() => void>();
  /** The count of changes starts again with the daemon, so a version also names the daemon's run. */
  readonly #runId = crypto.randomUUID().slice(0, 8);
  #changes = 0;

  constructor(services: Services) {
    this.#services = services;
    const { ledger, indexScheduler, hookDrift } = services;
    ledger.silence.onSet(() => this.#changed());
    indexScheduler.limits.onSet(() => this.#changed());
    hookDrift.onChange(() => this.#changed());
    ledger.onEvidence((id, signals) => {
      if (ledger.get(id)?.state === "ended") this.#revisions.delete(id);
      else if (signals.length === 0 || signals.some(({ source }) => source !== "daemon"))
        this.#revisions.set(id, this.#changes + 1);
      this.#changed();
    });
  }

  /** Waits for a version other than `known`, for at most `limitMs`. */
  async after(known: string | undefined, limitMs: number, cancelled: AbortSignal): Promise<NextSnapshot> {
    if (known === this.#version && !cancelled.aborted) await this.#nextChange(limitMs, cancelled);
    if (known === this.#version) return { version: known, snapshot: null };
    if (known !== undefined) await Bun.sleep(GATHER_MS);
    return { version: this.#version, snapshot: this.#snapshot() };
  }

  get #version(): string {
    return `${this.#runId}-${this.#changes}`;
  }

  #changed(): void {
    this.#changes += 1;
    for (const wake of this.#waiters) wake();
  }

  async #nextChange(limitMs: number, cancelled: AbortSignal): Promise<void> {
    const { promise, resolve } = Promise.withResolvers<void>();
    const wake = (): void => resolve();
    const timer = setTimeout(wake, limitMs);
    this.#waiters.add(wake);
    cancelled.addEventListener("abort", wake);
    await promise;
    cancelled.removeEventListener("abort", wake);
    this.#waiters.delete(wake);
    clearTimeout(timer);
  }

  #snapshot(): Snapshot {
    const { ledger, indexScheduler, hookDrift } = this.#services;
    return {
      time: new Date().toISOString(),
      sessions: ledger.list(),
      limits: indexScheduler.limits.get(),
      hookProblems: hookDrift.problems,
      revisions: Object.fromEntries(this.#revisions),
    };
  }
}
