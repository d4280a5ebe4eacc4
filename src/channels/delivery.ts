import { describeRequest } from "../actions/answer";
import type { ActionContext } from "../actions/context";
import type { ChannelInfo } from "../core/model/channels";
import type { SessionRecord } from "../core/state/record";
import { isSuspended } from "../core/state/waits";
import { Failure } from "../system/errors";
import { attempt, log } from "../system/log";
import { type ChannelContext, DeliveryError, type Message, type Sender } from "./driver";
import { alertFor } from "./message";
import type { Delivery, Outbox } from "./outbox";
import type { ChannelSecret } from "./secret";

const SEND_MS = 12_000;
/** With the send, it stays within the minute for which a command waits. */
const DIALOG_MS = 40_000;
const [FIRST_RETRY_MS, LAST_RETRY_MS] = [1_000, 300_000];
const MOST_ATTEMPTS = 20;
const LONGEST_TIMER_MS = 60_000;

export interface DeliveryWorkerDeps {
  name: string;
  details: boolean;
  actionContext: ActionContext;
  outbox: Outbox;
  secret: ChannelSecret;
  open(secret: string, report: ChannelContext["report"]): Sender;
  page(): string | null;
  /** Whether the user wants to hear of this wait just now. */
  wanted(session: SessionRecord): boolean;
  onGone(): void;
}

function refusalFor(error: unknown): DeliveryError {
  // A stranger's message could hold a secret.
  return error instanceof DeliveryError
    ? error
    : new DeliveryError(error instanceof Failure ? error.message : "It failed unexpectedly.", "later");
}

const backOff = (attempts: number, { afterMs }: DeliveryError): number =>
  Math.max(afterMs, Math.min(FIRST_RETRY_MS * 2 ** attempts, LAST_RETRY_MS));

/** One channel's deliveries, one at a time. Each channel has its own, so a dead one delays no other. */
export class DeliveryWorker {
  readonly #deps: DeliveryWorkerDeps;
  readonly #stop = new AbortController();
  #problem: string | null = null;
  #sender: Sender | undefined;
  #timer: Timer | undefined;
  #busy = false;
  /** The service has asked for quiet until then. */
  #notBefore = 0;

  constructor(deps: DeliveryWorkerDeps) {
    this.#deps = deps;
    void this.#listen();
    void deps.secret.known.then(() => attempt("deliver an alert", () => this.wake()));
  }

