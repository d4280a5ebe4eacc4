// A pairing code works once, and expires at the time that `Pairing.invite` gives it. `redeem` refuses an expired code,
// and `pending` drops those that nobody used. Codes are kept only in memory, so none outlives the daemon.
import type { Device } from "../core/model/pairing";
import { Failure } from "../system/errors";
import { hashOf, newSecret, newTypedSecret } from "../system/tokens";

const MOST_MISSES = 10;
const MISS_WINDOW_MS = 60_000;
/** There are 30^8 short codes, and the longest life allows 150 guesses: a chance of one in four billion. */
const SHORT_CODE_GROUPS = 2;

export type Grant = Pick<Device, "scope" | "local" | "route">;

interface Issued {
  grant: Grant;
  expiresAt: number;
  hashes: string[];
}

/** A short code may be typed in any case, and with or without its dash. */
const asTyped = (code: string): string => code.toUpperCase().replace(/[\s\p{Dash}]/gu, "");

export class Codes {
  readonly #command: string;
  #open: Issued[] = [];
  /** The times of recent wrong codes. They count for all callers together, since a tunnel makes callers look alike. */
  #misses: number[] = [];

  /** `command` is what the user runs for a new code. */
  constructor(command: string) {
    this.#command = command;
  }

  /** Issues one invitation in two forms: `code` goes in a link, and `shortCode` is typed. A local one has no typed form. */
  issue(grant: Grant, expiresAt: number): { code: string; shortCode?: string } {
    const code = newSecret(16);
    const shortCode = grant.local ? undefined : newTypedSecret(SHORT_CODE_GROUPS);
    this.#open.push({ grant, expiresAt, hashes: (shortCode ? [code, asTyped(shortCode)] : [code]).map(hashOf) });
    // Whoever can issue a code is the owner, whom a guesser must not be able to lock out.
    this.#misses = [];
    return { code, shortCode };
  }

  /** Drops the codes that have expired, and returns what the others grant. */
  pending(): Grant[] {
    this.#open = this.#open.filter(({ expiresAt }) => Date.now() < expiresAt);
    return this.#open.map(({ grant }) => grant);
  }

  /** Uses up both forms of a code. It throws if the code is unknown, used or expired. */
  redeem(code: string): Grant {
    const now = Date.now();
    this.#misses = this.#misses.filter((at) => now - at < MISS_WINDOW_MS);
    if (this.#misses.length >= MOST_MISSES) throw new Failure("rate_limited", "Too many wrong codes. Wait a minute.");
    const found = this.withdraw(code);
    if (found && now < found.expiresAt) return found.grant;
    this.#misses.push(now);
    const advice = `Run \`${this.#command}\` for a new one.`;
    throw new Failure("bad_code", `That code has been used or has expired, or was mistyped. ${advice}`);
  }

  /** Like `redeem`, but returns null for a code that does not work. That still counts as a guess. */
  tryRedeem(code: string): Grant | null {
    try {
      return this.redeem(code);
    } catch {
      return null;
    }
  }

  withdraw(code: string): Issued | undefined {
    const given = [code, asTyped(code)].map(hashOf);
    const found = this.#open.find(({ hashes }) => hashes.some((hash) => given.includes(hash)));
    this.#open = this.#open.filter((issued) => issued !== found);
    return found;
  }

  clear(): void {
    this.#open = [];
  }
}
