import type { Database } from "bun:sqlite";
import { inProject } from "../core/folders";
import { eraseText, forgetStored, forgottenLive, scrub } from "../store/erase";
import type { Ledger } from "../store/ledger";
import type { Config } from "../system/config";
import { attempt } from "../system/log";
import { BRIEF_MS, realFolder, unlessBlocked } from "../system/project-folders";

/** Erasing waits this long, so that clients which follow a session are still told how it ended. */
const AFTER_END_MS = 1_000;

export interface Eraser {
  /** Schedules an erasure, unless one is scheduled already. */
  soon(): void;
  /** Runs any scheduled erasure first. */
  stop(): Promise<void>;
}

/** Erases the text of ended sessions where the user wants none kept. The daemon needs it while a session runs. */
export function startEraser(database: Database, ledger: Ledger, settings: () => Config["history"]): Eraser {
  let timer: Timer | undefined;
  let stopped = false;

  async function erase(): Promise<void> {
    timer = undefined;
    const { exclude, text: keepsText } = settings();
    const excluded = await withRealFolders(exclude);
    if (stopped) return;
    const ended = forgottenLive(database)
      .get()
      .filter((id) => typeof ledger.get(id)?.endedAt === "number");
    if (ended.length > 0) forgetStored(database, ended, { keepLive: true });
    let hadText = false;
    if (!keepsText) hadText = eraseText(database, null);
    else if (excluded.length > 0)
      hadText = eraseText(database, (place) => excluded.some((project) => inProject(place, project)));
    if (hadText || ended.length > 0) scrub(database);
  }

  const run = (): Promise<void> => attempt("erase what is not to be kept", erase);
  function soon(): void {
    if (!stopped) timer ??= setTimeout(run, AFTER_END_MS);
  }

  ledger.onChange((_before, after) => {
    if (after.state === "ended") soon();
  });
  soon();
  return {
    soon,
    async stop(): Promise<void> {
      clearTimeout(timer);
      if (timer) await run();
      stopped = true;
    },
  };
}

/** An excluded path may be a link, so the folder that it leads to is added to the list. */
async function withRealFolders(projects: string[]): Promise<string[]> {
  const paths = projects.filter((name) => name.startsWith("/"));
  const real = await Promise.all(paths.map((path) => realFolder(path, BRIEF_MS).catch(unlessBlocked(null))));
  return [...projects, ...real.filter((folder) => folder !== null)];
}
