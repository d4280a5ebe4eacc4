import { existsSync, lstatSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { isUnder } from "../core/folders";
import type { SessionDiff } from "../core/model/history";
import { Failure, unlessMissing } from "../system/errors";
import { type Git, openGit } from "../system/git";
import { isInDataFolder, type ProjectScope, scopeOf } from "../system/scope";
import type { SessionRow } from "./past";
import { realPath } from "./projects";

const MOST_CHARACTERS = 2_000_000;
const MOST_NEW_FILES = 200;
const PLAIN = [
  "--no-color",
  "--no-ext-diff",
  "--no-relative",
  "--no-textconv",
  "--ignore-submodules=all",
  "--src-prefix=a/",
  "--dst-prefix=b/",
];

/** All that has changed in a session's project since it began, committed or not. Git cannot say by whom. */
export async function diffOfPast({ key, cwd, project, started_at }: SessionRow): Promise<SessionDiff> {
  if (!cwd || !existsSync(cwd)) throw new Failure("not_found", "That session's folder no longer exists.");
  const scope = await scopeOf(cwd);
  const git = await openGit(cwd);
  await requireOwn(git, scope, cwd, project);
  const paths = pathsIn(git, scope);
  // Commits are dated to the second, and one from the session's first second is taken to be before it.
  const before = await git.try(
    "rev-list",
    "-1",
    "--first-parent",
    `--before=${new Date(started_at ?? 0).toISOString()}`,
    "HEAD",
  );
  const base = before.stdout.trim() || (await git.output("hash-object", "-t", "tree", "/dev/null")).trim();
  const patches = [await git.output("diff", ...PLAIN, base, "--", ...paths)];
  // In the home, whatever is not tracked is no part of the repository, but every other file of the user's.
  const listed = scope.holdsHome
    ? ""
    : await git.output("ls-files", "-z", "--others", "--exclude-standard", "--", ...paths);
  const untracked = listed.split("\0").filter((path) => path && !leadsElsewhere(join(git.root, path)));
  for (const path of untracked.slice(0, MOST_NEW_FILES))
    patches.push((await git.try("diff", ...PLAIN, "--no-index", "--", "/dev/null", path)).stdout);

  const whole = patches.join("");
  const files = whole
    .slice(0, MOST_CHARACTERS)
    .split(/^(?=diff --git )/m)
    .filter(Boolean)
    .map((diff) => ({ path: /^diff --git .* "?b\/(.*?)"?$/m.exec(diff)?.[1] ?? "", diff }));
  return { session: key, base, files, truncated: whole.length > MOST_CHARACTERS || untracked.length > MOST_NEW_FILES };
}

/** A link, a `.git` file or a repository's settings can each lead git to files that are not the session's. */
async function requireOwn(git: Git, scope: ProjectScope, cwd: string, project: string): Promise<void> {
  const gitFolder = realPath((await git.output("rev-parse", "--absolute-git-dir")).replace(/\n$/, ""));
  const worktree = unlessMissing(() => readFileSync(join(gitFolder, "gitdir"), "utf8").trim());
  let checkout: string | null = null;
  if (worktree) checkout = dirname(resolve(gitFolder, worktree));
  else if (basename(gitFolder) === ".git") checkout = dirname(gitFolder);
  const isBorrowed = checkout && realPath(checkout) !== git.root;
  const hasMoved = !isUnder(cwd, scope.folder) && ![project, ...cwd.split("/")].includes(basename(scope.folder));
  if (isBorrowed || hasMoved || !isUnder(realPath(cwd), git.root) || isInDataFolder(scope, scope.folder))
    throw new Failure("forbidden", "That session's folder leads outside its own project, so no changes are shown.");
}

function pathsIn({ root }: Git, { folder, dataFolder }: ProjectScope): string[] {
  const own = isUnder(folder, root) ? relative(root, folder) : "";
  const data = isUnder(dataFolder, root) ? [`:(exclude,literal,icase)${relative(root, dataFolder)}`] : [];
  return [`:(literal)${own || "."}`, ...data];
}

/** Git would look inside a folder that a link leads to, and a hard link may be any file of the user's. */
function leadsElsewhere(path: string): boolean {
  try {
    return lstatSync(path).nlink > 1 || statSync(path).isDirectory();
  } catch {
    return false;
  }
}
