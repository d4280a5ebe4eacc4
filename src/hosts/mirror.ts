import type { Mirror } from "../core/model/hosts";
import type { SessionRecord } from "../core/state/record";
import type { Signal } from "../core/state/signal";
import { standingWait } from "../core/state/waits";
import type { Ledger } from "../store/ledger";
import type { StoredValue } from "../store/stored-value";
import type { Feed } from "./protocol";

const MOST_SESSIONS = 2_000;

/** Keeps one host's sessions in the ledger, where every surface and alert treats them like any other. */
export class Mirrors {
  readonly #ledger: Ledger;
  readonly #host: string;
  readonly #cursor: StoredValue<number | null>;

  constructor(ledger: Ledger, host: string, cursor: StoredValue<number | null>) {
    this.#ledger = ledger;
    this.#host = host;
    this.#cursor = cursor;
  }

  live(): SessionRecord[] {
    return this.#ledger.live().filter(({ mirror }) => mirror?.host === this.#host);
  }

  /** Each event is stored together with its cursor, so that none is lost or doubled. */
  take({ time, cursor, events, sessions }: Feed, first: boolean): void {
    const known = this.#cursor.get();
    const suspended = new Map(first ? this.live().map((session) => [session.id, standingWait(session)]) : []);
    const described = new Map(sessions.slice(0, MOST_SESSIONS).map((entry) => [entry.session.id, entry]));
    // By its age there, since that clock may be wrong.
    const here = (there: string): number => Date.now() - Math.max(0, Date.parse(time) - Date.parse(there));
    for (const { cursor: reached, time: since, session: id, state, request } of events) {
      const entry = described.get(id);
      const isLatest = entry?.session.since === since && entry.session.state === state;
      const then =
        entry &&
        (isLatest
          ? entry
          : { session: { ...entry.session, state, request, since, can: [] }, detail: null, wait: null });
      if (then) this.#store(then, here(since), () => this.#cursor.set(reached));
    }
    for (const entry of described.values()) {
      const id = this.#store(entry, here(entry.session.since));
      const { wait } = this.#ledger.get(id) ?? {};
      // Of the waits that began in a gap, only an agent that is still blocked is news.
      if (first && wait && wait !== suspended.get(id) && (known === null || !entry.session.request))
        this.#ledger.apply(id, [
          {
            kind: "announced",
            wait,
            verdict: "no alert: it began while its host was away",
            source: "daemon",
            at: Date.now(),
          },
        ]);
    }
    if (first) this.#change((mirror) => (described.has(mirror.session.id) ? null : ended(mirror)));
    if (cursor !== this.#cursor.get()) this.#cursor.set(cursor);
  }

  lose(): void {
    this.#change((mirror) => (mirror.reachable ? { ...mirror, reachable: false } : null));
  }

  drop(): void {
    this.#change(ended);
    this.#cursor.set(null);
  }

  #change(changed: (mirror: Mirror) => Mirror | null): void {
    for (const { id, mirror } of this.live()) {
      const next = mirror && changed(mirror);
      if (next) this.#ledger.apply(id, [mirrored(next, Date.now())]);
    }
  }

  #store(entry: Pick<Mirror, "session" | "detail" | "wait">, at: number, alongside?: () => void): string {
    const { id: plain } = entry.session;
    const qualified = `${plain}@${this.#host}`;
    const isFree = (id: string): boolean => {
      const holder = this.#ledger.get(id);
      return !holder || holder.mirror?.host === this.#host;
    };
    // It keeps its own id unless another machine's session has that. No host may write over another's, or this machine's.
    const id = isFree(plain) && !this.#ledger.get(qualified) ? plain : qualified;
    if (isFree(id)) this.#ledger.apply(id, [mirrored({ ...entry, host: this.#host, reachable: true }, at)], alongside);
    return id;
  }
}

function mirrored(mirror: Mirror, at: number): Signal {
  return { kind: "mirrored", mirror, source: "server", at };
}

function ended(mirror: Mirror): Mirror {
  return { ...mirror, reachable: true, session: { ...mirror.session, state: "ended", request: null } };
}
