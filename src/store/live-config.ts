import { open as openFile, stat } from "node:fs/promises";
import { coalesced } from "../system/coalesce";
import { type Config, withDefaults } from "../system/config";
import { describeProblems, readConfig } from "../system/config-file";
import { attempt, log, tellAll } from "../system/log";
import { BRIEF_MS, inProjectFolder } from "../system/project-folders";
import { linkTarget } from "../system/text-file";
import { afterWatchersRestart, type PathWatch, watchPath } from "../system/watch-path";
import type { StoredValue } from "./stored-value";

/** Editors empty a file before they write it, and an empty file means the defaults. */
const SAVE_MS = 50;

/** Follows the config file. A faulty setting keeps its last good value, even across a restart. */
export class LiveConfig {
  current: Config;
  problems: string[] = [];
  problem: string | null = null;
  readonly #path: string;
  readonly #lastGood: StoredValue<unknown>;
  readonly #watch: PathWatch;
  #linkTarget: { path: string; watch: PathWatch } | null = null;
  readonly #listeners: (() => void)[] = [];
  readonly #stopListening = afterWatchersRestart(() => this.#reloadSoon());
  readonly #reload = coalesced(() => attempt("read the settings", () => this.#readWhenAllowed()));
  #timer: Timer | undefined;
  #stopped = false;

  constructor(path: string, lastGood: StoredValue<unknown>) {
    this.#path = path;
    this.#lastGood = lastGood;
    this.current = withDefaults(lastGood.get());
    this.#watch = watchPath(path, () => this.#reloadSoon());
  }

  /** If the file is slow to open, the last good settings apply until it does. */
  async start(): Promise<void> {
    await Promise.race([this.#reload(), Bun.sleep(BRIEF_MS)]);
  }

  /** Reads the file now, for a caller that cannot wait until its change is noticed. */
  reload(): Promise<void> {
    return this.#reload();
  }

  onChange(listener: () => void): void {
    this.#listeners.push(listener);
  }

  /** Asks again for any watcher that was refused. */
  refresh(): void {
    this.#watch.refresh();
    this.#linkTarget?.watch.refresh();
  }

  /** Polls the file if it has no watcher, which a file directly in the home folder never has. */
  check(): void {
    this.#watch.check();
    this.#linkTarget?.watch.check();
  }

  stop(): void {
    this.#stopped = true;
    this.#stopListening();
    clearTimeout(this.#timer);
    this.#watch.close();
    this.#linkTarget?.watch.close();
  }

  #reloadSoon(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(this.#reload, SAVE_MS);
  }

  /** The file may be a link into a folder behind a privacy prompt, so it is first opened off this thread. */
  async #readWhenAllowed(): Promise<void> {
    const open = async (): Promise<void> => {
      if ((await stat(this.#path)).isFile()) await (await openFile(this.#path)).close();
    };
    await inProjectFolder(this.#path, open, null).catch(() => {});
    if (!this.#stopped) this.#read();
  }

  #read(): void {
    void attempt("follow the settings' link", () => this.#followLink());
    const { config, problems } = readConfig(this.#path, () => this.current);
    this.current = config;
    this.problems = problems;
    this.problem = describeProblems(problems);
    if (this.problem) log(this.problem);
    void attempt("store the settings", () => {
      if (!Bun.deepEquals(this.current, this.#lastGood.get())) this.#lastGood.set(this.current);
    });
    tellAll("new settings", this.#listeners);
  }

  /** An edit to a symlinked file happens in the target's folder. */
  #followLink(): void {
    const path = linkTarget(this.#path);
    if (path === (this.#linkTarget?.path ?? this.#path)) return;
    this.#linkTarget?.watch.close();
    this.#linkTarget = { path, watch: watchPath(path, () => this.#reloadSoon()) };
  }
}
