import { uptime } from "node:os";
import type { Session } from "../core/model/session";
import type { Ledger } from "../store/ledger";
import type { StoredValue } from "../store/stored-value";

/** At shutdown, terminals close a little before the daemon stops. */
const SHUTDOWN_MS = 30_000;

export interface Stopped {
  at: number | null;
  lost: string[];
}

/** Remembers the sessions that went down with the computer. It has to be made before the daemon looks at any process. */
export class Restorable {
  readonly #ledger: Ledger;
  readonly #stored: StoredValue<Stopped>;
  readonly #running: string[];

  constructor(ledger: Ledger, stored: StoredValue<Stopped>) {
    this.#ledger = ledger;
    this.#stored = stored;
    const { at, lost } = stored.get();
    const rebooted = at !== null && at < Date.now() - 1000 * uptime();
    const last = rebooted
      ? ledger.list({ ended: true }).filter(({ since }) => Date.parse(since) > at - SHUTDOWN_MS)
      : [];
    this.#running = [...new Set([...ledger.live(), ...last].map(({ id }) => id))];
    stored.set({ at: null, lost });
  }

  /** To be called once processes have been checked. */
  takeStock(): void {
    const lost = this.#running.filter((id) => this.#ledger.get(id)?.state === "ended");
    if (lost.length > 0) this.#stored.set({ at: null, lost });
    this.#ledger.onChange((before, { id, state }) => {
      if (before?.state !== "ended" || state === "ended") return;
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
