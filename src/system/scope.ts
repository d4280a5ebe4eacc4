// Which files Beckon may show of a session. Whatever it shows, a paired device can read.
import { access, realpath } from "node:fs/promises";
import { dirname, join } from "node:path";
import { isUnder } from "../core/folders";
import { folded } from "../core/text";
import { pathsFor, userHome } from "./paths";

/** Every path in a scope has its links resolved. */
export interface ProjectScope {
  /** The checkout around the session's folder, or else that folder. */
  folder: string;
  /** `folder` is the user's home or above it, and so is no project. */
  holdsHome: boolean;
  dataFolder: string;
}

export async function scopeOf(cwd: string): Promise<ProjectScope> {
  const resolved = (path: string): Promise<string> => realpath(path).catch(() => path);
  const start = await realpath(cwd);
  const home = await resolved(userHome(process.env));
  const dataFolder = await resolved(pathsFor().home);
  // A repository of dotfiles makes the home a checkout, but not every folder in it one project.
  for (let folder = start; !isUnder(home, folder); folder = dirname(folder)) {
    const isCheckout = await access(join(folder, ".git")).then(
      () => true,
      () => false,
    );
    if (isCheckout) return { folder, holdsHome: false, dataFolder };
  }
  return { folder: start, holdsHome: isUnder(home, start), dataFolder };
}

/** A Mac's disk ignores letter case, so this does too. */
export function isInDataFolder({ dataFolder }: ProjectScope, path: string): boolean {
  return isUnder(folded(path), folded(dataFolder));
}

export function mayShow(scope: ProjectScope, realPath: string): boolean {
  return !scope.holdsHome && isUnder(realPath, scope.folder) && !isInDataFolder(scope, realPath);
}
