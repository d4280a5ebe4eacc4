import type { ActionContext } from "../actions/context";
import { checkedReply, sendReply } from "../actions/send";
import type { FailureCode } from "../core/model/failure";
import type { Queue, Queued } from "../core/model/fleet";
import type { SessionRecord } from "../core/state/record";
import type { Details } from "../core/state/signal";
import { Failure, isFailure, messageOf } from "../system/errors";
import { attempt } from "../system/log";

const MOST_QUEUED = 50;
const RETRY_MS = 3_000;
/** After these, nothing was typed. */
const NOT_SENT: FailureCode[] = ["draft", "elsewhere", "dialog_open", "busy", "background", "ended"];

/** Holds prompts, and sends each when the turn before it has finished. */
export class Queues {
  readonly #context: ActionContext;
  /** Sessions whose terminal has just refused, with the reason. */
  readonly #resting = new Map<string, { reason: string; timer: Timer }>();
  #stopped = false;

  constructor(context: ActionContext) {
    this.#context = context;
    const { ledger } = context;
    for (const { id, details } of ledger.live()) {
      const [first] = details.queue ?? [];
      if (first?.status === "sending") this.#update(id, first.id, { status: "unconfirmed" });
      this.#consider(id);
    }
    ledger.onChange((_before, { id, details }) => details.queue?.length && this.#consider(id));
  }

  list(id: string): Queue {
    const session = this.#context.ledger.get(id);
    const queue = session?.details.queue ?? [];
    const heldFor = session && queue.length > 0 ? (reasonToKeep(session) ?? this.#resting.get(id)?.reason) : null;
    return { session: id, queue, heldFor: heldFor ?? null };
  }

  add(id: string, words: string): void {
    const session = this.#context.ledger.get(id);
    if (!session || session.state === "ended") throw new Failure("ended", `${id} has ended.`);
    const { queue = [], limits } = session.details;
    if (limits?.send) throw new Failure("unable", limits.send);
    if (queue.length >= MOST_QUEUED) throw new Failure("bad_request", `A queue holds at most ${MOST_QUEUED} prompts.`);
    const item: Queued = {
      id: crypto.randomUUID(),
      text: checkedReply(words),
      time: new Date().toISOString(),
      status: "waiting",
    };
    this.#context.ledger.describe(id, { queue: [...queue, item] }, "user");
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
    const place = Math.max(
      position === undefined ? queue.indexOf(item) : position - 1,
      others[0]?.status === "sending" ? 1 : 0,
    );
    this.#context.ledger.describe(id, { queue: remove ? others : others.toSpliced(place, 0, edited) }, "user");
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
    for (const { timer } of this.#resting.values()) clearTimeout(timer);
  }

  /** After the rest of the event, which may begin another turn. */
  #consider(id: string): void {
    setImmediate(() => this.#stopped || attempt("send a queued prompt", () => this.#sendFirst(id)));
  }

  async #sendFirst(id: string): Promise<void> {
    const { ledger } = this.#context;
    const session = ledger.get(id);
    const [first] = session?.details.queue ?? [];
    if (!session || !first || reasonToKeep(session) || this.#resting.has(id)) return;
    // Stored first: a daemon that dies now must not send it again.
    this.#update(id, first.id, { status: "sending" });
    try {
      await sendReply(this.#context, id, first.text);
      this.#update(id, first.id, null, { queueSentAfter: session.turn?.startedAt ?? session.openedAt });
    } catch (error) {
      if (!isFailure(error, ...NOT_SENT)) return this.#update(id, first.id, { status: "unconfirmed" });
      const timer = setTimeout(() => this.#resting.delete(id) && this.#consider(id), RETRY_MS);
      this.#resting.set(id, { reason: messageOf(error), timer });
      this.#update(id, first.id, { status: "waiting" });
    }
  }

  #update(id: string, itemId: string, change: Partial<Queued> | null, more: Details = {}): void {
    if (this.#stopped) return;
    const queue = this.list(id).queue.flatMap((item) =>
      item.id !== itemId ? item : change ? { ...item, ...change } : [],
    );
    this.#context.ledger.describe(id, { queue, ...more }, "user");
  }
}

/** Why the first queued prompt has to wait; null if it is due. */
function reasonToKeep({ details, state, turn, openedAt, suspended }: SessionRecord): string | null {
  const [first] = details.queue ?? [];
  if (!first) return "nothing is queued";
  if (first.status === "sending") return "it is being sent";
  if (first.status === "unconfirmed") return "it may have arrived already: edit it to send it, or remove it";
  if (state === "ended") return "the session has ended";
  if (suspended) return "the agent is suspended";
  if (state === "error" || turn?.end?.outcome === "error") return "the last turn failed";
  if (state !== "done" && state !== "idle") return "the turn is not finished";
  // An agent can accept a prompt a moment before it reports the turn.
  if (details.queueSentAfter === (turn?.startedAt ?? openedAt)) return "the last prompt's turn has not begun";
  if (turn?.end?.outcome === "done" || Date.parse(first.time) >= (turn?.end?.at ?? openedAt)) return null;
  return `the session was ${turn ? "interrupted" : "reopened"}: edit the prompt or finish a turn to go on`;
}
