import type { ChannelInfo } from "../core/model/channels";
import { messageOf } from "../system/errors";
import { log } from "../system/log";
import type { Paths } from "../system/paths";
import { PLATFORM } from "../system/platform";
import { Declined, type Kept, readSecret } from "../system/secrets";

/** A read that needs no dialog is over well within this, and is not worth a warning. */
const GRACE_MS = 1_000;
const FIRST_RETRY_MS = 1_000;
const LAST_RETRY_MS = 32_000;

/** The advice comes first, since a table cuts off the end of a long text. */
const WAITING =
  PLATFORM === "darwin"
    ? "Choose Always Allow in the keychain's dialog. Until then this channel waits."
    : "Unlock the keychain. Until then this channel waits.";

/**
 * One channel's secret. It is read as the daemon starts, when the user is likely to be there, and then kept in memory.
 */
export class ChannelSecret {
  value: string | null;
  readonly #name: string;
  readonly #paths: Paths;
  readonly #kept: Kept;
  readonly #known = Promise.withResolvers<string>();
  readonly #stop = new AbortController();
  #reading: { since: number; ended: Promise<void> } | null = null;
  #failure: string | null = null;
  #retryMs = FIRST_RETRY_MS;
  #timer: Timer | undefined;

  /** A channel that has just been added comes with its secret. */
  constructor(name: string, paths: Paths, kept: Kept, value: string | null) {
    this.#name = name;
    this.#paths = paths;
    this.#kept = kept;
    this.value = value;
    if (value === null) void this.read();
    else this.#known.resolve(value);
  }

  /** Resolves once the secret is known, however long that takes. */
  get known(): Promise<string> {
    return this.#known.promise;
  }

  get keychain(): ChannelInfo["keychain"] {
    if (this.value !== null || this.#kept.place !== "keychain") return undefined;
    return this.#reading ? "waiting" : "failed";
  }

  get problem(): string | null {
    return this.#reading && Date.now() - this.#reading.since > GRACE_MS ? WAITING : this.#failure;
  }

  /** Reads the secret now, or joins the read that is under way. This never throws. */
  async read(): Promise<void> {
    if (this.value !== null) return;
    clearTimeout(this.#timer);
    this.#reading ??= { since: Date.now(), ended: this.#tryOnce() };
    await this.#reading.ended;
  }

  stop(): void {
    this.#stop.abort();
    clearTimeout(this.#timer);
  }

  async #tryOnce(): Promise<void> {
    try {
      this.value = await readSecret(this.#paths, this.#kept, this.#stop.signal);
      this.#failure = null;
      this.#known.resolve(this.value);
    } catch (error) {
      if (this.#stop.signal.aborted) return;
      if (this.#failure !== messageOf(error)) log(`Channel ${this.#name}: ${messageOf(error)}`);
      this.#failure = messageOf(error);
      if (error instanceof Declined) return;
      this.#timer = setTimeout(() => this.read(), this.#retryMs);
      this.#retryMs = Math.min(2 * this.#retryMs, LAST_RETRY_MS);
    } finally {
      this.#reading = null;
    }
  }
}
