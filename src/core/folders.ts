import { folded } from "./text";

export interface ProjectLocation {
  project?: string | null;
  cwd?: string | null;
}

/** Whether `path` is `folder` or under it, byte for byte, as a permission needs. */
export function isUnder(path: string, folder: string): boolean {
  return `${path}/`.startsWith(folder.replace(/\/*$/, "/"));
}

/** `wanted` is a project's name, or a folder, which includes its subfolders and worktrees. Case does not count. */
export function inProject({ project, cwd }: ProjectLocation, wanted: string): boolean {
  const name = folded(wanted);
  const projectName = folded(project ?? "");
  const folder = folded(cwd ?? "");
  // A worktree is named after its main checkout, and so after none of the folders that it is in.
  const isWorktree =
    projectName !== "" && name.split("/").findLast(Boolean) === projectName && !folder.split("/").includes(projectName);
  return name === projectName || (folder !== "" && (isUnder(folder, name) || isWorktree));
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
