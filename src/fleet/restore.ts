import { uptime } from "node:os";
import type { Session } from "../core/model/session";
import type { Ledger } from "../store/ledger";
import type { StoredValue } from "../store/stored-value";

/** At shutdown, terminals close a little before the daemon stops. */
const SHUTDOWN_MS = 30_000;

export interface Stopped {
  /** When the daemon stopped. It is null while the daemon runs, and after a crash. */
  at: number | null;
  /** The ids of the sessions that can be restored. */
  lost: string[];
}

/**
 * Remembers the sessions that went down with the computer. The daemon has to construct this before it checks any
 * process, while the ledger still lists those sessions as live.
 */
export class Restorable {
  readonly #ledger: Ledger;
  readonly #stored: StoredValue<Stopped>;
  readonly #wereRunning: string[];

  constructor(ledger: Ledger, stored: StoredValue<Stopped>) {
    this.#ledger = ledger;
    this.#stored = stored;
    const { at, lost } = stored.get();
    const rebooted = at !== null && at < Date.now() - 1000 * uptime();
    const endedAtShutdown = rebooted
      ? ledger.list({ ended: true }).filter(({ since }) => Date.parse(since) > at - SHUTDOWN_MS)
      : [];
    this.#wereRunning = [...new Set([...ledger.live(), ...endedAtShutdown].map(({ id }) => id))];
    stored.set({ at: null, lost });
  }

  /** Records which of the sessions that were running are lost. The daemon calls this once it has checked processes. */
  takeStock(): void {
    const lost = this.#wereRunning.filter((id) => this.#ledger.get(id)?.state === "ended");
    if (lost.length > 0) this.#stored.set({ at: null, lost });
    this.#ledger.onChange((before, { id, state }) => {
      const reopened = before?.state === "ended" && state !== "ended";
      if (!reopened) return;
      this.#stored.set({ at: null, lost: this.#stored.get().lost.filter((other) => other !== id) });
    });
  }

  list(): Session[] {
    const sessions = this.#stored.get().lost.flatMap((id) => this.#ledger.get(id) ?? []);
    return sessions
      .map((session) => this.#ledger.present(session))
      .filter(({ state, resume, headless, host }) => state === "ended" && resume && !headless && host === "local");
  }

  stop(): void {
    this.#stored.set({ ...this.#stored.get(), at: Date.now() });
  }
}