  get status(): Pick<ChannelInfo, "keychain" | "problem"> {
    const { keychain, problem } = this.#deps.secret;
    return { keychain, problem: problem ?? this.#problem };
  }

  /** Until the secret is known, and while their wait is suspended, deliveries stay in the outbox and use up no attempts. */
  wake(): void {
    clearTimeout(this.#timer);
    const { outbox, name, secret } = this.#deps;
    if (this.#busy || this.#stop.signal.aborted || secret.value === null) return;
    const next = outbox.pending(name).find((delivery) => !this.#isSuspended(delivery));
    if (!next) return;
    const delay = Math.max(next.due_at ?? 0, this.#notBefore) - Date.now();
    this.#timer = setTimeout(
      async () => {
        this.#busy = true;
        if (delay <= LONGEST_TIMER_MS)
          await attempt("deliver an alert", () => this.#deliver(next)).then(() => Bun.sleep(10));
        this.#busy = false;
        void attempt("deliver an alert", () => this.wake());
      },
      Math.max(0, Math.min(delay, LONGEST_TIMER_MS)),
    );
  }

  /** The user is there, so a keychain that was denied is asked again. */
  async test(): Promise<string | null> {
    const { secret } = this.#deps;
    await Promise.race([secret.read(), Bun.sleep(DIALOG_MS)]);
    if (secret.value === null) return secret.problem ?? "The channel was removed.";
    const alert = {
      id: crypto.randomUUID(),
      time: new Date().toISOString(),
      agent: "beckon",
      project: "Beckon",
      state: "done",
      title: "This is a test from Beckon",
    } as const;
    await this.#trying((sender, signal) =>
      sender.send({ alert, request: null, page: this.#deps.page(), session: "" }, signal),
    );
    return this.#problem;
  }

  stop(): void {
    this.#stop.abort();
    this.#deps.secret.stop();
    clearTimeout(this.#timer);
  }

  #isSuspended({ session, wait }: Delivery): boolean {
    return isSuspended(this.#deps.actionContext.ledger.get(session), wait);
  }

  async #deliver(delivery: Delivery): Promise<void> {
    const { outbox, actionContext, wanted } = this.#deps;
    const { receipt, attempts } = delivery;
    const standing = (): SessionRecord | null => {
      const session = actionContext.ledger.get(delivery.session);
      return session?.wait === delivery.wait ? session : null;
    };
    if (this.#isSuspended(delivery)) return;
    // Stored first: after a crash there is no telling whether it arrived, and an alert must not repeat.
    outbox.save({ ...delivery, due_at: null, settled: Number(receipt !== null) });
    const due = standing();
    if (receipt === null && !(due && wanted(due))) return;
    const refusal = await this.#trying(async (sender, signal) => {
      if (receipt !== null) return sender.settle?.(receipt, signal);
      if (this.#isSuspended(delivery)) return outbox.save(delivery);
      const session = standing();
      const sent = session ? await sender.send(this.#messageFor(delivery, session), signal) : undefined;
      if (!sent || signal.aborted) return;
      const isOver = !standing() && !this.#isSuspended(delivery);
      outbox.save({ ...delivery, receipt: sent, attempts: 0, due_at: isOver ? Date.now() : null });
    });
    if (refusal?.again !== "later" || attempts >= MOST_ATTEMPTS || this.#stop.signal.aborted) return;
    this.#notBefore = Date.now() + refusal.afterMs;
    outbox.save({ ...delivery, attempts: attempts + 1, due_at: Date.now() + backOff(attempts, refusal) });
  }

  #messageFor({ id }: Delivery, tracked: SessionRecord): Message {
    const { actionContext, details, page } = this.#deps;
    const session = actionContext.ledger.present(tracked);
    const request =
      details && session.request && session.can.includes("answer")
        ? describeRequest(actionContext, session.request.id).detail
        : null;
    return { alert: alertFor(id, session, request, details), request, page: page(), session: session.id };
  }

  async #opened(): Promise<Sender> {
    const secret = await this.#deps.secret.known;
    this.#sender ??= this.#deps.open(secret, (problem) => {
      this.#problem = problem;
    });
    return this.#sender;
  }

  async #trying(work: (sender: Sender, signal: AbortSignal) => Promise<unknown>): Promise<DeliveryError | null> {
    try {
      await work(await this.#opened(), AbortSignal.any([this.#stop.signal, AbortSignal.timeout(SEND_MS)]));
      this.#problem = null;
      return null;
    } catch (error) {
      return this.#failed(error);
    }
  }

  #failed(error: unknown): DeliveryError {
    const refusal = refusalFor(error);
    if (this.#stop.signal.aborted) return refusal;
    this.#problem = refusal.message;
    log(`Channel ${this.#deps.name}: ${refusal.message}`);
    if (refusal.again === "gone") this.#deps.onGone();
    return refusal;
  }

  async #listen(): Promise<void> {
    const { signal } = this.#stop;
    for (let failures = 0; !signal.aborted; ) {
      try {
        const sender = await this.#opened();
        if (failures > 0) this.#problem = null;
        if (!sender.listen) return;
        // A server that never holds a poll must not make this spin.
        await Promise.all([sender.listen(signal), Bun.sleep(200)]);
        failures = 0;
      } catch (error) {
        await Bun.sleep(backOff(Math.min(failures++, 5), this.#failed(error)));
      }
    }
  }
}
