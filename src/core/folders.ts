/** Whether `path` is `folder` or under it, byte for byte, as a permission needs. */
export function isUnder(path: string, folder: string): boolean {
  return `${path}/`.startsWith(folder.replace(/\/?$/, "/"));
}

/** `wanted` is a project's name, or a folder with all under it. A keyboard and a Mac's disk spell accents differently. */
export function inProject({ project, cwd }: { project?: string; cwd?: string }, wanted: string): boolean {
  const name = wanted.normalize();
  return name === project?.normalize() || (cwd ? isUnder(cwd.normalize(), name) : false);
}
