// History is two SQLite indexes of what agents have stored, and the reports that are made from them.
// files.ts finds the agents' files, and catch-up.ts has reader.ts read what is new in them, on several threads
// (reader-pool.ts). The results go into usage-index.ts (tokens, priced by prices.ts) or text-index.ts (words).
// report.ts, search.ts, past.ts, paging.ts and review.ts answer queries.
// All that depends on the agent is in its `HistorySource`.
import type { Database } from "bun:sqlite";
import { openOrReplace } from "../store/database";
import { scrub } from "../store/erase";
import { faultOf, setAside } from "../store/recovery";
import { StoredValue } from "../store/stored-value";
import type { Config } from "../system/config";
import { tryLock } from "../system/lock";
import { type Environment, makePrivateFolder, type Paths, pathsFor } from "../system/paths";
import { type CatchUpOptions, catchUp, changedFiles, forgetFiles, type Index, PAGE_BYTES } from "./catch-up";
import { type FoundFile, findFiles } from "./files";
import { stillStartsWith } from "./lines";
import { renamings } from "./names";
import { priceListVersion } from "./price-list";
import { loadPricer, type Pricer } from "./prices";
import { settingsOf } from "./settings";
import { TEXT_MIGRATIONS, TextIndex } from "./text-index";
import { eraseTextTraces, forgetTraces } from "./traces";
import { USAGE_MIGRATIONS, UsageIndex } from "./usage-index";

export interface HistoryOptions extends CatchUpOptions {
  /** This is called when another process holds the index's lock, and this one starts to wait for it. */
  onWait?(): void;
}

/**
 * The two indexes of what agents have stored. Each is a database with a lock of its own, so usage
 * never waits for text. Any process may bring one up to date; none runs in the daemon.
 */
export class History implements Disposable {
  readonly paths: Paths;
  readonly config: Config;
  readonly configProblems: string[];
  readonly env: Environment;
  readonly #options: HistoryOptions;
  #usage: UsageIndex | undefined;
  #price: Pricer | undefined;
  #text: TextIndex | undefined;
  #files: FoundFile[] | undefined;
  /** The usage index has read `#files`, or tried to. */
  #hasUsage = false;

  constructor(env: Environment, options: HistoryOptions = {}) {
    this.paths = pathsFor(env);
    const { config, problems } = settingsOf(this.paths);
    this.config = config;
    this.configProblems = problems;
    this.env = env;
    this.#options = options;
    makePrivateFolder(this.paths.home);
  }

