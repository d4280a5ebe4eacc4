import type { Device } from "../core/model/pairing";
import type { NextSnapshot, Snapshot } from "../core/model/replies";
import type { Services } from "./services";

/** Changes that come together make one snapshot. */
const GATHER_MS = 60;
/** A page that opens later than this is not shown a test alert. */
const TEST_ALERT_MS = 30_000;

/** Builds snapshots of all that the page shows live, each with a version that a client can wait on. */
export class Snapshots {
  readonly #services: Services;
  readonly #revisions = new Map<string, number>();
  /** The last test alert of each device, with the count of changes that it made. */
  readonly #testAlerts = new Map<string, { at: number; change: number }>();
  readonly #waiters = new Set<() => void>();
  /** The count of changes starts again with the daemon, so a version also names the daemon's run. */
  readonly #runId = crypto.randomUUID().slice(0, 8);
  #changes = 0;

  constructor(services: Services) {
    this.#services = services;
    const { ledger, indexScheduler, hookDrift, pairing } = services;
    pairing.watchers.onTest(({ id }) => {
      this.#testAlerts.set(id, { at: Date.now(), change: this.#changes + 1 });
      this.#changed();
    });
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
  async after(
    known: string | undefined,
    limitMs: number,
    cancelled: AbortSignal,
    device?: Device,
  ): Promise<NextSnapshot> {
    if (known === this.#version && !cancelled.aborted) await this.#nextChange(limitMs, cancelled);
    if (known === this.#version) return { version: known, snapshot: null };
    if (known !== undefined) await Bun.sleep(GATHER_MS);
    return { version: this.#version, snapshot: { ...this.#snapshot(), testAlert: this.#testAlertFor(device, known) } };
  }

  #testAlertFor(device: Device | undefined, known: string | undefined): string | undefined {
    const alert = device && this.#testAlerts.get(device.id);
    if (!alert || Date.now() - alert.at > TEST_ALERT_MS) return undefined;
    const [runId, changes] = known?.split("-") ?? [];
    const wasGiven = runId === this.#runId && Number(changes) >= alert.change;
    return wasGiven ? undefined : new Date(alert.at).toISOString();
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
