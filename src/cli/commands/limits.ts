import { describeLimit } from "../../core/display/badges";
import { newestLimits, type PlanLimit } from "../../core/model/usage";
import { Client } from "../client";
import { type JsonOption, print, printJson } from "../output";
import { withHistory } from "../with-history";

export async function run(options: JsonOption): Promise<void> {
  const stored = await withHistory(async (history) => (await history.usage()).limits.get());
  const live = await new Client().get<{ limits: PlanLimit[] }>("/limits").catch(() => null);
  const limits = newestLimits([...stored, ...(live?.limits ?? [])]);
  if (options.json) printJson({ limits });
  else
    print(
      limits.map((limit) => describeLimit(limit, Date.now())).join("\n") ||
        "No agent has reported a limit. See `beckon setup --status-line`.",
    );
}
