import { type FSWatcher, statSync, watch } from "node:fs";
import { basename, dirname } from "node:path";
import { isUnder } from "../core/folders";
import { messageOf, unlessMissing } from "./errors";
import { log, tellAll } from "./log";
import { userHome } from "./paths";
import { PLATFORM } from "./platform";

export const POLL_MS = 250;

/** Bun drops a change that comes within about a millisecond of the last, so each is followed by a second look. */
const SECOND_LOOK_MS = 5;
/** Twice the latency that Bun asks of FSEvents. */
const RESTART_GAP_MS = 100;

/** This set has a member for each watch that is polling now, because the system has refused it a watcher. */
export const polling = new Set<unknown>();

const restartListeners = new Set<() => void>();
let restartTimer: Timer | undefined;

/**
 * On macOS, Bun serves all watchers from one FSEvents stream, and restarts it from "now" whenever one is
 * added or closed. `listener` is called shortly afterwards, to look for what fell into the gap.
 */
export function afterWatchersRestart(listener: () => void): () => void {
  restartListeners.add(listener);
  return () => restartListeners.delete(listener);
}

export function noteWatchersChanged(): void {
  clearTimeout(restartTimer);
  restartTimer = setTimeout(() => {
    tellAll("a restart of the watchers", restartListeners);
  }, RESTART_GAP_MS).unref();
}

export interface PathWatch {
  /** Follows a folder that was created or replaced unnoticed, and asks again for a watcher that was refused. */
  refresh(): void;
  /** The owner calls this every second. It looks for the changes that no watcher reports, with at most one system call. */
  check(): void;
  close(): void;
}

export interface WatchPathOptions {
  /** The highest folder that may be watched while those below it are missing. By default, the path's own. */
  highestFolder?: string;
  /** The file's writer may hold it open, and FSEvents reports no append until it is closed. */
  heldOpen?: boolean;
  watchFolder?: typeof watch;
}

/** The anchor is the folder that is really watched: the path itself, or the nearest folder above it that exists. */
interface Anchor {
  folder: string;
  identity: string;
  /** This is the one entry of the folder that matters, or null if all do. */
  entry: string | null;
}

/**
 * Calls `onChange` whenever a file, or a folder's content, may have changed. The path need not exist
 * yet. Unlike chokidar it reports every append at once, and reads nothing else in the folder.
 * Where the system refuses a watcher, it polls.
 */
export function watchPath(path: string, onChange: () => void, options: WatchPathOptions = {}): PathWatch {
  const { heldOpen = false, watchFolder = watch } = options;
  const highestFolder =
    options.highestFolder && isUnder(path, options.highestFolder) ? options.highestFolder : dirname(path);
  let anchor: Anchor | null = null;
  let watcher: FSWatcher | null = null;
  let poller: Timer | null = null;
  let secondLook: Timer | undefined;
  let lastStamp: string | null = null;

  function setWatcher(open: (() => FSWatcher) | null): void {
    if (watcher || open) noteWatchersChanged();
    watcher?.close();
    watcher = null;
    if (open) watcher = open();
  }

  function poll(error: unknown): void {
    log(`Cannot watch for file changes, so polling instead: ${messageOf(error)}`);
    setWatcher(null);
    anchor = null;
    poller ??= setInterval(onChange, POLL_MS);
    polling.add(poller);
  }

  function stopPolling(): void {
    if (poller) clearInterval(poller);
    polling.delete(poller);
    poller = null;
  }

  function watchAnchor({ folder, entry }: Anchor): FSWatcher {
    return watchFolder(folder, (event, name) => {
      if (name && entry && name !== entry && name !== basename(folder)) return;
      if (name === basename(folder)) anchor = null;
      if (event === "rename" || folder !== dirname(path)) refresh();
      onChange();
      clearTimeout(secondLook);
      secondLook = setTimeout(onChange, SECOND_LOOK_MS);
    }).on("error", poll);
  }

  function refresh(): void {
    try {
      const next = nearestFolder(path, highestFolder);
      if (next && anchor?.folder === next.folder && anchor.identity === next.identity) return;
      anchor = next;
      setWatcher(next && (() => watchAnchor(next)));
      if (poller) onChange();
      stopPolling();
      // A deeper folder may have appeared before the watcher began.
      if (next) refresh();
    } catch (error) {
      poll(error);
    }
  }

  refresh();
  return {
    refresh,
    check(): void {
      if (poller || (watcher && !(heldOpen && PLATFORM === "darwin"))) return;
      const stamp = stampOf(path);
      if (stamp === lastStamp) return;
      lastStamp = stamp;
      refresh();
      onChange();
    },
    close(): void {
      setWatcher(null);
      clearTimeout(secondLook);
      stopPolling();
    },
  };
}

/** FSEvents is always recursive, so a watcher on the home would wake the daemon for every browser and build. */
function nearestFolder(path: string, highestFolder: string, entry: string | null = null): Anchor | null {
  if (!isUnder(path, highestFolder) || isUnder(userHome(process.env), path)) return null;
  const identity = folderIdentity(path);
  return identity ? { folder: path, identity, entry } : nearestFolder(dirname(path), highestFolder, basename(path));
}

function stampOf(path: string): string | null {
  const stats = unlessMissing(() => statSync(path, { throwIfNoEntry: false }));
  return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs}` : null;
}

/** Returns a value that changes when a folder is made anew, even with the same inode, or null if there is no folder. */
export function folderIdentity(path: string): string | null {
  const stats = unlessMissing(() => statSync(path, { throwIfNoEntry: false }));
  return stats?.isDirectory() ? `${stats.ino}@${stats.birthtimeMs}` : null;
}
