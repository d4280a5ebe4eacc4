import { agentNamed } from "../agents";
import type { AdapterSignal, ReplyTransport, Responder } from "../agents/agent";
import type { RequestDetail } from "../core/model/answer";
import { ownId } from "../core/model/session";
import type { SessionRecord } from "../core/state/record";
import { callWithResponder, responderTokenOf } from "../core/state/responders";
import type { Signal } from "../core/state/signal";
import type { Ledger } from "../store/ledger";
import { attempt } from "../system/log";
import type { KeptTransports } from "./kept-transports";

export interface OpenResponder {
  token: string;
  session: string;
  responder: Responder;
  /** The detail is worked out once, so that every surface shows the same. */
  detail(): RequestDetail;
  /** An answer is on its way. */
  taken: boolean;
}

/** Holds the responders of open requests by their tokens, and the reply transports of sessions. */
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

  /** Calls `store` with a token in place of each signal's responder. A responder that opens no request is released. */
  adopt(session: string, adapterSignals: AdapterSignal[], store: (signals: Signal[]) => void): void {
    const keysAreBlocked = Boolean(this.#ledger.get(session)?.details.limits?.keys);
    const tokens: string[] = [];
    const signals = adapterSignals.map(({ responder, ...signal }): Signal => {
      if (!responder || signal.kind !== "asked" || (responder.byKeys && keysAreBlocked)) return signal;
      const token = crypto.randomUUID();
      tokens.push(token);
      this.#add(session, token, responder);
      return { ...signal, responderToken: token };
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

  /** Takes up a responder that an earlier daemon kept. */
  restore(session: string, token: string, responder: Responder): void {
    this.#add(session, token, responder);
    this.#keep(token);
  }

  /** Withdraws the responders that ended with an earlier daemon. */
  withdrawLost(): void {
    for (const { id, calls } of this.#ledger.live()) {
      for (const token of calls.flatMap((call) => responderTokenOf(call) ?? []))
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
    this.#ledger.apply(session, [{ kind: "responder-changed", token, change, source: "daemon", at: Date.now() }]);
  }

  transportOf(session: SessionRecord): ReplyTransport | undefined {
    return this.#transports.get(session.id) ?? agentNamed(session.agent)?.transport?.(ownId(session), session.details);
  }

  setTransport(session: string, transport: ReplyTransport | undefined): void {
    const before = this.#transports.get(session)?.variables;
    if (transport) this.#transports.set(session, transport);
    else this.#transports.delete(session);
    if (Bun.deepEquals(before, transport?.variables)) return;
    const record = this.#ledger.get(session);
    if (record && transport?.variables) this.#kept?.keep(record, transport.variables);
    else this.#kept?.forget(session);
  }

  stop(): void {
    for (const { token, responder, taken } of this.#open.values()) {
      if (responder.lasting && !taken) responder.lasting.leave();
      else this.#release(token);
    }
    this.#open.clear();
  }

  #add(session: string, token: string, responder: Responder): void {
    let detail: RequestDetail | undefined;
    this.#open.set(token, { token, session, responder, taken: false, detail: () => (detail ??= responder.detail()) });
  }

  #keep(token: string): void {
    const open = this.#open.get(token);
    void attempt("keep a request for a restart", () => open?.responder.lasting?.keep(open.session, token));
  }

  #releaseSettled(session: SessionRecord): void {
    const ended = session.state === "ended";
    for (const { token, session: id } of this.#open.values()) {
      if (id === session.id && (ended || !callWithResponder(session, token))) this.#release(token);
    }
    if (ended) this.setTransport(session.id, undefined);
  }

  #release(token: string): void {
    const responder = this.#open.get(token)?.responder;
    this.#open.delete(token);
    responder?.release?.();
    void attempt("forget a request", () => responder?.lasting?.forget());
  }
}
