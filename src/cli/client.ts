import type { LoggedEvent } from "../core/model/event";
import type { ErrorReply, Health } from "../core/model/replies";
import { Failure, isFailure, receivedFailure } from "../system/errors";
import { linesOf } from "../system/lines";
import { type Paths, pathsFor } from "../system/paths";
import { withSocketName } from "../system/short-path";

const REPLY_MS = 15_000;
/** An action gets longer, because focusing may wait while macOS asks the user for permission. */
const ACTION_MS = 60_000;

const RETRY_MS = 500;

/** Every command talks to the daemon through this client, by HTTP on the daemon's unix socket. */
export class Client {
  readonly #socket: string;
  readonly #headers: Record<string, string>;

  constructor(paths: Paths = pathsFor(), headers: Record<string, string> = {}) {
    this.#headers = headers;
    this.#socket = paths.socket;
  }

  async get<Reply>(route: string, limitMs = REPLY_MS): Promise<Reply> {
    return (await this.#request(route, { signal: AbortSignal.timeout(limitMs) })).json() as Promise<Reply>;
  }

  async post<Reply>(route: string, body: object = {}, limitMs = ACTION_MS): Promise<Reply> {
    const init = {
      method: "POST",
      headers: this.#headers,
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(limitMs),
    };
    return (await this.#request(route, init)).json() as Promise<Reply>;
  }

  /** Returns null when no daemon is listening. */
  health(): Promise<Health | null> {
    return this.get<Health>("/health").catch((error) => {
      if (isFailure(error, "not_running")) return null;
      throw error;
    });
  }

  events(query: URLSearchParams, signal?: AbortSignal): AsyncGenerator<LoggedEvent> {
    return this.stream(`/events?${query}`, signal);
  }

  /** Yields every event after a cursor until `signal` aborts. It reconnects to a restarted daemon, and misses no event. */
  async *follow(from: number, signal?: AbortSignal): AsyncGenerator<LoggedEvent> {
    let cursor = from;
    while (!signal?.aborted) {
      try {
        for await (const event of this.events(new URLSearchParams({ since: String(cursor) }), signal)) {
          cursor = event.cursor;
          yield event;
        }
      } catch (error) {
        if (error instanceof Failure && error.code !== "not_running" && !signal?.aborted) throw error;
      }
      await Bun.sleep(signal?.aborted ? 0 : RETRY_MS);
    }
  }

  /** Yields the messages of a stream of server-sent events. */
  async *stream<Message>(route: string, signal?: AbortSignal): AsyncGenerator<Message> {
    const response = await this.#request(route, { signal });
    if (!response.body) return;
    for await (const line of linesOf(response.body))
      if (line.startsWith("data: ")) yield JSON.parse(line.slice("data: ".length));
  }

  async #request(route: string, init: RequestInit): Promise<Response> {
    // A URL takes "." and ".." for steps in its path, however they are encoded.
    const [, dots] = /^\/sessions\/(\.{0,2})(?:\/|$)/.exec(route) ?? [];
    if (dots !== undefined) throw new Failure("not_found", `No session matches "${dots}". See \`beckon status\`.`);
    const response = await withSocketName(this.#socket, (unix) =>
      fetch(`http://localhost/v1${route}`, { ...init, unix }),
    ).catch((error) => {
      throw error instanceof Error && error.name === "TimeoutError"
        ? new Failure("no_reply", "The daemon is running but does not answer. Run `beckon restart`.")
        : new Failure("not_running", "Beckon is not running. Start it with `beckon start`.");
    });
    if (response.ok) return response;
    const { error } = (await response.json()) as ErrorReply;
    throw receivedFailure(error.code, error.message);
  }
}
