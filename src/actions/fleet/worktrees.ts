import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import type { Worktree } from "../../core/fleet";
import { inProject } from "../../core/folders";
import { oneLine } from "../../core/text";
import type { Ledger } from "../../store/ledger";
import type { Memo } from "../../store/memo";
import { Failure, messageOf } from "../../system/errors";
import { openGit } from "../../system/git";
import { realFolder } from "./projects";

/** Inside the repository, where agents already have the user's trust, and no uninstall reaches. */
const FOLDER = ".beckon-worktrees";

interface Made extends Omit<Worktree, "keptFor"> {
  ownBranch: boolean;
}

/** The git worktrees that Beckon has made. It touches no other. */
export class Worktrees {
  readonly #ledger: Ledger;
  readonly #made: Memo<Made[]>;

  constructor(ledger: Ledger, made: Memo<Made[]>) {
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
    let path = this.#existing().find((made) => made.repository === repository && made.branch === branch)?.path;
    if (!path) {
      const parent = join(repository, FOLDER);
      mkdirSync(parent, { recursive: true });
      if (realFolder(parent) !== parent) throw new Failure("unable", `${parent} is a link. Remove it first.`);
      if (!existsSync(join(parent, ".gitignore"))) writeFileSync(join(parent, ".gitignore"), "*\n", { flag: "wx" });
      path = join(parent, branch.replace(/[^\p{L}\p{N}_.]+/gu, "-"));
      while (existsSync(path)) path += "_";
      const ownBranch = (await git.try("show-ref", "--verify", ref)).outcome !== "ok";
      await git.output("worktree", "add", ...(ownBranch ? ["-b", branch, path] : [path, branch]));
      this.#made.set([
        ...this.#existing().filter((made) => made.path !== path),
        { path, repository, branch, ownBranch },
      ]);
    }
    const inside = join(path, relative(git.root, folder));
    return realFolder(inside) === inside ? inside : path;
  }

  list(): Promise<Worktree[]> {
    return Promise.all(
      this.#existing().map(async ({ ownBranch, ...made }) => ({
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
    }
    this.#made.set(this.#existing());
    return chosen;
  }

  #existing(): Made[] {
    return this.#made.get().filter(({ path }) => existsSync(join(path, ".git")));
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
