import { describeUnpriced } from "../core/display/badges";
import { count } from "../core/text";
import { updatePriceList } from "../history/price-update";
import { usageReport } from "../history/report";
import { Client } from "./client";
import { type JsonOption, print, printJson } from "./output";
import { withHistory } from "./with-history";

export async function updatePrices({ json }: JsonOption): Promise<void> {
  const result = await withHistory(async (history) => {
    const update = await updatePriceList(history.paths.prices, process.env.BECKON_PRICES_URL);
    const { unpricedModels } = await usageReport(history, "model", {});
    return { ...update, unpricedModels };
  });
  // A daemon that is not running reads the new prices when it starts.
  await new Client().post("/usage/refresh").catch(() => {});
  if (json) return printJson(result);
  print(
    `The price list has ${count(result.models, "model")}, of which ${result.newModels.length} new. History is repriced.`,
  );
  if (result.unpricedModels.length > 0) print(describeUnpriced(result.unpricedModels, { listIsCurrent: true }));
}
