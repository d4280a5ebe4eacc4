import { basename, dirname, join } from "node:path";
import { documentIfAny, namesIn, textIfAny } from "../shared/documents";
import { word } from "../shared/fields";

const markIn = (folder: string): string | undefined => textIfAny(join(folder, ".project_root")).trim() || undefined;

const hashOf = (path: string): string => new Bun.CryptoHasher("sha256").update(path).digest("hex");

/**
 * Returns the path of the project that a folder in `tmp` belongs to. Older versions name the folder only by a hash of
 * that path, so every known path is tried.
 */
export function projectOf(folder: string): string | undefined {
  const marked = markIn(folder);
  if (marked) return marked;
  const name = basename(folder);
  const tmp = dirname(folder);
  const registered = Object.entries(documentIfAny(join(tmp, "../projects.json")).projects ?? {});
  const known = [
    ...registered.map(([path]) => path),
    ...Object.keys(documentIfAny(join(tmp, "../trustedFolders.json"))),
  ];
  const byShortName = registered.find(([, short]) => word(short) === name);
  if (byShortName) {
    const [path] = byShortName;
    return path;
  }
  const hasThisHash = (path: string | undefined): boolean => path !== undefined && hashOf(path) === name;
  return (
    known.find(hasThisHash) ??
    namesIn(tmp)
      .map((other) => markIn(join(tmp, other)))
      .find(hasThisHash)
  );
}
