import { basename, dirname, join } from "node:path";
import { documentIfAny, namesIn, textIfAny } from "../shared/documents";
import { word } from "../shared/fields";

const markIn = (folder: string): string | undefined => textIfAny(join(folder, ".project_root")).trim() || undefined;

const hashOf = (path: string): string => new Bun.CryptoHasher("sha256").update(path).digest("hex");

/** The project of one of the folders in `tmp`. Older versions name it only by a hash, which any known path may have. */
export function projectOf(folder: string): string | undefined {
  const marked = markIn(folder);
  if (marked) return marked;
  const [name, tmp] = [basename(folder), dirname(folder)];
  const registered = Object.entries(documentIfAny(join(tmp, "../projects.json")).projects ?? {});
  const known = [
    ...registered.map(([path]) => path),
    ...Object.keys(documentIfAny(join(tmp, "../trustedFolders.json"))),
  ];
  return (
    registered.find(([, short]) => word(short) === name)?.[0] ??
    known.find((path) => hashOf(path) === name) ??
    namesIn(tmp)
      .map((other) => markIn(join(tmp, other)))
      .find((path) => path && hashOf(path) === name)
  );
}
