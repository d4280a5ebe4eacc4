import * as v from "valibot";
import type { Answer } from "../../core/model/answer";
import type { Status } from "../../core/state/signal";
import { Failure } from "../../system/errors";
import { pollUntil } from "../../system/poll";
import type { ReplyTransport } from "../agent";
import { type AdapterFact, parseRecord } from "../shared/facts";
import { Label, maybe } from "../shared/schemas";
import { Changes, requestOf } from "./requests";
import type { RequestId, Rpc } from "./rpc";

export const ThreadStatus = v.object({ type: v.string(), activeFlags: v.optional(v.array(v.string()), []) });

const Params = v.object({
  status: maybe(ThreadStatus),
  threadName: Label,
  itemId: Label,
  requestId: maybe(v.union([v.string(), v.number()])),
  item: maybe(v.object({ id: v.string(), status: Label, changes: maybe(Changes) })),
});

/** A refused call is reported at once, so one that is not by now has been allowed. */
const DECLINED_MS = 400;
const RESOLVED_MS = 3_000;

/** One conversation in the daemon. Beckon subscribes to it only while it works, since a subscriber keeps it loaded. */
export class Thread {
  status: Status = "idle";
  readonly #id: string;
  readonly #rpc: Rpc;
  readonly #changes = new Map<string, Changes>();
  /** The item that each open request is about. */
  readonly #requests = new Map<RequestId, string>();
  readonly #declined = new Set<string>();
  #following = false;

  constructor(id: string, rpc: Rpc) {
    this.#id = id;
    this.#rpc = rpc;
  }

  readonly transport: ReplyTransport = {
    // During a turn this steers it, as typing in the terminal does.
    send: async (text) => {
      const working = this.status !== "idle";
      await this.#rpc.call("turn/start", { threadId: this.#id, input: [{ type: "text", text, text_elements: [] }] });
      return working;
    },
    interrupt: (turnId) => this.#rpc.call("turn/interrupt", { threadId: this.#id, turnId }),
  };

  setStatus({ type, activeFlags }: v.InferOutput<typeof ThreadStatus>): void {
    const active = type === "active";
    this.status = active ? activeStatus(activeFlags) : "idle";
    if (!active) {
      this.#changes.clear();
      this.#requests.clear();
    }
    if (active === this.#following) return;
    this.#following = active;
    if (active) this.#declined.clear();
    const params = active ? { threadId: this.#id, excludeTurns: true } : { threadId: this.#id };
    // A new thread cannot be followed before its first row is written. Its next status tries again.
    this.#rpc.call(active ? "thread/resume" : "thread/unsubscribe", params).catch(() => {
      if (active) this.#following = false;
    });
  }

  read(method: string, message: unknown, id: RequestId | undefined): AdapterFact[] {
    const { status, threadName, itemId, requestId, item } = parseRecord(Params, message) ?? {};
    if (id !== undefined) return itemId ? this.#asked(method, message, id, itemId) : [];
    if (method === "thread/status/changed" && status) this.setStatus(status);
    if (method === "thread/name/updated") return [{ kind: "described", details: { title: threadName } }];
    if (method === "item/started" && item?.changes) this.#changes.set(item.id, item.changes);
    if (method === "item/completed" && item) {
      this.#changes.delete(item.id);
      if (item.status === "declined") this.#declined.add(item.id);
    }
    const settled = method === "serverRequest/resolved" && requestId !== undefined && this.#requests.get(requestId);
    if (!settled) return [];
    this.#requests.delete(requestId);
    return [{ kind: "call-started", id: settled }];
  }

  #asked(method: string, params: unknown, id: RequestId, item: string): AdapterFact[] {
    const request = this.#requests.has(id)
      ? null
      : requestOf(method, params, { id: item, changes: this.#changes.get(item) });
    if (!request) return [];
    this.#requests.set(id, item);
    const deliver = async (answer: Answer): Promise<boolean> => {
      this.#rpc.send({ id, result: request.resultFor(answer) });
      if (!(await pollUntil(RESOLVED_MS, () => !this.#requests.has(id)))) return false;
      if (request.call.kind === "question") return true;
      const denied = answer.decision === "deny";
      const declined = await pollUntil(denied ? RESOLVED_MS : DECLINED_MS, () => this.#declined.has(item));
      if (Boolean(declined) === denied) return true;
      throw new Failure("settled", "It was answered in the terminal first.");
    };
    return [{ kind: "asked", call: request.call, responder: { detail: () => request.detail, deliver } }];
  }
}

function activeStatus(flags: string[]): Status {
  if (flags.includes("waitingOnApproval")) return "approval";
  return flags.includes("waitingOnUserInput") ? "question" : "busy";
}
