const LONG_PATH = /[^\s"'`]{0,300}(\/[^\s/]+\/[^\s/]+)(?=\s|$)/g;
const LONGEST_PREVIEW = 36;

/** A path as seen from the session's folder. One that leads outside it stays whole, so that this can be seen. */
export function relativePath(path: string, cwd: string | null): string {
  const isInside = cwd && path.startsWith(`${cwd}/`) && !path.split("/").includes("..");
  return isInside ? path.slice(cwd.length + 1) : path;
}

/** Shortens the paths in a one-line preview, whose end may be cut off, to their last two steps. */
export function withShortPaths(line: string, cwd: string | null): string {
  const relative = cwd ? line.replaceAll(`${cwd}/`, "") : line;
  return relative.replace(LONG_PATH, (path, end) =>
    path.length > LONGEST_PREVIEW && !path.includes("://") ? `…${end}` : path,
  );
}

export function looksLikePath(text: string): boolean {
  return /^(\/[^\n]+|[\w.~@-]+\/\S+)$/.test(text);
}
