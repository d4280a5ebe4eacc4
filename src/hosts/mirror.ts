import type { Mirror } from "../core/model/hosts";
import type { SessionRecord } from "../core/state/record";
import type { Signal } from "../core/state/signal";
import { standingWait } from "../core/state/waits";
import type { Ledger } from "../store/ledger";
import type { StoredValue } from "../store/stored-value";
import type { Feed } from "./protocol";

const MOST_SESSIONS = 2_000;

type Entry = Pick<Mirror, "session" | "detail" | "wait">;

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

  /** Applies one message of the host's feed. `first` means that it is the first since the connection was made. */
  take({ time, cursor, events, sessions }: Feed, first: boolean): void {
    const isNewHost = this.#cursor.get() === null;
    const waitsBefore = new Map(first ? this.live().map((session) => [session.id, standingWait(session)]) : []);
    const entries = new Map(sessions.slice(0, MOST_SESSIONS).map((entry) => [entry.session.id, entry]));
    // The host's clock may be wrong, so only the age of each of its times is used.
    const localTime = (there: string): number => Date.now() - Math.max(0, Date.parse(time) - Date.parse(there));

    // Each event is stored together with its cursor, so that none is lost or doubled.
    for (const event of events) {
      const entry = entries.get(event.session);
      if (entry) this.#store(asOf(event, entry), localTime(event.time), () => this.#cursor.set(event.cursor));
    }
    for (const entry of entries.values()) {
      const id = this.#store(entry, localTime(entry.session.since));
      const wait = this.#ledger.get(id)?.wait;
      const beganInGap = first && wait && wait !== waitsBefore.get(id);
      // Of the waits that began while the connection was down, only a request that still blocks its agent is news.
      if (beganInGap && (isNewHost || !entry.session.request)) this.#skipAlert(id, wait);
    }
    if (first) this.#change((mirror) => (entries.has(mirror.session.id) ? null : ended(mirror)));
    if (cursor !== this.#cursor.get()) this.#cursor.set(cursor);
  }

  #skipAlert(id: string, wait: string): void {
    const verdict = "no alert: it began while its host was away";
    this.#ledger.apply(id, [{ kind: "announced", wait, verdict, source: "daemon", at: Date.now() }]);
  }

  /** Shows the host's sessions as unreachable. */
  lose(): void {
    this.#change((mirror) => (mirror.reachable ? { ...mirror, reachable: false } : null));
  }

  /** Ends the host's sessions here, because the host was removed. */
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

  #store(entry: Entry, at: number, alongside?: () => void): string {
    const { id: plain } = entry.session;
    const qualified = `${plain}@${this.#host}`;
    const isFree = (id: string): boolean => {
      const holder = this.#ledger.get(id);
      return !holder || holder.mirror?.host === this.#host;
    };
    // A session keeps its own id unless another machine's session has that. No host may write over another's, or this machine's.
    const id = isFree(plain) && !this.#ledger.get(qualified) ? plain : qualified;
    if (isFree(id)) this.#ledger.apply(id, [mirrored({ ...entry, host: this.#host, reachable: true }, at)], alongside);
    return id;
  }
}

/** The session as it was at an event. The feed describes only the present, so an earlier event has no details. */
function asOf({ time: since, state, request }: Feed["events"][number], entry: Entry): Entry {
  if (entry.session.since === since && entry.session.state === state) return entry;
  return { session: { ...entry.session, state, request, since, can: [] }, detail: null, wait: null };
}

function mirrored(mirror: Mirror, at: number): Signal {
  return { kind: "mirrored", mirror, source: "server", at };
}

function ended(mirror: Mirror): Mirror {
  return { ...mirror, reachable: true, session: { ...mirror.session, state: "ended", request: null } };
}
