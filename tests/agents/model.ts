import { chat } from "./model-apis/chat";
import { generate } from "./model-apis/generate";
import { messages } from "./model-apis/messages";
import { responses } from "./model-apis/responses";

const WIRES = [messages, responses, chat, generate];

/**
 * A stand-in model server on loopback, for four vendors' APIs. A test scripts the replies to each prompt:
 * `{ text }`, `{ calls: [[tool, input]…] }` or `{ status }`, each held back `until` a promise settles
 * or, with `streamUntil`, cut off after its first words. A function makes a reply from the request.
 */
export class StandInModel {
  /** Counts the model calls that asked for a real reply, as opposed to a title. */
  turns = 0;
  /** The last message of each such call, as JSON. */
  heard = [];
  /** The tokens reported for each such call. `input` leaves out `cacheRead`, and `output` includes `reasoning`. */
  usage = [];
  #scripts = new Map();
  #server = Bun.serve({ hostname: "127.0.0.1", port: 0, idleTimeout: 0, fetch: (request) => this.#answer(request) });

  get url() {
    return `http://127.0.0.1:${this.#server.port}`;
  }

  script(prompt, replies) {
    this.#scripts.set(prompt, replies);
  }

  stop() {
    this.#server.stop(true);
  }

  async #answer(request) {
    const wire = WIRES.find(({ path }) => path.test(new URL(request.url).pathname));
    if (!wire) return new Response("{}", { status: 404 });
    const body = await request.json();
    const real = body.tools?.length > 0 && !wire.isAside?.(body);
    const scripted = real ? this.#replyTo(wire.messagesOf(body)) : { text: wire.title ?? "Stand-in title" };
    const reply = typeof scripted === "function" ? scripted(body) : scripted;
    const usage = {
      input: 600 + this.turns,
      cacheRead: 400 + 2 * this.turns,
      output: 50 + 3 * this.turns,
      reasoning: 10,
    };
    await reply.until;
    if (reply.status) {
      const error = { type: reply.status === 429 ? "rate_limit_error" : "api_error", message: "Stand-in failure" };
      return Response.json({ type: "error", error }, { status: reply.status });
    }
    if (real && !reply.streamUntil) this.usage.push(usage);
    const text = reply.streamUntil ? `${reply.text}\n` : reply.text;
    const stream = wire.stream({ ...reply, text, usage, model: body.model });
    return new Response(stream, { headers: { "Content-Type": "text/event-stream" } });
  }

  #replyTo(messages) {
    this.turns += 1;
    this.heard.push(JSON.stringify(messages.findLast(({ role }) => role === "user" || role === "tool").raw));
    const index = messages.findLastIndex(({ role, words }) => role === "user" && words);
    const words = messages[index]?.words ?? "";
    // After an interrupt, one message holds both the old prompt and the new.
    const [prompt] = [...this.#scripts.keys()]
      .filter((known) => words.includes(known))
      .sort((a, b) => words.lastIndexOf(b) - words.lastIndexOf(a));
    const step = messages.slice(index).filter(({ role }) => role === "assistant").length;
    return this.#scripts.get(prompt)?.[step] ?? { text: "Nothing more to do." };
  }
}
