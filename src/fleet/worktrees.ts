import { mkdir, writeFile } from "node:fs/promises";
import { join, relative } from "node:path";
import { inProject } from "../core/folders";
import type { Worktree } from "../core/model/fleet";
import { oneLine } from "../core/text";
import type { Ledger } from "../store/ledger";
import type { StoredValue } from "../store/stored-value";
import { codeOf, Failure, messageOf } from "../system/errors";
import { openGit } from "../system/git";
import { inProjectFolder, pathExists, realFolder } from "../system/project-folders";

/** Inside the repository, where agents already have the user's trust, and no uninstall reaches. */
const FOLDER = ".beckon-worktrees";

interface Made extends Omit<Worktree, "keptFor"> {
  ownBranch: boolean;
}

/** The git worktrees that Beckon has made. It touches no other. */
export class Worktrees {
  readonly #ledger: Ledger;
  readonly #made: StoredValue<Made[]>;

  constructor(ledger: Ledger, made: StoredValue<Made[]>) {
    this.#ledger = ledger;
    this.#made = made;
  }

  /** Checks out `branch`, made from the current commit if it is new, and gives the place of `folder` in it. */
  async make(folder: string, branch: string): Promise<string> {
    const git = await openGit(folder);
    const ref = `refs/heads/${branch}`;
    if (/^(-|@$|HEAD$)/.test(branch) || (await git.try("check-ref-format", ref)).outcome !== "ok")
      throw new Failure("bad_request", `Git does not allow "${oneLine(branch, 80)}" as a branch's name.`);
    const repository =
      /^worktree ([^\0]+)/.exec(await git.output("worktree", "list", "--porcelain", "-z"))?.[1] ?? git.root;
    let path = (await this.#existing()).find((made) => made.repository === repository && made.branch === branch)?.path;
    if (!path) {
      const parent = join(repository, FOLDER);
      await inProjectFolder(parent, () => mkdir(parent, { recursive: true }));
      if ((await realFolder(parent)) !== parent) throw new Failure("unable", `${parent} is a link. Remove it first.`);
      await inProjectFolder(parent, () => writeFile(join(parent, ".gitignore"), "*\n", { flag: "wx" })).catch(
        (error) => {
          if (codeOf(error) !== "EEXIST") throw error;
        },
      );
      path = join(parent, branch.replace(/[^\p{L}\p{N}_.]+/gu, "-"));
      while (await pathExists(path)) path += "_";
      const ownBranch = (await git.try("show-ref", "--verify", ref)).outcome !== "ok";
      await git.output("worktree", "add", ...(ownBranch ? ["-b", branch, path] : [path, branch]));
      this.#made.set([
        ...this.#made.get().filter((made) => made.path !== path),
        { path, repository, branch, ownBranch },
      ]);
    }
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

  /** Removes each from which nothing would be lost, or only the one on `branch`. */
  async clean(branch?: string): Promise<Worktree[]> {
    const chosen = (await this.list()).filter((worktree) => (branch ?? worktree.branch) === worktree.branch);
    if (branch !== undefined && chosen.length === 0)
      throw new Failure("not_found", "Beckon has made no worktree on that branch.");
    for (const worktree of chosen.filter(({ keptFor }) => keptFor === null)) {
      const git = await openGit(worktree.repository);
      const own = this.#made.get().find(({ path }) => path === worktree.path)?.ownBranch;
      // Neither is forced, so git checks again.
      const { outcome, stderr } = await git.try("worktree", "remove", worktree.path);
      Object.assign(worktree, outcome === "ok" ? { removed: true } : { keptFor: stderr });
      if (worktree.removed && own) await git.try("branch", "-d", "--", worktree.branch);
      if (worktree.removed) this.#made.set(this.#made.get().filter(({ path }) => path !== worktree.path));
    }
    return chosen;
  }

  async #existing(): Promise<Made[]> {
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
