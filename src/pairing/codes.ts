import type { Device } from "../core/model/pairing";
import { Failure } from "../system/errors";
import { hashOf, newSecret } from "../system/tokens";

const WRONG_TRIES = 10;
const WINDOW_MS = 60_000;

export type Grant = Pick<Device, "scope" | "local">;

/** Pairing codes. Each works once, for a few minutes, and none outlives the daemon. */
export class Codes {
  readonly #open = new Map<string, Grant & { expiresAt: number }>();
  /** Counted for all callers together, since a tunnel makes them look alike. */
  #misses: number[] = [];

  issue(grant: Grant, expiresAt: number): string {
    const code = newSecret(16);
    this.#open.set(hashOf(code), { ...grant, expiresAt });
    // Whoever can issue a code is the owner, whom a guesser must not be able to lock out.
    this.#misses = [];
    return code;
  }

  pending(): Grant[] {
    for (const [hash, { expiresAt }] of this.#open) if (expiresAt <= Date.now()) this.#open.delete(hash);
    return [...this.#open.values()];
  }

  redeem(code: string): Grant {
    const now = Date.now();
    this.#misses = this.#misses.filter((at) => now - at < WINDOW_MS);
    if (this.#misses.length >= WRONG_TRIES) throw new Failure("rate_limited", "Too many wrong codes. Wait a minute.");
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
