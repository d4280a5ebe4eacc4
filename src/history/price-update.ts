import { type Provider, REMOTE_DATA_JSON_URL } from "@pydantic/genai-prices";
import { oneLine } from "../core/text";
import { Failure, messageOf } from "../system/errors";
import { jsonOrNull } from "../system/json";
import { writeTextFile } from "../system/text-file";
import { checkedList } from "./price-check";
import { type KeptList, LIBRARY, loadPriceList } from "./price-list";

const LARGEST = 20_000_000;
const LIMIT_MS = 30_000;

export interface PriceUpdate {
  fetchedAt: string;
  /** How many models the fetched list has. */
  models: number;
  /** The models that Beckon did not have before, as `provider/model`. */
  newModels: string[];
}

async function download(url: URL, limitMs: number): Promise<string> {
  const signal = AbortSignal.timeout(limitMs);
  try {
    const response = await fetch(url, { signal });
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of response.body ?? []) {
      size += chunk.length;
      if (size > LARGEST) throw new Error(`it is larger than the limit of ${LARGEST / 1e6} MB`);
      chunks.push(chunk);
    }
    return new TextDecoder().decode(Buffer.concat(chunks));
  } catch (error) {
    throw signal.aborted ? new Error(`it did not arrive within ${limitMs / 1000} seconds`) : error;
  }
}

const idsIn = (providers: Provider[]): string[] =>
  providers.flatMap((provider) => provider.models.map(({ id }) => `${provider.id}/${id}`));

/** Fetches the library's current list, and keeps it at `path` if it is sound. */
export async function updatePriceList(path: string, address?: string, limitMs = LIMIT_MS): Promise<PriceUpdate> {
  const url = URL.parse(address || REMOTE_DATA_JSON_URL);
  if (!url || !/^https?:$/.test(url.protocol))
    throw new Failure("bad_request", "BECKON_PRICES_URL is not an http or https address.");
  let providers: Provider[];
  try {
    const data = jsonOrNull(await download(url, limitMs));
    if (data === null) throw new Error("it is not JSON");
    providers = checkedList(data);
  } catch (error) {
    const reason = oneLine(messageOf(error), 300).replace(/[.?]$/, "");
    throw new Failure(
      "bad_prices",
      `No price list could be taken from ${url.host}: ${reason}. The prices stay as they were. Try again later, or give yours under "prices" in the settings.`,
    );
  }
  const known = new Set(idsIn((await loadPriceList(path)).providers));
  const kept: KeptList = { library: LIBRARY, fetchedAt: new Date().toISOString(), providers };
  writeTextFile(path, { text: JSON.stringify(kept), encoding: "utf-8" });
  const ids = idsIn(providers);
  return { fetchedAt: kept.fetchedAt, models: ids.length, newModels: ids.filter((id) => !known.has(id)) };
}
