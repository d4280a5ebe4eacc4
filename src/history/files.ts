import { readdirSync, realpathSync, statSync } from "node:fs";
import { AGENTS } from "../agents";
import type { HistorySource } from "../agents/history-source";
import { configFolders } from "../agents/setup";
import type { Environment, Paths } from "../system/paths";

const DEEPEST = 8;

export interface FoundFile {
  agent: string;
  path: string;
  configFolder?: string;
  size: number;
  /** The stamp changes whenever the content may have. */
  stamp: string;
  bornAt: number;
  changedAt: number;
}

type Source = Pick<FoundFile, "agent" | "configFolder">;

/** Every file of every agent's history. Links are resolved, so that none is found twice. */
export function findFiles(paths: Paths, env: Environment): FoundFile[] {
  const found = new Map<string, FoundFile>();
  const visited = new Set<string>();

  function add(source: Source, path: string, named = false): void {
    const stats = statSync(path, { throwIfNoEntry: false });
    // A database's changes sit in its log for a long time.
    const log = named || path.endsWith(".db") ? statSync(`${path}-wal`, { throwIfNoEntry: false }) : undefined;
    if (!stats?.isFile()) return;
    const stamp = `${stats.size} ${stats.mtimeMs}${log ? ` ${log.size} ${log.mtimeMs}` : ""}`;
    found.set(path, {
      ...source,
      path,
      size: stats.size,
      stamp,
      changedAt: stats.mtimeMs,
      bornAt: stats.birthtimeMs || stats.mtimeMs,
    });
  }

  function walk(source: Source, history: HistorySource, folder: string, depth: number): void {
    if (visited.has(folder) || depth > DEEPEST) return;
    visited.add(folder);
    for (const entry of orNothing(() => readdirSync(folder, { withFileTypes: true })) ?? []) {
      const path = entry.isSymbolicLink()
        ? orNothing(() => realpathSync(`${folder}/${entry.name}`))
        : `${folder}/${entry.name}`;
      if (path && history.holds(entry.name, folder)) add(source, path);
      else if (path && !entry.isFile() && history.enters?.(path) !== false) walk(source, history, path, depth + 1);
    }
  }

  for (const agent of AGENTS) {
    const { name, history } = agent;
    if (!history) continue;
    for (const config of configFolders(agent, paths, env)) {
      for (const given of history.folders(config, env)) {
        const folder = orNothing(() => realpathSync(given));
        const configFolder = history.configFolderOf ? history.configFolderOf(given) : config;
        if (!folder) continue;
        const source = { agent: name, configFolder };
        if (orNothing(() => statSync(folder))?.isFile()) add(source, folder, true);
        else walk(source, history, folder, 0);
      }
    }
  }
  return [...found.values()];
}

/** A folder that is missing or closed to the user holds no history. */
function orNothing<T>(read: () => T): T | null {
  try {
    return read();
  } catch {
    return null;
  }
}
