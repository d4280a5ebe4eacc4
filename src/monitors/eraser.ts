import type { Database } from "bun:sqlite";
import { inProject } from "../core/folders";
import { eraseText, forgetStored, forgottenLive, scrub } from "../store/erase";
import type { Ledger } from "../store/ledger";
import type { Config } from "../system/config";
import { attempt } from "../system/log";
import { BRIEF_MS, realFolder, unlessBlocked } from "../system/project-folders";

/** Those who follow a session are still told how it ended. */
const AFTER_END_MS = 1_000;

export interface Eraser {
  soon(): void;
  /** Does first what is due. */
  stop(): Promise<void>;
}

/** The daemon needs a session's words while it runs. Once it has ended, they go if the user wants none kept. */
export function startEraser(database: Database, ledger: Ledger, settings: () => Config["history"]): Eraser {
  let timer: Timer | undefined;
  let stopped = false;

  async function erase(): Promise<void> {
    timer = undefined;
    const { exclude, text } = settings();
    const real = (name: string): Promise<string | null> => realFolder(name, BRIEF_MS).catch(unlessBlocked(null));
    const linked = await Promise.all(exclude.filter((name) => name.startsWith("/")).map(real));
    if (stopped) return;
    const projects = [...exclude, ...linked.filter((folder) => folder !== null)];
    const ended = forgottenLive(database)
      .get()
      .filter((id) => typeof ledger.get(id)?.endedAt === "number");
    if (ended.length > 0) forgetStored(database, ended, { keepLive: true });
    const hadText =
      (!text || projects.length > 0) &&
      eraseText(database, text ? (place) => projects.some((project) => inProject(place, project)) : null);
    if (hadText || ended.length > 0) scrub(database);
  }

  const run = (): Promise<void> => attempt("erase what is not to be kept", erase);
  function soon(): void {
    if (!stopped) timer ??= setTimeout(run, AFTER_END_MS);
  }

  ledger.onChange((_before, after) => after.state === "ended" && soon());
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
