import { existsSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { Details } from "../core/signal";

/** Names a folder's project and branch. It reads git's files: running git would obey the repository's config. */
export function describeProject(cwd: string): Details {
  for (let root = cwd; root !== dirname(root); root = dirname(root)) {
    const pointer = smallFile(join(root, ".git"))?.replace(/^gitdir: /, "");
    const gitFolder = resolve(root, pointer ?? ".git");
    const head = smallFile(join(gitFolder, "HEAD"))?.trim();
    if (!head) continue;
    const mainCheckout = /^(.*)\/\.git\/worktrees\/[^/]+$/s.exec(gitFolder)?.[1];
    const branch = /^ref: refs\/heads\/(.+)/.exec(head)?.[1] ?? /^[0-9a-f]{7}/.exec(head)?.[0];
    // A repository of dotfiles makes the home a checkout, but not every folder in it one project.
    if (root !== cwd && root === process.env.HOME) break;
    return { project: basename(mainCheckout ?? root), branch: branch === ".invalid" ? undefined : branch };
  }
  return { project: basename(cwd) || cwd };
}

/** The nearest folder, from `start` upwards, that has an entry called `name`. */
export function folderWith(name: string, start: string): string | null {
  if (existsSync(join(start, name))) return start;
  return start === dirname(start) ? null : folderWith(name, dirname(start));
}

function smallFile(path: string): string | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats?.isFile() && stats.size < 4096 ? readFileSync(path, "utf8").replace(/[\r\n]+$/, "") : undefined;
  } catch {
    return undefined;
  }
}
