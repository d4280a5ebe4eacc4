import type { ActionContext } from "../actions/context";
import { checkedReply, sendReply } from "../actions/send";
import type { FailureCode } from "../core/model/failure";
import type { Queue, Queued } from "../core/model/fleet";
import type { SessionRecord } from "../core/state/record";
import { Failure, isFailure, messageOf } from "../system/errors";
import { attempt } from "../system/log";

const MOST_QUEUED = 50;
const RETRY_MS = 3_000;
/** A reply that fails with one of these codes has typed nothing, so it is safe to send again. */
const NOT_SENT: FailureCode[] = ["draft", "elsewhere", "dialog_open", "busy", "background", "ended"];

/** Holds prompts, and sends each when the turn before it has finished. */
export class Queues {
  readonly #context: ActionContext;
  /** The sessions whose terminal has just refused a prompt, each with the reason. */
  readonly #awaitingRetry = new Map<string, { reason: string; timer: Timer }>();
  #stopped = false;

  constructor(context: ActionContext) {
    this.#context = context;
    const { ledger } = context;
    for (const { id, details } of ledger.live()) {
      const [first] = details.queue ?? [];
      if (first?.status === "sending") this.#setStatus(id, first, "unconfirmed");
      this.#consider(id);
    }
    ledger.onChange((_before, { id, details }) => {
      if (details.queue?.length) this.#consider(id);
    });
  }

  list(id: string): Queue {
    const session = this.#context.ledger.get(id);
    const queue = session?.details.queue ?? [];
    const heldFor = session && queue.length > 0 ? (reasonToKeep(session) ?? this.#awaitingRetry.get(id)?.reason) : null;
    return { session: id, queue, heldFor: heldFor ?? null };
  }

  /** `alongside` joins the transaction that stores the prompt. */
  add(id: string, text: string, alongside?: () => void): void {
    const session = this.#context.ledger.get(id);
    if (!session || session.state === "ended") throw new Failure("ended", `${id} has ended.`);
    const { queue = [], limits } = session.details;
    if (limits?.send) throw new Failure("unable", limits.send);
    if (queue.length >= MOST_QUEUED) throw new Failure("bad_request", `A queue holds at most ${MOST_QUEUED} prompts.`);
    const item: Queued = {
      id: crypto.randomUUID(),
      text: checkedReply(text),
      time: new Date().toISOString(),
      status: "waiting",
    };
    const details = { queue: [...queue, item] };
    this.#context.ledger.apply(id, [{ kind: "described", details, source: "user", at: Date.now() }], alongside);
  }

  /** `position` counts from 1. */
  change(
    id: string,
    itemId: string,
    { text, position, remove }: { text?: string; position?: number; remove?: boolean },
  ): void {
    const { queue } = this.list(id);
    const item = queue.find((queued) => queued.id === itemId);
    if (!item || item.status === "sending")
      throw new Failure("settled", "That prompt has left the queue, so nothing was done.");
    const edited: Queued =
      text === undefined
        ? item
        : { ...item, text: checkedReply(text), time: new Date().toISOString(), status: "waiting" };
    const others = queue.filter((queued) => queued !== item);
    const wantedIndex = position === undefined ? queue.indexOf(item) : position - 1;
    // No prompt can move ahead of one that is being sent.
    const index = Math.max(wantedIndex, others[0]?.status === "sending" ? 1 : 0);
    this.#context.ledger.describe(id, { queue: remove ? others : others.toSpliced(index, 0, edited) }, "user");
  }

  clear(id: string): void {
    this.#context.ledger.describe(
      id,
      { queue: this.list(id).queue.filter(({ status }) => status === "sending") },
      "user",
    );
  }

  stop(): void {
    this.#stopped = true;
    for (const { timer } of this.#awaitingRetry.values()) clearTimeout(timer);
  }

  /** The check waits until the rest of the event has been applied, since that may begin another turn. */
  #consider(id: string): void {
    setImmediate(() => {
      if (!this.#stopped) void attempt("send a queued prompt", () => this.#sendFirst(id));
    });
  }

  async #sendFirst(id: string): Promise<void> {
    const { ledger } = this.#context;
    const session = ledger.get(id);
    const [first] = session?.details.queue ?? [];
    if (!session || !first || reasonToKeep(session) || this.#awaitingRetry.has(id)) return;
    // The status is stored first, so that a daemon that dies now does not send the prompt again.
    this.#setStatus(id, first, "sending");
    try {
      await sendReply(this.#context, id, first.text);
      this.#removeSent(id, first, session.turn?.startedAt ?? session.openedAt);
    } catch (error) {
      if (isFailure(error, ...NOT_SENT)) {
        this.#retryLater(id, messageOf(error));
        this.#setStatus(id, first, "waiting");
      } else {
        this.#setStatus(id, first, "unconfirmed");
      }
    }
  }

  #retryLater(id: string, reason: string): void {
    const timer = setTimeout(() => {
      if (this.#awaitingRetry.delete(id)) this.#consider(id);
    }, RETRY_MS);
    this.#awaitingRetry.set(id, { reason, timer });
  }

  #setStatus(id: string, prompt: Queued, status: Queued["status"]): void {
    if (this.#stopped) return;
    const queue = this.list(id).queue.map((item) => (item.id === prompt.id ? { ...item, status } : item));
    this.#context.ledger.describe(id, { queue }, "user");
  }

  #removeSent(id: string, prompt: Queued, queueSentAfter: number): void {
    if (this.#stopped) return;
    const queue = this.list(id).queue.filter((item) => item.id !== prompt.id);
    this.#context.ledger.describe(id, { queue, queueSentAfter }, "user");
  }
}

/** Says why the first queued prompt has to wait, in whole sentences, or returns null if the prompt is due. */
function reasonToKeep({ details, state, turn, openedAt, suspended }: SessionRecord): string | null {
  const [first] = details.queue ?? [];
  if (!first) return "Nothing is queued.";
  if (first.status === "sending") return "It is being sent.";
  if (first.status === "unconfirmed") return "It may have arrived already. Edit it to send it, or remove it.";
  if (state === "ended") return "It is not sent, because the session has ended.";
  if (suspended) return "It waits while the agent is suspended.";
  if (state === "error" || turn?.end?.outcome === "error")
    return "The last turn failed. It is sent when a turn ends well.";
  if (state !== "done" && state !== "idle") return "It is sent when this turn ends.";
  // An agent can accept a prompt a moment before it reports the turn.
  if (details.queueSentAfter === (turn?.startedAt ?? openedAt)) return "It is sent when the last prompt's turn ends.";
  if (turn?.end?.outcome === "done" || Date.parse(first.time) >= (turn?.end?.at ?? openedAt)) return null;
  return `The session was ${turn ? "interrupted" : "reopened"}. It is sent when you edit it, or when another turn ends.`;
}
