import { readFileSync, statSync } from "node:fs";
import type { Provider } from "@pydantic/genai-prices";
import { dependencies } from "../../package.json";
import { messageOf, unlessMissing } from "../system/errors";
import { tilde } from "../system/paths";

export const LIBRARY = dependencies["@pydantic/genai-prices"];

/** What `usage --update-prices` keeps. */
export interface KeptList {
  /** The version of the bundled list when this one was fetched. */
  library: string;
  fetchedAt: string;
  providers: unknown;
}

export interface PriceList {
  providers: Provider[];
  /** Why the list that was fetched could not be used, if it could not. */
  problem: string | null;
}

/** Returns a value that changes whenever the prices may have. It does not read the list, which is slow to load. */
export function priceListVersion(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats ? `${LIBRARY} ${stats.ino} ${stats.size} ${stats.mtimeMs}` : LIBRARY;
}

/** Every model of both lists. Where both have one, `newer` gives its price. */
function joined(newer: Provider[], older: Provider[]): Provider[] {
  return Array.from(Map.groupBy([...newer, ...older], ({ id }) => id).values(), (same) => {
    const byId = Map.groupBy(
      same.flatMap(({ models }) => models),
      ({ id }) => id,
    );
    const makes = same.flatMap(({ model_match }) => model_match ?? []);
    return {
      ...(same[0] as Provider),
      model_match: { or: makes },
      models: [...byId.values()].flatMap((versions) => versions.slice(0, 1)),
    };
  });
}

/** The bundled list, with the one that is kept at `path`. */
export async function loadPriceList(path: string): Promise<PriceList> {
  const bundled = (await (await import("@pydantic/genai-prices")).waitForUpdate()) ?? [];
  try {
    const text = unlessMissing(() => readFileSync(path, "utf8"));
    if (text === null) return { providers: bundled, problem: null };
    const { library, providers }: KeptList = JSON.parse(text);
    const kept = (await import("./price-check")).checkedList(providers);
    // A list that an earlier build fetched only fills the gaps in this build's.
    return { providers: library === LIBRARY ? joined(kept, bundled) : joined(bundled, kept), problem: null };
  } catch (error) {
    const problem = `${tilde(path)} cannot be used (${messageOf(error)}), so the built-in prices apply. Run \`beckon usage --update-prices\`.`;
    return { providers: bundled, problem };
  }
}
