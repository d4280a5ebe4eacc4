import type { ModelInfo, ModelPrice, PriceContext } from "@pydantic/genai-prices";
import { type Counts, FAST_MODE, tokensOf } from "../core/model/usage";
import type { PriceOverride } from "../system/config";
import { behindFastName, familyOf, plainName } from "./model-names";
import { loadPriceList } from "./price-list";
import { entryFor } from "./price-lookup";

/** Dollars for a million tokens, and above which size of input other prices apply. */
type Rate = number | { base: number; tiers: { start: number; price: number }[] };
type Rates = Record<keyof Counts, Rate> & { search?: Rate };

const DAY_MS = 86_400_000;
const FAST_TIERS = [FAST_MODE, "service_tier=priority", "service_tier=fast"];

export interface Pricer {
  /** Returns the cost at the usual tier and the rates of that date. Returns null, not 0, for a model with no price. */
  cost(model: string, at: number, counts: Counts): number | null;
  /** Returns what a tier multiplies the cost by, or null if that is not known. */
  factor(model: string, at: number, counts: Counts, tier: string): number | null;
  /** The charge for one web search. */
  search(model: string, at: number): number;
  /** Why the list that was fetched could not be used, if it could not. */
  problem: string | null;
}

function ratesOf(prices: ModelPrice): Rates | null {
  const {
    input_mtok: input,
    output_mtok: output,
    cache_read_mtok: read,
    cache_write_mtok: write,
    cache_write_1h_mtok: hour,
  } = prices;
  if (input === undefined || output === undefined) return null;
  return {
    input,
    output,
    cacheRead: read ?? input,
    cacheWrite: write ?? input,
    cacheWriteHour: hour ?? write ?? input,
    search: prices.web_searches_kcount,
  };
}

function ownRates({
  input,
  output,
  cacheRead = input,
  cacheWrite = input,
  cacheWriteHour = cacheWrite,
}: PriceOverride): Rates | null {
  if (input === undefined || output === undefined) return null;
  return { input, output, cacheRead, cacheWrite, cacheWriteHour } as Rates;
}

/** Past the threshold of long context, all of a call's tokens pay the higher rate. */
function costAt(rates: Rates, counts: Counts): number {
  const size = tokensOf(counts) - counts.output;
  const price = (rate: Rate): number =>
    typeof rate === "number" ? rate : (rate.tiers.findLast(({ start }) => size > start)?.price ?? rate.base);
  const { input, cacheRead, cacheWrite, cacheWriteHour, output } = counts;
  const cached =
    cacheRead * price(rates.cacheRead) +
    cacheWrite * price(rates.cacheWrite) +
    cacheWriteHour * price(rates.cacheWriteHour);
  return (input * price(rates.input) + cached + output * price(rates.output)) / 1e6;
}

/**
 * Returns how the list names a tier of this model and from when it applies, or null if the list has no rates for it.
 */
function variantOf(entry: ModelInfo, tier: string): { context: PriceContext; from: number } | null {
  const [field = "", value = ""] = tier === "service_tier=batch" ? ["processing", "batch"] : tier.split("=");
  const starts = (entry.price_variants ?? [])
    .filter(({ when }) => Bun.deepEquals(when, { [field]: value }))
    .map(({ constraint }) => (constraint && "start_date" in constraint ? Date.parse(constraint.start_date) : 0));
  return starts.length > 0 ? { context: { [field]: value }, from: Math.min(...starts) } : null;
}

/** Returns the length of the periods within which a model's listed rates do not change. */
function ratePeriodOf(entry: ModelInfo | undefined): number {
  const prices = entry?.prices;
  if (!Array.isArray(prices)) return Infinity;
  const byTimeOfDay = prices.some(({ constraint }) => constraint && "start_time" in constraint);
  return byTimeOfDay ? DAY_MS / 96 : DAY_MS;
}

