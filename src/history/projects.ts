import type { Database } from "bun:sqlite";
import { realpathSync } from "node:fs";
import { inProject, type ProjectLocation } from "../core/folders";

/** A folder that is gone, or closed to the user, stands for itself. */
export function realPath(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

/** Tells whether a session's place is in one of these projects. Either side may name its folder through a link. */
export function projectMatcher(projects: string[]): (place: ProjectLocation) => boolean {
  const folders = projects.filter((project) => project.startsWith("/")).map(realPath);
  const inFolders = new Map<string, boolean>();
  return (place) => {
    if (projects.some((project) => inProject(place, project))) return true;
    const { cwd } = place;
    if (!cwd || folders.length === 0) return false;
    if (!inFolders.has(cwd)) {
      const real = { ...place, cwd: realPath(cwd) };
      inFolders.set(
        cwd,
        folders.some((folder) => inProject(real, folder)),
      );
    }
    return inFolders.get(cwd) === true;
  };
}

/** Where an index's sessions ran. */
export function placesIn(database: Database, { excludedToo = false } = {}): ProjectLocation[] {
  return database
    .query<ProjectLocation, [number]>(
      "SELECT DISTINCT project, cwd FROM sessions WHERE cwd IS NOT NULL AND (hidden IS NULL OR ?)",
    )
    .all(Number(excludedToo));
}
