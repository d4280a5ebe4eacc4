// Which files Beckon may show of a session. Whatever it shows, a paired device can read.
import { access, realpath } from "node:fs/promises";
import { dirname, join } from "node:path";
import { isUnder } from "../core/folders";
import { folded } from "../core/text";
import { pathsFor, userHome } from "./paths";

/** Every path in it has its links resolved. */
export interface ProjectScope {
  /** The checkout around the session's folder, or else that folder. */
  folder: string;
  /** It is the home or above, and so no project. */
  holdsHome: boolean;
  dataFolder: string;
}

export async function scopeOf(cwd: string): Promise<ProjectScope> {
  const resolved = (path: string): Promise<string> => realpath(path).catch(() => path);
  const [start, home, dataFolder] = [
    await realpath(cwd),
    await resolved(userHome(process.env)),
    await resolved(pathsFor().home),
  ];
  // A repository of dotfiles makes the home a checkout, but not every folder in it one project.
  for (let folder = start; !isUnder(home, folder); folder = dirname(folder)) {
    if (
      await access(join(folder, ".git")).then(
        () => true,
        () => false,
      )
    )
      return { folder, holdsHome: false, dataFolder };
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
