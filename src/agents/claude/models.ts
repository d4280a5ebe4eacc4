import { FAST_MODE } from "../../core/model/usage";
import type { ModelFamily } from "../history-source";

/** These suffixes do not change a Claude model's price. Other makers' `-thinking` models have prices of their own. */
const MODES = /(-v\d|-1m|-\d{8}|[-:]thinking|:beta|-(low|medium|high|xhigh))+$/;

const FAST_FACTORS: [model: RegExp, factor: number][] = [
  [/^claude-opus-4-[67]$/, 6],
  [/^claude-opus-(4-8|5|5-5)$/, 2],
];
const US_ONLY_FACTOR = 1.1;

export const family: ModelFamily = {
  prefix: "claude-",
  plain: (name) => name.replace(MODES, "").replace(/^claude-(\d(?:-\d)?)-([a-z]+)/, "claude-$2-$1"),
  factor(name, tier) {
    if (tier === FAST_MODE) {
      const [, factor] = FAST_FACTORS.find(([model]) => model.test(name)) ?? [];
      return factor;
    }
    return tier === "inference_geo=us" ? US_ONLY_FACTOR : undefined;
  },
  searches: 10,
};
