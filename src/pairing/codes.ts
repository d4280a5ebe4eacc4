// A pairing code works once, and expires at the time that `Pairing.invite` gives it. `redeem` refuses an expired code,
// and `pending` drops those that nobody used. Codes are kept only in memory, so none outlives the daemon.
import type { Device } from "../core/model/pairing";
import { Failure } from "../system/errors";
import { hashOf, newSecret } from "../system/tokens";

const MOST_MISSES = 10;
const MISS_WINDOW_MS = 60_000;

export type Grant = Pick<Device, "scope" | "local">;

export class Codes {
  readonly #open = new Map<string, Grant & { expiresAt: number }>();
  /** The times of recent wrong codes. They count for all callers together, since a tunnel makes callers look alike. */
  #misses: number[] = [];

  issue(grant: Grant, expiresAt: number): string {
    const code = newSecret(16);
    this.#open.set(hashOf(code), { ...grant, expiresAt });
    // Whoever can issue a code is the owner, whom a guesser must not be able to lock out.
    this.#misses = [];
    return code;
  }

  /** Drops the codes that have expired, and returns what the others grant. */
  pending(): Grant[] {
    for (const [hash, { expiresAt }] of this.#open) if (expiresAt <= Date.now()) this.#open.delete(hash);
    return [...this.#open.values()];
  }

  /** Uses a code up. It throws if the code is unknown, used or expired. */
  redeem(code: string): Grant {
    const now = Date.now();
    this.#misses = this.#misses.filter((at) => now - at < MISS_WINDOW_MS);
    if (this.#misses.length >= MOST_MISSES) throw new Failure("rate_limited", "Too many wrong codes. Wait a minute.");
    const found = this.#open.get(hashOf(code));
    this.#open.delete(hashOf(code));
    if (found && now < found.expiresAt) return { scope: found.scope, local: found.local };
    this.#misses.push(now);
    throw new Failure("bad_code", "That code has been used or has expired. Run `beckon pair` for a new one.");
  }

  withdraw(code: string): void {
    this.#open.delete(hashOf(code));
  }

  clear(): void {
    this.#open.clear();
  }
}
