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
/** Indexing also runs this often unprompted, or the transcripts of agents that are not set up would expire unread. */
const UNPROMPTED_MS = 6 * 3_600_000;

/** Keeps the history indexes current by running `beckon index`, and copies the usage that it reports onto sessions. */
export class IndexScheduler {
  readonly limits: StoredValue<PlanLimit[]>;
  readonly #ledger: Ledger;
  readonly #listeners: ((digest: Digest) => void)[] = [];
  readonly #jobs = {
    usage: new IndexJob("usage", {
      sessions: () => this.#ledger.live().map(({ id }) => id),
      onOutput: (output) => this.#applyDigest(JSON.parse(output)),
    }),
    text: new IndexJob("text"),
  };

  constructor(ledger: Ledger, limits: StoredValue<PlanLimit[]>) {
    this.#ledger = ledger;
    this.limits = limits;
    const { usage, text } = this.#jobs;
    ledger.onChange((before, { details, state, since }) => {
      if (details.planLimits && details.planLimits[0]?.readAt !== before?.details.planLimits?.[0]?.readAt)
        this.#storeLimits(details.planLimits);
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

  /** Runs the text index now, since the new settings may forbid text that it has stored. */
  applySettings(): void {
    this.#jobs.text.runWithin(0);
  }

  /** Runs the usage index now. New prices call for this, since they change every cost. */
  refresh(): void {
    this.#jobs.usage.runWithin(0);
  }

  stop(): void {
    for (const job of Object.values(this.#jobs)) job.stop();
  }

  #applyDigest(digest: Digest): void {
    for (const [id, details] of Object.entries(digest.sessions)) {
      if (this.#ledger.get(id)) this.#ledger.describe(id, details, "daemon");
    }
    this.#storeLimits(digest.limits);
    tellAll("new usage", this.#listeners, digest);
  }

  #storeLimits(reported: PlanLimit[]): void {
    const limits = newestLimits([...this.limits.get(), ...reported]);
    if (!Bun.deepEquals(limits, this.limits.get())) this.limits.set(limits);
  }
}

interface IndexJobOptions {
  /** Gives the ids of the sessions that the process is to report on. */
  sessions?(): string[];
  onOutput?(output: string): void;
}

/** Runs the process of one index, never two at once. Any number of calls during a run lead to one more run. */
class IndexJob {
  readonly #name: string;
  readonly #options: IndexJobOptions;
  #child: Bun.Subprocess | undefined;
  #timer: Timer | undefined;
  #due = Infinity;
  #stopped = false;

  constructor(name: string, options: IndexJobOptions = {}) {
    this.#name = name;
    this.#options = options;
  }

  runWithin(delay: number): void {
    if (this.#stopped || Date.now() + delay >= this.#due) return;
    this.#due = Date.now() + delay;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(async () => {
      this.#due = Infinity;
      if (this.#child) return this.runWithin(AFTER_TURN_MS);
      await attempt("index history", () => this.#run());
      this.#child = undefined;
      this.runWithin(UNPROMPTED_MS);
    }, delay);
  }

  stop(): void {
    this.#stopped = true;
    clearTimeout(this.#timer);
    this.#child?.kill("SIGKILL");
  }

  async #run(): Promise<void> {
    const sessions = this.#options.sessions?.() ?? [];
    const child = Bun.spawn([...selfCommand(), "index", this.#name, "--", ...sessions], {
      env: process.env,
      stdout: "pipe",
      stderr: "pipe",
    });
    this.#child = child;
    const [code, output, errors] = await Promise.all([child.exited, child.stdout.text(), child.stderr.text()]);
    if (this.#stopped) return;
    if (code !== 0) throw new Error(errors);
    this.#options.onOutput?.(output);
  }
}
