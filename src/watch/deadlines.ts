import type { SessionRecord } from "../core/state/record";
import { deadlineOf } from "../core/state/reduce";
import type { Ledger } from "../store/ledger";
import { attempt } from "../system/log";

const LONGEST_TIMER_MS = 3_600_000;

/** Gives each session the ticks that its reducer asks for. */
export class Deadlines {
  readonly #ledger: Ledger;
  readonly #beforeTimeout: () => Promise<void>;
  readonly #timers = new Map<string, Timer>();
  #stopped = false;

  constructor(ledger: Ledger, beforeTimeout: () => Promise<void>) {
    this.#ledger = ledger;
    this.#beforeTimeout = beforeTimeout;
  }

  start(): Promise<void> {
    this.#ledger.onChange((_before, after) => this.#schedule(after));
    return this.sweep();
  }

  async sweep(): Promise<void> {
    await this.#beforeTimeout();
    for (const { id } of this.#ledger.live()) this.#tick(id);
  }

  stop(): void {
    this.#stopped = true;
    for (const timer of this.#timers.values()) clearTimeout(timer);
  }

  #schedule(session: SessionRecord): void {
    const { id } = session;
    clearTimeout(this.#timers.get(id));
    this.#timers.delete(id);
    const deadline = deadlineOf(session);
    if (deadline === null || this.#stopped) return;
    const fire = (): Promise<void> =>
      attempt("apply a timeout", () => this.#beforeTimeout().then(() => this.#tick(id)));
    this.#timers.set(id, setTimeout(fire, Math.min(Math.max(1, deadline - Date.now()), LONGEST_TIMER_MS)));
  }

  #tick(id: string): void {
    if (this.#stopped) return;
    const session = this.#ledger.get(id);
    const deadline = session && deadlineOf(session);
    if (!session || deadline === null) return;
    // The tick is dated when it was due, so that what fell due while the daemon was down counts as old.
    if (deadline <= Date.now()) this.#ledger.apply(id, [{ kind: "tick", source: "daemon", at: deadline }]);
    else this.#schedule(session);
  }
}