  /**
   * Returns the usage index, caught up. With `rebuild`, every file that still exists is read again, in one transaction.
   */
  async usage({ rebuild = false } = {}): Promise<UsageIndex> {
    if (this.#usage && this.#hasUsage && !rebuild) return this.#usage;
    this.#hasUsage = true;
    const { history, prices } = this.config;
    if (isRestricted(history)) await this.#openText();
    const price = (): Pricer => this.#price as Pricer;
    this.#usage ??= new UsageIndex(
      openOrReplace(this.paths.usage, { migrations: USAGE_MIGRATIONS, pageBytes: PAGE_BYTES }),
      history.exclude,
      price,
    );
    const index = this.#usage;
    const { database } = index;
    const settings = new StoredValue<unknown>(database, "settings", null);
    const wanted = { exclude: history.exclude, prices, list: priceListVersion(this.paths.prices) };
    const hasUnsettled = database.query("SELECT 1 FROM unsettled").get() !== null;
    const outdated = new StoredValue(database, "outdated", false);
    const needsRebuild = (): boolean => rebuild || outdated.get();
    if (!needsRebuild() && !hasUnsettled && Bun.deepEquals(settings.get(), wanted) && this.#isCurrent(database))
      return index;

    // The price list is slow to load, and is needed only to write.
    this.#price ??= await loadPricer(prices, this.paths.prices);
    await this.#updating(index, { atomic: needsRebuild() }, () => {
      // Another process may have rebuilt it while this one waited.
      const anew = needsRebuild();
      database.transaction(() => {
        if (!anew && Bun.deepEquals(settings.get(), wanted)) return;
        index.sessions.applyExclusions();
        index.records.resum(anew ? this.#startOver(database) : new Set());
        settings.set(wanted);
        new StoredValue<string | null>(database, "price list problem", null).set(price().problem);
        outdated.set(false);
      })();
      catchUp(index, this.#found(), this.#options);
      database.transaction(() => index.settleThreads())();
    });
    return index;
  }

  /** Returns the text index, caught up with the agents' files and with the names that the user has given. */
  async text({ rebuild = false } = {}): Promise<TextIndex> {
    const index = await this.#readText(rebuild);
    const renamed = this.config.history.text ? renamings(this.paths, index.database) : [];
    if (renamed.length > 0) {
      await this.#updating(index, { atomic: true }, () => {
        for (const { session, name } of renamed) index.rename(session, name);
      });
    }
    return index;
  }

  async #readText(rebuild: boolean): Promise<TextIndex> {
    const { history } = this.config;
    const index = await this.#openText();
    const { database } = index;
    const settings = new StoredValue<Config["history"] | null>(database, "settings", null);
    const outdated = new StoredValue(database, "outdated", false);
    const needsRebuild = (): boolean => rebuild || outdated.get();
    if (!needsRebuild() && Bun.deepEquals(settings.get(), history) && this.#isCurrent(database)) return index;

    await this.#updating(index, { atomic: needsRebuild() }, () => {
      const before = settings.get();
      const anew = needsRebuild();
      database.transaction(() => {
        index.sessions.applyExclusions();
        settings.set(history);
        if (outdated.get()) index.correctPrompts();
        outdated.set(false);
        if (anew || (before?.text === false && history.text))
          index.remove("file IN (SELECT value FROM json_each(?))", JSON.stringify([...this.#startOver(database)]));
      })();
      catchUp(index, this.#found(), this.#options);
    });
    return index;
  }

  /** Removes sessions for good, from both indexes. Returns their ids, and those of all that were part of them. */
  async forget(ids: string[]): Promise<string[]> {
    const usage = await this.usage();
    const text = await this.text();
    const keys = text.families.withMembers(usage.families.withMembers(ids));
    for (const index of [usage, text]) {
      await this.#updating(index, { atomic: false }, () => {
        index.database.transaction(() => {
          for (const key of keys) index.forget(key);
          forgetFiles(index.database);
        })();
        scrubIndex(index);
      });
    }
    return keys;
  }

  /** Sets aside each index that is damaged, so that its next use begins a new one. Returns their new paths. */
  setAsideDamaged(): string[] {
    this[Symbol.dispose]();
    this.#usage = undefined;
    this.#text = undefined;
    return [this.paths.usage, this.paths.text]
      .filter((path) => faultOf(path, Infinity)?.kind === "damaged")
      .map(setAside);
  }

  /** Makes the next read find what has been written since the last. */
  lookAgain(): void {
    this.#files = undefined;
    this.#hasUsage = false;
  }

  [Symbol.dispose](): void {
    this.#usage?.database.close();
    this.#text?.database.close();
  }

  /** Opens the text index, and first deletes any text that the settings no longer allow, from the whole data folder. */
  async #openText(): Promise<TextIndex> {
    const { history } = this.config;
    this.#text ??= new TextIndex(
      openOrReplace(this.paths.text, { migrations: TEXT_MIGRATIONS, pageBytes: PAGE_BYTES }),
      history.exclude,
      history.text,
    );
    const index = this.#text;
    const erasedFor = new StoredValue<Config["history"] | null>(index.database, "erased-for", null);
    if (Bun.deepEquals(erasedFor.get(), history)) return index;
    await this.#updating(index, { atomic: false }, () => {
      // Beckon 0.1.0 left traces of the sessions that it forgot.
      const forgotten = erasedFor.get() ? [] : index.sessions.forgotten();
      if (forgotten.length > 0) forgetTraces(this.paths, forgotten);
      if (isRestricted(history)) {
        index.database.transaction(() => {
          index.erase();
          // What is deleted has to be read again, should it be wanted later.
          const settings = new StoredValue<Config["history"]>(index.database, "settings", history);
          settings.set({ exclude: history.exclude, text: history.text && settings.get().text });
        })();
        scrubIndex(index);
        eraseTextTraces(this.paths, history);
      }
      erasedFor.set(history);
    });
    return index;
  }

  #found(): FoundFile[] {
    this.#files ??= findFiles(this.paths, this.env);
    return this.#files;
  }

  #isCurrent(database: Database): boolean {
    return changedFiles(database, this.#found()).length === 0;
  }

  /**
   * Has every file read again, and returns those whose records can be dropped first. A file that is gone, replaced or
   * unreadable is not among them, since its records are all there is. Nor is a database, which deletes rows in place.
   */
  #startOver(database: Database): Set<number> {
    const stored = database
      .query("SELECT id, path, progress FROM files JOIN progress ON file = id WHERE path NOT LIKE '%.db'")
      .values() as [number, string, string][];
    const found = new Set(this.#found().map(({ path }) => path));
    const intact = stored
      .filter(([, path, progress]) => found.has(path) && stillStartsWith(path, JSON.parse(progress)))
      .map(([id]) => id);
    database
      .query(
        "DELETE FROM progress WHERE file IN (SELECT value FROM json_each(?) UNION SELECT id FROM files WHERE path LIKE '%.db')",
      )
      .run(JSON.stringify(intact));
    database.run("UPDATE files SET stamp = '', malformed = 0");
    return new Set(intact);
  }

  /** Runs `work` while holding the index's lock. With `atomic`, all of it is one transaction. */
  async #updating(index: Index, { atomic }: { atomic: boolean }, work: () => void): Promise<void> {
    const { database, pass } = index;
    const path = `${pass === "usage" ? this.paths.usage : this.paths.text}.lock`;
    let lock = tryLock(path);
    if (!lock) this.#options.onWait?.();
    while (!lock) {
      await Bun.sleep(50);
      lock = tryLock(path);
    }
    try {
      database.run(
        `PRAGMA cache_size = -8000; PRAGMA temp_store = MEMORY; PRAGMA wal_autocheckpoint = 2000; PRAGMA secure_delete = ${pass === "text" ? "ON" : "FAST"}`,
      );
      // An empty index has nothing that a power cut could lose, so its first filling need not wait for the disk.
      if (!database.query("SELECT 1 FROM files").get()) database.run("PRAGMA synchronous = OFF");
      if (atomic) database.transaction(work)();
      else work();
      // A forgotten session can gain a file, as when its agent archives it.
      if (database.transaction(forgetFiles)(database)) scrubIndex(index);
    } finally {
      lock.release();
    }
  }
}

function isRestricted({ exclude, text }: Config["history"]): boolean {
  return exclude.length > 0 || !text;
}

/** Deleted words also linger in the search index's segments, until those are merged. */
function scrubIndex({ database, pass }: Index): void {
  if (pass === "text") database.run("INSERT INTO words (words) VALUES ('optimize')");
  scrub(database);
}
