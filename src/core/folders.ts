import { folded } from "./text";

export interface ProjectLocation {
  project?: string | null;
  cwd?: string | null;
}

/** Whether `path` is `folder` or under it, byte for byte, as a permission needs. */
export function isUnder(path: string, folder: string): boolean {
  return `${path}/`.startsWith(folder.replace(/\/*$/, "/"));
}

/** `wanted` is a project's name, or a folder with all under it and its worktrees, in any letter case. */
export function inProject({ project, cwd }: ProjectLocation, wanted: string): boolean {
  const name = folded(wanted);
  const [own, folder] = [folded(project ?? ""), folded(cwd ?? "")];
  // A worktree is named after its main checkout, and so after none of the folders that it is in.
  const isWorktree = own !== "" && name.split("/").findLast(Boolean) === own && !folder.split("/").includes(own);
  return name === own || (folder !== "" && (isUnder(folder, name) || isWorktree));
}

/** `path` as seen from `cwd`, with no `.` or `..` left in it. */
export function resolvePath(path: string, cwd: string | null | undefined): string {
  const steps: string[] = [];
  for (const step of (path.startsWith("/") || !cwd ? path : `${cwd}/${path}`).split("/")) {
    if (step === ".." && steps.length > 1) steps.pop();
    else if (step !== "." && (step !== "" || steps.length === 0)) steps.push(step);
  }
  return steps.join("/");
}
