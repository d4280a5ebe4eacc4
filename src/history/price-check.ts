import { calcPrice, type MatchLogic, type Provider } from "@pydantic/genai-prices";
import * as v from "valibot";
import { messageOf } from "../system/errors";

function compiles(pattern: string): boolean {
  try {
    return Boolean(new RegExp(pattern));
  } catch {
    return false;
  }
}

const Match: v.GenericSchema<unknown, MatchLogic> = v.lazy(() =>
  v.union(
    [
      v.object({ equals: v.string() }),
      v.object({ or: v.array(Match) }),
      v.object({ and: v.array(Match) }),
      v.object({ starts_with: v.string() }),
      v.object({ ends_with: v.string() }),
      v.object({ contains: v.string() }),
      v.object({ regex: v.pipe(v.string(), v.check(compiles, "is not a pattern")) }),
    ],
    "is not a rule for names",
  ),
);

const Amount = v.pipe(v.number(), v.finite(), v.minValue(0));
const Tier = v.object({ start: v.pipe(Amount, v.safeInteger()), price: Amount });
const Rate = v.optional(v.union([Amount, v.object({ base: Amount, tiers: v.array(Tier) })]));

/** Other rates are left out: Beckon has no use for them, and the library prints a warning for each that is new to it. */
const Prices = v.object({
  input_mtok: Rate,
  output_mtok: Rate,
  cache_read_mtok: Rate,
  cache_write_mtok: Rate,
  cache_write_1h_mtok: Rate,
  web_searches_kcount: Rate,
});
const Dated = v.object({ constraint: v.optional(v.unknown()), prices: Prices });

const Model = v.object({
  id: v.string(),
  match: Match,
  prices: v.lazy((prices) => (Array.isArray(prices) ? v.pipe(v.array(Dated), v.nonEmpty()) : Prices)),
  price_variants: v.optional(v.array(v.object({ ...Dated.entries, when: v.record(v.string(), v.string()) }))),
});

const List = v.array(
  v.object({
    id: v.string(),
    name: v.optional(v.string(), ""),
    api_pattern: v.optional(v.string(), ""),
    model_match: v.optional(Match),
    models: v.array(Model),
  }),
);

/**
 * Returns the part of a price list that Beckon uses. Throws, with the reason, unless the library can price every model.
 */
export function checkedList(data: unknown): Provider[] {
  if (!Array.isArray(data)) throw new Error("it is not a list of providers");
  const result = v.safeParse(List, data, { abortEarly: true });
  if (!result.success) throw new Error(`at ${v.getDotPath(result.issues[0])}: ${result.issues[0].message}`);
  const providers = result.output as Provider[];
  let priced = 0;
  for (const provider of providers) {
    for (const model of provider.models) {
      try {
        const alone = { ...provider, models: [{ ...model, match: { equals: "it" } }] };
        const usage = { input_tokens: 1, output_tokens: 1 };
        if (calcPrice(usage, "it", { provider: alone })?.total_price) priced += 1;
      } catch (error) {
        throw new Error(`${model.id} cannot be priced: ${messageOf(error)}`);
      }
    }
  }
  if (priced === 0) throw new Error("it has no prices");
  return providers;
}
