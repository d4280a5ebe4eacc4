import { lstatSync } from "node:fs";
import { resolve } from "node:path";
import { realPath } from "../history/projects";
import { withHome } from "../system/paths";

/**
 * Reads a `--project` value, which is a project's name or a folder. A folder is returned as its real path. A bare word
 * is a name, unless it is a symlink in the working folder.
 */
export function nameOrFolder(project: string): string {
  const path = withHome(project);
  const looksLikePath = /\/|^\.\.?$/.test(path);
  return looksLikePath || isSymlink(path) ? realPath(resolve(path)) : project;
}

function isSymlink(name: string): boolean {
  // `lstat` throws on a name that is too long to be a file's.
  return name.length < 256 && (lstatSync(name, { throwIfNoEntry: false })?.isSymbolicLink() ?? false);
}