/** What has been looked up about one model's name. */
interface KnownModel {
  plain: string;
  entry: ModelInfo | undefined;
  own: PriceOverride;
  /** The rates are the same throughout each period of this length. */
  period: number;
  rates: Map<number, Rates | null>;
  tiers: Map<string, [usual: Rates | null, special: Rates | null]>;
  /** The model whose fast mode this name stands for, if it does. */
  usual: string | null;
}

/** `kept` is the path of the list that `usage --update-prices` keeps. */
export async function loadPricer(overrides: Record<string, PriceOverride>, kept: string): Promise<Pricer> {
  const { calcPrice } = await import("@pydantic/genai-prices");
  const { providers, problem } = await loadPriceList(kept);
  const anyCase = new Map(Object.entries(overrides).map(([name, own]) => [name.toLowerCase(), own]));
  const known = new Map<string, KnownModel>();

  function listed(entry: ModelInfo | undefined, at: number, priceContext?: PriceContext): Rates | null {
    if (!entry) return null;
    const provider = { id: "", name: "", api_pattern: "", models: [{ ...entry, match: { equals: "it" } }] };
    try {
      return ratesOf(calcPrice({}, "it", { provider, timestamp: new Date(at), priceContext })?.model_price ?? {});
    } catch {
      // A fetched list can hold rates for another date or tier that do not fit together. They are no price.
      return null;
    }
  }

  function about(model: string): KnownModel {
    let found = known.get(model);
    if (found) return found;
    const own = (Object.hasOwn(overrides, model) ? overrides[model] : anyCase.get(model.toLowerCase())) ?? {};
    const entry = entryFor(providers, model);
    const period = ratePeriodOf(entry);
    const usual = entry || ownRates(own) ? null : behindFastName(model);
    found = { plain: plainName(model), entry, own, period, rates: new Map(), tiers: new Map(), usual };
    known.set(model, found);
    return found;
  }

  function ratesFor({ entry, own, period, rates }: KnownModel, at: number): Rates | null {
    const place = Math.floor(at / period);
    if (!rates.has(place)) rates.set(place, ownRates(own) ?? listed(entry, at));
    return rates.get(place) ?? null;
  }

  function listedFactor({ entry, tiers }: KnownModel, at: number, counts: Counts, tier: string): number | null {
    const key = `${tier} ${Math.floor(at / DAY_MS)}`;
    if (!tiers.has(key)) {
      const variant = entry && variantOf(entry, tier);
      // The list's tiers begin on the day when it first checked them. Before that, the same proportion applies.
      const when = Math.max(at, variant?.from ?? 0);
      tiers.set(key, variant ? [listed(entry, when), listed(entry, when, variant.context)] : [null, null]);
    }
    const [usual, special] = tiers.get(key) ?? [];
    return usual && special ? costAt(special, counts) / (costAt(usual, counts) || 1) : null;
  }

  function factor(model: string, at: number, counts: Counts, tier: string): number | null {
    const found = about(model);
    if (tier === FAST_MODE && behindFastName(model)) return 1;
    if (FAST_TIERS.includes(tier) && found.own.fast !== undefined) return found.own.fast;
    return listedFactor(found, at, counts, tier) ?? familyOf(found.plain)?.factor?.(found.plain, tier) ?? null;
  }

  function cost(model: string, at: number, counts: Counts): number | null {
    const found = about(model);
    if (found.usual) {
      const usual = cost(found.usual, at, counts);
      const times = factor(found.usual, at, counts, FAST_MODE);
      return usual === null || times === null ? null : usual * times;
    }
    const rates = ratesFor(found, at);
    return rates && costAt(rates, counts);
  }

  function search(model: string, at: number): number {
    const found = about(model);
    const rate = ratesFor(found, at)?.search;
    return (typeof rate === "number" ? rate : (familyOf(found.plain)?.searches ?? 0)) / 1000;
  }

  return { cost, factor, search, problem };
}
