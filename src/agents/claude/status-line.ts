import type { PlanLimit } from "../../core/model/usage";
import type { Details } from "../../core/state/signal";
import { count, loose } from "../shared/fields";

const WINDOWS = { five_hour: 300, seven_day: 10_080 };

/** Reads context use and plan limits, which Claude Code gives only to its status line. */
export function statusLineDetails(payload: unknown, at: number): Details {
  const { context_window: context, rate_limits: limits } = loose(payload);
  const percent: unknown = context?.used_percentage;
  const window = count(context?.context_window_size);
  const planLimits = Object.entries(WINDOWS).flatMap(([name, minutes]): PlanLimit[] => {
    const usedPercent: unknown = limits?.[name]?.used_percentage;
    const resets = count(limits?.[name]?.resets_at);
    if (typeof usedPercent !== "number") return [];
    const resetsAt = resets ? new Date(resets * 1000).toISOString() : null;
    return [{ agent: "claude", id: "claude", minutes, usedPercent, resetsAt, readAt: new Date(at).toISOString() }];
  });
  const known = typeof percent === "number" && window > 0;
  return {
    reportedContext: known ? { tokens: Math.round((percent * window) / 100), window, percent } : null,
    planLimits: planLimits.length > 0 ? planLimits : undefined,
  };
}
