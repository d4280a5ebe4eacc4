import { readFileSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { type FSWatcher, watch } from "chokidar";
import type { StoredValue } from "../store/stored-value";
import { messageOf, unlessMissing } from "../system/errors";
import { type HookEvent, parseSpoolFile } from "../system/hook";
import { attempt, log } from "../system/log";
import { makePrivateFolder, type Paths, tilde } from "../system/paths";
import { afterWatchersRestart, folderIdentity, noteWatchersChanged, POLL_MS, polling } from "../system/watch-path";
import { listFiles, type SpoolFile, setAside } from "./spool";

const MAX_EVENT_BYTES = 64_000_000;
/** A half-written file holds back its agent's later events for this long. */
const HOLD_BACK_MS = 3_000;
/** A file that is still half-written after this long is rejected. */
const ABANDONED_MS = 30_000;
/** In a flood, the API gets a turn after this many events. */
const EVENTS_AT_ONCE = 500;
const WARN_MS = 600_000;

/** Stores an event, with `alongside` in the same transaction. */
type Store = (alongside: () => void) => unknown;

export interface SinkDeps {
  paths: Pick<Paths, "spool" | "rejected">;
  /** The last file applied, in case the daemon died before deleting it. */
  lastApplied: StoredValue<string | null>;
  rejectedCount: StoredValue<number>;
  /** Reads an event, and returns the function that stores it. It throws for a malformed event. */
  read(event: HookEvent, at: number): Promise<Store>;
}

/** Applies the spool's files in order, exactly once each. */
export class Sink {
  readonly #deps: SinkDeps;
  #watcher: FSWatcher | null = null;
  #watched: string | null = null;
  #poller: Timer | undefined;
  #retry: Timer | undefined;
  #lastRejection: { at: number; text: string } | null = null;
  #draining: Promise<unknown> = Promise.resolve();
  readonly #stopListening = afterWatchersRestart(() => this.#schedule());
  #scheduled = false;
  #stopped = false;

  constructor(deps: SinkDeps) {
    this.#deps = deps;
  }

  async start(): Promise<void> {
    await this.#watch();
    await this.sweep();
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    this.#stopListening();
    this.#stopPolling();
    await this.#draining;
    clearTimeout(this.#retry);
    await this.#watcher?.close();
  }

  problems(): string[] {
    return this.#lastRejection && Date.now() - this.#lastRejection.at < WARN_MS ? [this.#lastRejection.text] : [];
  }

  /** Catches whatever the watcher missed, and puts back a spool that was deleted. */
  async sweep(): Promise<void> {
    const { spool } = this.#deps.paths;
    if ((this.#poller || folderIdentity(spool) !== this.#watched) && folderIdentity(dirname(spool)))
      await this.#watch();
    await attempt("apply hook events", () => this.drain());
  }

  async #watch(): Promise<void> {
    await this.#watcher?.close();
    this.#stopPolling();
    const { spool } = this.#deps.paths;
    makePrivateFolder(spool);
    this.#watched = folderIdentity(spool);
    // Files are only ever listed by `drain`, so chokidar need not track them. Its raw events are not throttled.
    const watcher = watch(spool, { depth: 0, atomic: false, ignored: (path) => path.startsWith(`${spool}/`) });
    this.#watcher = watcher;
    watcher.on("raw", () => this.#schedule());
    await new Promise<void>((resolve) => {
      watcher.once("ready", resolve).on("error", (error) => {
        log(`Cannot watch the spool, so polling instead: ${messageOf(error)}`);
        this.#poller ??= setInterval(() => this.#schedule(), POLL_MS);
        polling.add(this);
        resolve();
      });
    });
    noteWatchersChanged();
  }

  #stopPolling(): void {
    clearInterval(this.#poller);
    this.#poller = undefined;
    polling.delete(this);
  }

  #schedule(): void {
    if (this.#scheduled) return;
    this.#scheduled = true;
    setImmediate(async () => {
      await this.#draining;
      this.#scheduled = false;
      await attempt("apply hook events", () => this.drain(undefined, EVENTS_AT_ONCE));
    });
  }

  /** Applies what is in the spool, once any earlier call has finished. */
  drain(now?: number, most = Infinity): Promise<void> {
    const draining = this.#draining.then(() => this.#apply(now ?? Date.now(), most));
    this.#draining = draining.catch(() => {});
    return draining;
  }

  async #apply(now: number, most: number): Promise<void> {
    clearTimeout(this.#retry);
    if (this.#stopped) return;
    const waiting = listFiles(this.#deps.paths.spool);
    const files = waiting.slice(0, most);
    if (files.length === 0) return;
    const applied = this.#deps.lastApplied.get();
    for (const file of files) if (file.identity === applied) rmSync(file.path);

    const heldBack = new Set<number | null>();
    const unfinished: SpoolFile[] = [];
    for (const file of files) {
      if (this.#stopped) return;
      if (file.identity !== applied && !(await this.#take(file, heldBack, now))) unfinished.push(file);
    }
    if (waiting.length > most && unfinished.length < most) this.#schedule();
    if (unfinished.length === 0) return;
    // Bun drops a change that comes right after the last, as a hook's final write does: look again soon.
    const quietFor = now - Math.max(...unfinished.map(({ writtenAt }) => writtenAt));
    this.#retry = setTimeout(() => this.#schedule(), Math.min(Math.max(1, quietFor / 10), POLL_MS));
  }

  /** Applies or rejects one file. It returns false if the file has to wait. */
  async #take(file: SpoolFile, heldBack: Set<number | null>, now: number): Promise<boolean> {
    // Only the bytes that were listed count, since the listing is what identifies the file.
    const bytes = file.size > MAX_EVENT_BYTES ? Buffer.of() : unlessMissing(() => readFileSync(file.path));
    if (!bytes) return true;
    const text = bytes.toString("utf8", 0, file.size);
    let store: Store;
    try {
      if (file.size > MAX_EVENT_BYTES) throw new Error("it is larger than the limit of 64 MB");
      const content = parseSpoolFile(text);
      if (!content.complete) {
        if (now - file.writtenAt > ABANDONED_MS) throw new Error("it was never finished");
        if (now - file.writtenAt < HOLD_BACK_MS) heldBack.add(content.pid);
        return false;
      }
      if (heldBack.has(content.event.pid)) return false;
      store = await this.#deps.read(content.event, Math.min(Math.floor(file.at), now));
    } catch (error) {
      this.#reject(file, messageOf(error));
      return true;
    }
    try {
      await store(() => this.#deps.lastApplied.set(file.identity));
    } catch (error) {
      // A full disk may clear, so its event waits. An event that hits a bug would block all the later ones for ever.
      if (!(error instanceof TypeError || error instanceof RangeError)) throw error;
      this.#reject(file, `it could not be applied (${error.name})`);
    }
    rmSync(file.path, { force: true });
    return true;
  }

  #reject(file: SpoolFile, reason: string): void {
    const { paths, rejectedCount } = this.#deps;
    setAside(file, paths.rejected);
    rejectedCount.set(rejectedCount.get() + 1);
    this.#lastRejection = {
      at: Date.now(),
      text: `A hook event was set aside in ${tilde(paths.rejected)}: ${reason}.`,
    };
    log(this.#lastRejection.text);
  }
}
