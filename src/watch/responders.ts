import { agentNamed } from "../agents";
import type { AdapterSignal, ReplyTransport, Responder } from "../agents/agent";
import type { RequestDetail } from "../core/model/answer";
import { ownId } from "../core/model/session";
import type { SessionRecord } from "../core/state/record";
import { callWithResponder, offerOf } from "../core/state/responders";
import type { Signal } from "../core/state/signal";
import type { Ledger } from "../store/ledger";
import { attempt } from "../system/log";
import type { KeptTransports } from "./kept-transports";

export interface OpenResponder {
  token: string;
  session: string;
  offer: Responder;
  /** Worked out once, so that every surface shows the same. */
  detail(): RequestDetail;
  /** An answer is on its way. */
  taken: boolean;
}

/** The ways in which agents have offered to take an answer or a reply. */
export class Responders {
  readonly #ledger: Ledger;
  readonly #open = new Map<string, OpenResponder>();
  readonly #transports: Map<string, ReplyTransport>;
  readonly #kept: KeptTransports | undefined;

  constructor(ledger: Ledger, kept?: KeptTransports) {
    this.#ledger = ledger;
    this.#kept = kept;
    this.#transports = kept?.revive(ledger.live()) ?? new Map();
    ledger.onChange((before, after) => {
      this.#releaseSettled(after);
      // A process that has handed its conversation on still takes messages, and no model hears them.
      if (before?.process && before.process.pid !== after.process?.pid) this.setTransport(after.id, undefined);
    });
  }

  /** Runs `store` with each offer tied to its request. One that opens no request is released. */
  adopt(session: string, readings: AdapterSignal[], store: (signals: Signal[]) => void): void {
    const noKeys = Boolean(this.#ledger.get(session)?.details.limits?.keys);
    const tokens: string[] = [];
    const signals = readings.map(({ responder: offer, ...signal }): Signal => {
      if (!offer || signal.kind !== "asked" || (offer.byKeys && noKeys)) return signal;
      const token = crypto.randomUUID();
      tokens.push(token);
      this.#add(session, token, offer);
      return { ...signal, offer: token };
    });
    try {
      store(signals);
    } finally {
      const after = tokens.length > 0 ? this.#ledger.get(session) : null;
      for (const token of tokens)
        if (!after || after.state === "ended" || !callWithResponder(after, token)) this.#release(token);
        else this.#keep(token);
    }
  }

  /** Takes up an offer that was made to an earlier daemon. */
  restore(session: string, token: string, offer: Responder): void {
    this.#add(session, token, offer);
    this.#keep(token);
  }

  /** Withdraws those that ended with an earlier daemon. */
  withdrawLost(): void {
    for (const { id, calls } of this.#ledger.live()) {
      for (const token of calls.flatMap((call) => offerOf(call) ?? []))
        if (!this.#open.has(token)) this.change(id, token, "withdrawn");
    }
  }

  get(token: string | null): OpenResponder | undefined {
    return token === null ? undefined : this.#open.get(token);
  }

  all(): OpenResponder[] {
    return [...this.#open.values()];
  }

  change(session: string, token: string, change: "kept" | "withdrawn"): void {
    this.#ledger.apply(session, [{ kind: "offer", token, change, source: "daemon", at: Date.now() }]);
  }

  transportOf(session: SessionRecord): ReplyTransport | undefined {
    return this.#transports.get(session.id) ?? agentNamed(session.agent)?.transport?.(ownId(session), session.details);
  }

  setTransport(session: string, transport: ReplyTransport | undefined): void {
    const before = this.#transports.get(session)?.variables;
    if (transport) this.#transports.set(session, transport);
    else this.#transports.delete(session);
    if (Bun.deepEquals(before, transport?.variables)) return;
    const tracked = this.#ledger.get(session);
    if (tracked && transport?.variables) this.#kept?.keep(tracked, transport.variables);
    else this.#kept?.forget(session);
  }

  stop(): void {
    for (const { token, offer, taken } of this.#open.values()) {
      if (offer.lasting && !taken) offer.lasting.leave();
      else this.#release(token);
    }
    this.#open.clear();
  }

  #add(session: string, token: string, offer: Responder): void {
    let detail: RequestDetail | undefined;
    this.#open.set(token, { token, session, offer, taken: false, detail: () => (detail ??= offer.detail()) });
  }

  #keep(token: string): void {
    const open = this.#open.get(token);
    void attempt("keep a request for a restart", () => open?.offer.lasting?.keep(open.session, token));
  }

  #releaseSettled(session: SessionRecord): void {
    const ended = session.state === "ended";
    for (const { token, session: id } of this.#open.values()) {
      if (id === session.id && (ended || !callWithResponder(session, token))) this.#release(token);
    }
    if (ended) this.setTransport(session.id, undefined);
  }

  #release(token: string): void {
    const offer = this.#open.get(token)?.offer;
    this.#open.delete(token);
    offer?.release?.();
    void attempt("forget a request", () => offer?.lasting?.forget());
  }
}
