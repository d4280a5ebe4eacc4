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
/** How long a test waits for the keychain's dialog. With the send, that fits the minute for which a command waits. */
const DIALOG_MS = 40_000;
const FIRST_RETRY_MS = 1_000;
const LAST_RETRY_MS = 300_000;
const MOST_ATTEMPTS = 20;
const LONGEST_TIMER_MS = 60_000;

export interface DeliveryWorkerDeps {
  name: string;
  details(): boolean;
  actionContext: ActionContext;
  outbox: Outbox;
  secret: ChannelSecret;
  open(secret: string, report: ChannelContext["report"]): Sender;
  page(): string | null;
  /** Whether the user wants to hear of this wait just now. */
  wanted(session: SessionRecord): boolean;
  onGone(): void;
}

function asDeliveryError(error: unknown): DeliveryError {
  if (error instanceof DeliveryError) return error;
  // The text of an unknown error might contain a token, so it is not passed on.
  return new DeliveryError(error instanceof Failure ? error.message : "It failed unexpectedly.", "later");
}

const backOff = (attempts: number, { afterMs }: DeliveryError): number =>
  Math.max(afterMs, Math.min(FIRST_RETRY_MS * 2 ** attempts, LAST_RETRY_MS));

/** Sends one channel's deliveries, one at a time. Each channel has its own worker, so a dead one delays no other. */
export class DeliveryWorker {
  readonly #deps: DeliveryWorkerDeps;
  readonly #stop = new AbortController();
  #problem: string | null = null;
  #sender: Sender | undefined;
  #timer: Timer | undefined;
  #busy = false;
  /** The service has asked to be sent nothing before this time. */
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

  /**
   * Schedules the next delivery. While the secret is unknown or its wait is suspended, a delivery stays in the outbox
   * and uses up no attempts.
   */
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

  /** Sends a test message, and returns the problem or null. */
  async test(): Promise<string | null> {
    if ((await this.secret()) === null) return this.#deps.secret.problem ?? "The channel was removed.";
    const alert = {
      id: crypto.randomUUID(),
      time: new Date().toISOString(),
      agent: "beckon",
      project: "Beckon",
      state: "done",
      title: "This is a test from Beckon",
    } as const;
    await this.#withSender((sender, signal) =>
      sender.send({ alert, request: null, page: this.#deps.page(), session: "" }, signal),
    );
    return this.#problem;
  }

  /** Returns the channel's secret. The user is present, so a keychain that was denied is asked again. */
  async secret(): Promise<string | null> {
    const { secret } = this.#deps;
    await Promise.race([secret.read(), Bun.sleep(DIALOG_MS)]);
    return secret.value;
  }

  stop(): void {
    this.#stop.abort();
    this.#deps.secret.stop();
    clearTimeout(this.#timer);
  }

  #isSuspended({ session, wait }: Delivery): boolean {
    return isSuspended(this.#deps.actionContext.ledger.get(session), wait);
  }

  /** Returns the delivery's session if that is still in the same wait. */
  #waitingSession(delivery: Delivery): SessionRecord | null {
    const session = this.#deps.actionContext.ledger.get(delivery.session);
    return session?.wait === delivery.wait ? session : null;
  }

  /** Sends a delivery's message, or settles the message if it has a receipt. A failure may make it due again. */
  async #deliver(delivery: Delivery): Promise<void> {
    const { outbox, wanted } = this.#deps;
    const { receipt, attempts } = delivery;
    if (this.#isSuspended(delivery)) return;
    // The row is saved first: after a crash there is no telling whether it arrived, and an alert must not repeat.
    outbox.save({ ...delivery, due_at: null, settled: Number(receipt !== null) });
    const session = this.#waitingSession(delivery);
    if (receipt === null && !(session && wanted(session))) return;
    const failure = await this.#withSender(async (sender, signal) =>
      receipt === null ? this.#send(delivery, sender, signal) : sender.settle?.(receipt, signal),
    );
    if (failure?.again !== "later" || attempts >= MOST_ATTEMPTS || this.#stop.signal.aborted) return;
    this.#notBefore = Date.now() + failure.afterMs;
    outbox.save({ ...delivery, attempts: attempts + 1, due_at: Date.now() + backOff(attempts, failure) });
  }

  async #send(delivery: Delivery, sender: Sender, signal: AbortSignal): Promise<void> {
    const { outbox } = this.#deps;
    // The session may have changed while the sender was being opened.
    if (this.#isSuspended(delivery)) return outbox.save(delivery);
    const session = this.#waitingSession(delivery);
    if (!session) return;
    const receipt = await sender.send(this.#messageFor(delivery, session), signal);
    if (!receipt || signal.aborted) return;
    // If the wait ended during the send, the message is due to be settled at once.
    const isOver = !this.#waitingSession(delivery) && !this.#isSuspended(delivery);
    outbox.save({ ...delivery, receipt, attempts: 0, due_at: isOver ? Date.now() : null });
  }

  #messageFor({ id }: Delivery, record: SessionRecord): Message {
    const { actionContext, page } = this.#deps;
    const details = this.#deps.details();
    const session = actionContext.ledger.present(record);
    const request =
      details && session.request && session.can.includes("answer")
        ? describeRequest(actionContext, session.request.id).detail
        : null;
    return { alert: alertFor(id, session, request, details), request, page: page(), session: session.id };
  }

  async #openSender(): Promise<Sender> {
    const secret = await this.#deps.secret.known;
    this.#sender ??= this.#deps.open(secret, (problem) => {
      this.#problem = problem;
    });
    return this.#sender;
  }

  async #withSender(work: (sender: Sender, signal: AbortSignal) => Promise<unknown>): Promise<DeliveryError | null> {
    try {
      await work(await this.#openSender(), AbortSignal.any([this.#stop.signal, AbortSignal.timeout(SEND_MS)]));
      this.#problem = null;
      return null;
    } catch (error) {
      return this.#noteFailure(error);
    }
  }

  #noteFailure(error: unknown): DeliveryError {
    const failure = asDeliveryError(error);
    if (this.#stop.signal.aborted) return failure;
    this.#problem = failure.message;
    log(`Channel ${this.#deps.name}: ${failure.message}`);
    if (failure.again === "gone") this.#deps.onGone();
    return failure;
  }

  async #listen(): Promise<void> {
    const { signal } = this.#stop;
    let failures = 0;
    while (!signal.aborted) {
      try {
        const sender = await this.#openSender();
        if (failures > 0) this.#problem = null;
        if (!sender.listen) return;
        // A server that never holds a poll must not make this spin.
        await Promise.all([sender.listen(signal), Bun.sleep(200)]);
        failures = 0;
      } catch (error) {
        const failure = this.#noteFailure(error);
        await Bun.sleep(backOff(Math.min(failures, 5), failure));
        failures += 1;
      }
    }
  }
}
