import { realpathSync } from "node:fs";
import * as v from "valibot";
import { attempt } from "../../system/log";
import { parseRecord } from "../shared/facts";

const REPLY_MS = 5_000;

const Message = v.object({
  id: v.optional(v.union([v.string(), v.number()])),
  method: v.optional(v.string()),
  params: v.optional(v.unknown()),
  result: v.optional(v.unknown()),
  error: v.optional(v.object({ message: v.string() })),
});

export type RequestId = string | number;

export interface RpcHandlers {
  /** A message with an id is a call, which may be left for another client to answer. */
  onMessage(method: string, params: unknown, id: RequestId | undefined): unknown;
  onClose(): void;
}

/** JSON-RPC over a WebSocket on a unix socket. */
export class Rpc {
  readonly #socket: WebSocket;
  readonly #pending = new Map<RequestId, PromiseWithResolvers<unknown>>();
  #calls = 0;

  private constructor(socket: WebSocket, { onMessage, onClose }: RpcHandlers) {
    this.#socket = socket;
    socket.addEventListener("close", () => {
      for (const call of this.#pending.values()) call.reject(new Error("its daemon has gone"));
      onClose();
    });
    socket.addEventListener("message", ({ data }) =>
      attempt("read a message from Codex", () => {
        const { id, method, params, result, error } = parseRecord(Message, JSON.parse(String(data))) ?? {};
        if (method) return onMessage(method, params, id);
        const call = id === undefined ? undefined : this.#pending.get(id);
        if (error) call?.reject(new Error(error.message));
        else call?.resolve(result);
      }),
    );
  }

  /** Returns null if nothing listens at `path`. */
  static async connect(path: string, handlers: RpcHandlers): Promise<Rpc | null> {
    // `path` is a symlink, whose target is short enough for a socket's name however long the home's path is.
    const socket = new WebSocket(`ws+unix://${realpathSync(path)}`, {
      perMessageDeflate: false,
    });
    const timer = setTimeout(() => socket.close(), REPLY_MS);
    const opened = await new Promise<boolean>((resolve) => {
      socket.addEventListener("open", () => resolve(true));
      socket.addEventListener("close", () => resolve(false));
    });
    clearTimeout(timer);
    return opened ? new Rpc(socket, handlers) : null;
  }

  async call(method: string, params: object): Promise<unknown> {
    const id = `beckon-${this.#calls++}`;
    const call = Promise.withResolvers<unknown>();
    this.#pending.set(id, call);
    const timer = setTimeout(() => call.reject(new Error(`its daemon did not answer ${method}`)), REPLY_MS);
    this.send({ id, method, params });
    try {
      return await call.promise;
    } finally {
      clearTimeout(timer);
      this.#pending.delete(id);
    }
  }

  send(message: object): void {
    this.#socket.send(JSON.stringify(message));
  }

  close(): void {
    this.#socket.close();
  }
}
