import { newestLimits, type PlanLimit } from "../core/model/usage";
import type { Digest } from "../history/digest";
import type { Ledger } from "../store/ledger";
import type { StoredValue } from "../store/stored-value";
import { attempt, tellAll } from "../system/log";
import { selfCommand } from "../system/run";

/** A turn's last rows are written a moment after it ends. */
const AFTER_TURN_MS = 1_500;
const DURING_TURN_MS = 30_000;
const TEXT_MS = 120_000;
/** For sessions of agents that are not set up, whose transcripts would otherwise expire unread. */
const UNPROMPTED_MS = 6 * 3_600_000;

/** Keeps history current, in processes of their own, and puts what it says of live sessions on them. */
export class IndexScheduler {
  readonly limits: StoredValue<PlanLimit[]>;
  readonly #ledger: Ledger;
  readonly #listeners: ((digest: Digest) => void)[] = [];
  readonly #passes = {
    usage: new IndexJob(
      () => this.#ledger.live().map(({ id }) => id),
      "usage",
      (output) => this.#take(JSON.parse(output)),
    ),
    text: new IndexJob(
      () => [],
      "text",
      () => {},
    ),
  };

  constructor(ledger: Ledger, limits: StoredValue<PlanLimit[]>) {
    this.#ledger = ledger;
    this.limits = limits;
    const { usage, text } = this.#passes;
    ledger.onChange((before, { details, state, since }) => {
      if (details.planLimits && details.planLimits[0]?.readAt !== before?.details.planLimits?.[0]?.readAt)
        this.#note(details.planLimits);
      if (!details.transcript && !details.store) return;
      if (state === "working") usage.runWithin(DURING_TURN_MS);
      else if (since !== before?.since) usage.runWithin(AFTER_TURN_MS);
      if (since !== before?.since) text.runWithin(TEXT_MS);
    });
    usage.runWithin(2 * AFTER_TURN_MS);
    text.runWithin(DURING_TURN_MS);
  }

  onDigest(listener: (digest: Digest) => void): void {
    this.#listeners.push(listener);
  }

  /** The settings may now forbid text that is stored. */
  applySettings(): void {
    this.#passes.text.runWithin(0);
  }

  /** The prices have changed, so the figures have too. */
  refresh(): void {
    this.#passes.usage.runWithin(0);
  }

  stop(): void {
    for (const pass of Object.values(this.#passes)) pass.stop();
  }

  #take(digest: Digest): void {
    for (const [id, details] of Object.entries(digest.sessions)) {
      if (this.#ledger.get(id)) this.#ledger.describe(id, details, "daemon");
    }
    this.#note(digest.limits);
    tellAll("new usage", this.#listeners, digest);
  }

  #note(readings: PlanLimit[]): void {
    const limits = newestLimits([...this.limits.get(), ...readings]);
    if (!Bun.deepEquals(limits, this.limits.get())) this.limits.set(limits);
  }
}

/** One index's process: never two at once, and one more run for any number of requests meanwhile. */
class IndexJob {
  readonly #run: () => Promise<void>;
  #child: Bun.Subprocess | undefined;
  #timer: Timer | undefined;
  #due = Infinity;
  #stopped = false;

  constructor(sessions: () => string[], name: string, onOutput: (output: string) => void) {
    this.#run = async () => {
      const child = Bun.spawn([...selfCommand(), "index", name, "--", ...sessions()], {
        env: process.env,
        stdout: "pipe",
        stderr: "pipe",
      });
      this.#child = child;
      const [code, output, errors] = await Promise.all([child.exited, child.stdout.text(), child.stderr.text()]);
      if (this.#stopped) return;
      if (code !== 0) throw new Error(errors);
      onOutput(output);
    };
  }

  runWithin(delay: number): void {
    if (this.#stopped || Date.now() + delay >= this.#due) return;
    this.#due = Date.now() + delay;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(async () => {
      this.#due = Infinity;
      if (this.#child) return this.runWithin(AFTER_TURN_MS);
      await attempt("index history", this.#run);
      this.#child = undefined;
      this.runWithin(UNPROMPTED_MS);
    }, delay);
  }

  stop(): void {
    this.#stopped = true;
    clearTimeout(this.#timer);
    this.#child?.kill("SIGKILL");
  }
}
