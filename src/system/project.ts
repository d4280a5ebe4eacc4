// A project is named from git's own files, because running git would obey the repository's config.
import { readFileSync, type Stats, statSync } from "node:fs";
import { readFile, stat } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import type { Details } from "../core/state/signal";
import { inProjectFolder, unlessBlocked } from "./project-folders";

/** Returns all that can be said of a project without reading its folder. */
export function nameOfFolder(cwd: string): Details {
  return { project: basename(cwd) || cwd };
}

/** Names a folder's project and branch, or after `limitMs` just the folder. */
export function describeProject(cwd: string, limitMs: number | null): Promise<Details> {
  async function search(): Promise<Details> {
    for (const root of possibleRoots(cwd)) {
      const gitFolder = gitFolderOf(root, await smallFile(join(root, ".git")));
      const head = await smallFile(join(gitFolder, "HEAD"));
      if (head) return describeCheckout(root, gitFolder, head);
    }
    return nameOfFolder(cwd);
  }
  return inProjectFolder(cwd, search, limitMs).catch(unlessBlocked(nameOfFolder(cwd)));
}

/** Only the indexer, which is a process of its own, may use this. The daemon must never block on a project's folder. */
export function describeProjectSync(cwd: string): Details {
  for (const root of possibleRoots(cwd)) {
    const gitFolder = gitFolderOf(root, smallFileSync(join(root, ".git")));
    const head = smallFileSync(join(gitFolder, "HEAD"));
    if (head) return describeCheckout(root, gitFolder, head);
  }
  return nameOfFolder(cwd);
}

/** A repository of dotfiles makes the home a checkout, but not every folder in it one project. */
function possibleRoots(cwd: string): string[] {
  const roots: string[] = [];
  for (let root = cwd; root !== dirname(root); root = dirname(root)) {
    if (root !== cwd && root === process.env.HOME) break;
    roots.push(root);
  }
  return roots;
}

/** In a worktree or a submodule, `.git` is a file that points to the folder. */
function gitFolderOf(root: string, pointer: string | undefined): string {
  return resolve(root, pointer?.replace(/^gitdir: /, "") ?? ".git");
}

function describeCheckout(root: string, gitFolder: string, head: string): Details {
  const mainCheckout = /^(.*)\/\.git\/worktrees\/[^/]+$/s.exec(gitFolder)?.[1];
  const branch = /^ref: refs\/heads\/(.+)/.exec(head.trim())?.[1] ?? /^[0-9a-f]{7}/.exec(head.trim())?.[0];
  return { project: basename(mainCheckout ?? root), branch: branch === ".invalid" ? undefined : branch };
}

const isSmall = (stats: Stats | undefined): boolean => Boolean(stats?.isFile() && stats.size < 4096);
const LINE_END = /[\r\n]+$/;

async function smallFile(path: string): Promise<string | undefined> {
  try {
    return isSmall(await stat(path)) ? (await readFile(path, "utf8")).replace(LINE_END, "") : undefined;
  } catch {
    return undefined;
  }
}

function smallFileSync(path: string): string | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return isSmall(stats) ? readFileSync(path, "utf8").replace(LINE_END, "") : undefined;
  } catch {
    return undefined;
  }
}
