import { mkdir, writeFile } from "node:fs/promises";
import { join, relative } from "node:path";
import { inProject } from "../core/folders";
import type { Worktree } from "../core/model/fleet";
import { oneLine } from "../core/text";
import type { Ledger } from "../store/ledger";
import type { StoredValue } from "../store/stored-value";
import { codeOf, Failure, messageOf } from "../system/errors";
import { type Git, openGit } from "../system/git";
import { inProjectFolder, pathExists, realFolder } from "../system/project-folders";

/** Worktrees go inside the repository, where agents already have the user's trust and no uninstall reaches. */
const FOLDER = ".beckon-worktrees";

interface StoredWorktree extends Omit<Worktree, "keptFor"> {
  /** Beckon created the branch, and so may delete it with the worktree. */
  ownBranch: boolean;
}

/** The git worktrees that Beckon has made. Beckon touches no others. */
export class Worktrees {
  readonly #ledger: Ledger;
  readonly #made: StoredValue<StoredWorktree[]>;

  constructor(ledger: Ledger, made: StoredValue<StoredWorktree[]>) {
    this.#ledger = ledger;
    this.#made = made;
  }

  /** Checks out `branch`, made from the current commit if it is new. Returns the worktree's counterpart of `folder`. */
  async make(folder: string, branch: string): Promise<string> {
    const git = await openGit(folder);
    if (/^(-|@$|HEAD$)/.test(branch) || (await git.try("check-ref-format", `refs/heads/${branch}`)).outcome !== "ok")
      throw new Failure("bad_request", `Git does not allow "${oneLine(branch, 80)}" as a branch's name.`);
    // Git lists the main worktree first.
    const repository =
      /^worktree ([^\0]+)/.exec(await git.output("worktree", "list", "--porcelain", "-z"))?.[1] ?? git.root;
    const existing = (await this.#existing()).find((made) => made.repository === repository && made.branch === branch);
    const path = existing?.path ?? (await this.#add(git, repository, branch));
    const inside = join(path, relative(git.root, folder));
    return (await realFolder(inside)) === inside ? inside : path;
  }

  async list(): Promise<Worktree[]> {
    return Promise.all(
      (await this.#existing()).map(async ({ ownBranch, ...made }) => ({
        ...made,
        keptFor: await this.#reasonToKeep(made).catch(messageOf),
      })),
    );
  }

  /** Removes each worktree from which nothing would be lost. With `branch`, it considers only that branch's. */
  async clean(branch?: string): Promise<Worktree[]> {
    const chosen = (await this.list()).filter((worktree) => branch === undefined || worktree.branch === branch);
    if (branch !== undefined && chosen.length === 0)
      throw new Failure("not_found", "Beckon has made no worktree on that branch.");
    for (const worktree of chosen.filter(({ keptFor }) => keptFor === null)) await this.#remove(worktree);
    return chosen;
  }

  async #add(git: Git, repository: string, branch: string): Promise<string> {
    let path = join(await makeParentFolder(repository), branch.replace(/[^\p{L}\p{N}_.]+/gu, "-"));
    while (await pathExists(path)) path += "_";
    const ownBranch = (await git.try("show-ref", "--verify", `refs/heads/${branch}`)).outcome !== "ok";
    await git.output("worktree", "add", ...(ownBranch ? ["-b", branch, path] : [path, branch]));
    this.#made.set([...this.#made.get().filter((made) => made.path !== path), { path, repository, branch, ownBranch }]);
    return path;
  }

  /** Notes the result on `worktree`. Neither git command is forced, so git checks again that nothing is lost. */
  async #remove(worktree: Worktree): Promise<void> {
    const git = await openGit(worktree.repository);
    const ownBranch = this.#made.get().find(({ path }) => path === worktree.path)?.ownBranch;
    const { outcome, stderr } = await git.try("worktree", "remove", worktree.path);
    if (outcome !== "ok") {
      worktree.keptFor = stderr;
      return;
    }
    worktree.removed = true;
    if (ownBranch) await git.try("branch", "-d", "--", worktree.branch);
    this.#made.set(this.#made.get().filter(({ path }) => path !== worktree.path));
  }

  async #existing(): Promise<StoredWorktree[]> {
    const made = this.#made.get();
    const there = await Promise.all(made.map(({ path }) => pathExists(join(path, ".git"))));
    return made.filter((_, index) => there[index]);
  }

  async #reasonToKeep({ path, repository }: Omit<Worktree, "keptFor">): Promise<string | null> {
    if (this.#ledger.live().some(({ details }) => inProject(details, path))) return "a session runs in it";
    const git = await openGit(path);
    if (await git.output("status", "--porcelain", "--untracked-files=normal", "--ignore-submodules=dirty"))
      return "uncommitted changes";
    const head = (await git.output("rev-parse", "HEAD")).trim();
    const merged = await (await openGit(repository)).try("merge-base", "--is-ancestor", head, "HEAD");
    return merged.outcome === "ok" ? null : "unmerged commits";
  }
}

/** Makes the folder that holds a repository's worktrees, and has git ignore it. */
async function makeParentFolder(repository: string): Promise<string> {
  const parent = join(repository, FOLDER);
  await inProjectFolder(parent, () => mkdir(parent, { recursive: true }));
  if ((await realFolder(parent)) !== parent) throw new Failure("unable", `${parent} is a link. Remove it first.`);
  try {
    await inProjectFolder(parent, () => writeFile(join(parent, ".gitignore"), "*\n", { flag: "wx" }));
  } catch (error) {
    if (codeOf(error) !== "EEXIST") throw error;
  }
  return parent;
}
