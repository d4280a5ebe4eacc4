// A client gives a prompt an id, so that it can repeat the call when the response was lost.
// Only hashes and codes are stored, so the table holds nothing that `forget` or the history settings have to erase.
import type { Database } from "bun:sqlite";
import type { FailureCode } from "../core/model/failure";
import type { Sent } from "../core/model/replies";
import { Failure } from "../system/errors";
import { attempt } from "../system/log";

const KEPT_MS = 7 * 86_400_000;
const MOST_KEPT = 2_000;

export interface Prompt {
  id: string;
  session: string;
  text: string;
  action: "send" | "queue";
}

/** A failure's message is left out, because it can quote the prompt or the screen. */
type Outcome = { sent: Omit<Sent, "session"> } | { failed: FailureCode };

const hashOf = (...parts: string[]): string => Bun.SHA256.hash(JSON.stringify(parts), "base64");

/** The id salts this hash and is not stored itself, so that a short text cannot be guessed from the database. */
const fingerprintOf = ({ id, session, text, action }: Prompt): string => hashOf(id, action, session, text);

export class SendIds {
  readonly #database: Database;
  /** The results of this daemon's own sends, finished or not, by the hash of their id. */
  readonly #results = new Map<string, Promise<Sent>>();

  constructor(database: Database) {
    this.#database = database;
  }

  /** Whether the prompt has been recorded before. It throws if its id was used for anything else. */
  has(prompt: Prompt): boolean {
    const known = this.#rowOf(prompt);
    if (known && known.fingerprint !== fingerprintOf(prompt))
      throw new Failure(
        "bad_request",
        "That id was used for another text, session or action, so nothing was done. Use a new id.",
      );
    return known !== null;
  }

  record(prompt: Prompt, now = Date.now()): void {
    this.#database
      .query("INSERT INTO send_ids (id_hash, fingerprint, made_at) VALUES (?, ?, ?)")
      .run(hashOf(prompt.id), fingerprintOf(prompt), now);
    const dropped = this.#database
      .query<{ id_hash: string }, [number, number]>(
        "DELETE FROM send_ids WHERE made_at < ? OR position <= (SELECT max(position) FROM send_ids) - ? RETURNING id_hash",
      )
      .all(now - KEPT_MS, MOST_KEPT);
    for (const { id_hash } of dropped) this.#results.delete(id_hash);
  }

  /** Calls `send` for a new prompt. A repeat gets the first call's result instead. */
  async once(prompt: Prompt, send: () => Promise<Sent>): Promise<Sent> {
    const key = hashOf(prompt.id);
    if (this.has(prompt)) return this.#results.get(key) ?? this.#storedResult(prompt);
    // The id is stored first, so that a daemon that dies during the send does not send again.
    this.record(prompt);
    const result = this.#storingOutcome(key, send);
    this.#results.set(key, result);
    return result;
  }

  async #storingOutcome(key: string, send: () => Promise<Sent>): Promise<Sent> {
    const store = (outcome: Outcome): Promise<void> =>
      attempt("store the outcome of a send", () =>
        this.#database.query("UPDATE send_ids SET outcome = ? WHERE id_hash = ?").run(JSON.stringify(outcome), key),
      );
    try {
      const sent = await send();
      await store({ sent: { delivery: sent.delivery, via: sent.via, note: sent.note } });
      return sent;
    } catch (error) {
      if (error instanceof Failure) await store({ failed: error.code });
      throw error;
    }
  }

  #storedResult(prompt: Prompt): Sent {
    const outcome: Outcome = JSON.parse(this.#rowOf(prompt)?.outcome ?? "null") ?? { failed: "unconfirmed" };
    if ("sent" in outcome) return { session: prompt.session, ...outcome.sent };
    throw new Failure(
      outcome.failed,
      outcome.failed === "unconfirmed"
        ? "This reply may have arrived already, so it was not sent again. Look at the conversation."
        : "This reply failed before Beckon restarted, and was not tried again. Send it as a new one.",
    );
  }

  #rowOf({ id }: Prompt): { fingerprint: string; outcome: string | null } | null {
    return this.#database
      .query<{ fingerprint: string; outcome: string | null }, [string]>(
        "SELECT fingerprint, outcome FROM send_ids WHERE id_hash = ?",
      )
      .get(hashOf(id));
  }
}
