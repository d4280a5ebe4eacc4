import { type Counts, NO_TOKENS, tokensOf } from "../../core/model/usage";
import type { UsageFindings } from "../history-source";
import { count, type Loose, loose, moment, UNKNOWN_MODEL, word } from "../shared/fields";

/** One run of the program, from its start or resume to its exit. */
interface Run {
  since: number;
  /** The run's model calls have usage records of their own. */
  itemised: boolean;
  replies: number;
  /** The output tokens that the run's replies report. */
  output: number;
  lastCall: string | null;
  compactedAt: number | null;
}

export interface UsageState {
  /** Each model's totals at the last exit. */
  totals: Record<string, Counts & { calls: number }>;
  model: string;
  run: Run;
}

const runFrom = (since: number): Run => ({
  since,
  itemised: false,
  replies: 0,
  output: 0,
  lastCall: null,
  compactedAt: null,
});

export const newState = (): UsageState => ({ totals: {}, model: UNKNOWN_MODEL, run: runFrom(0) });

/** The shorter names are those of older versions' compactions. */
export function countsOf(usage: Loose | undefined): Counts {
  const cacheRead = count(usage?.cacheReadTokens ?? usage?.cachedInput);
  const cacheWrite = count(usage?.cacheWriteTokens);
  const input = Math.max(0, count(usage?.inputTokens ?? usage?.input) - cacheRead - cacheWrite);
  return { input, cacheRead, cacheWrite, cacheWriteHour: 0, output: count(usage?.outputTokens ?? usage?.output) };
}

export function readEvent(record: unknown, found: UsageFindings, state: UsageState): void {
  const { type, id, data: given, timestamp, agentId } = loose(record);
  const key = word(id);
  const at = moment(timestamp);
  const data = loose(given);
  const { run } = state;
  if (!at && (data.usage || data.modelMetrics)) found.undated();
  if (!at) return;
  if (!agentId) state.model = word(data.newModel) ?? word(data.selectedModel) ?? word(data.model) ?? state.model;
  if (word(type) === "assistant.message") found.replied(at);
  if (!key) return;
  switch (word(type)) {
    case "session.resume":
      state.run = runFrom(at);
      return;
    case "session.usage_record": {
      const counts = countsOf(data.usage);
      run.itemised = true;
      const more = tokensOf(counts) === 0 ? ({ kind: "blank" } as const) : undefined;
      found.spent({ key, at, model: word(data.usage?.model) ?? UNKNOWN_MODEL, more, ...counts });
      const all = count(data.usage?.inputTokens);
      const window = count(data.usage?.maxPromptTokens);
      if (!agentId && all) found.context(at, all, window || undefined, window ? (100 * all) / window : undefined);
      return;
    }
    case "assistant.message": {
      // The reply to one model call can come in several messages.
      const call = word(data.apiCallId) ?? key;
      if (run.itemised || call === run.lastCall) return;
      const output = count(data.outputTokens);
      run.replies += 1;
      run.output += output;
      run.lastCall = call;
      found.spent({ key, at, model: word(data.model) ?? state.model, more: { kind: "stub" }, ...NO_TOKENS, output });
      return;
    }
    case "session.compaction_complete": {
      // A compaction has no usage record, and the totals at the exit leave it out.
      const usage = data.compactionTokensUsed;
      found.spent({ key, at, model: word(usage?.model) ?? state.model, ...countsOf(usage) });
      if (!data.success || agentId) return;
      run.compactedAt = at;
      found.context(at, null);
      return;
    }
    case "session.shutdown":
      readExit(key, at, loose(data.modelMetrics), found, state);
  }
}

const KINDS = ["input", "cacheRead", "cacheWrite", "output"] as const;

/** Before there were usage records, tokens were given only at the exit. Some versions' totals carry over a resume. */
function readExit(key: string, at: number, metrics: Loose, found: UsageFindings, state: UsageState): void {
  const { totals, run } = state;
  const latest = Object.entries(metrics).map(([model, figures]) => {
    const total = { ...countsOf(figures?.usage), calls: count(figures?.requests?.count) };
    const added = { ...total };
    for (const kind of [...KINDS, "calls"] as const) added[kind] -= totals[model]?.[kind] ?? 0;
    return { model, total, added };
  });
  state.totals = { ...totals, ...Object.fromEntries(latest.map(({ model, total }) => [model, total])) };
  state.run = runFrom(at + 1);
  if (run.itemised) return;

  const outputOf = (part: "total" | "added"): number => latest.reduce((sum, entry) => sum + entry[part].output, 0);
  const restarted =
    run.output > 0 && Math.abs(outputOf("total") - run.output) < Math.abs(outputOf("added") - run.output);
  // Some versions also start again at a compaction.
  const since = outputOf("total") < run.output ? (run.compactedAt ?? run.since) : run.since;
  for (const { model, total, added } of latest) {
    const { calls, ...counts } = restarted || KINDS.some((kind) => added[kind] < 0) ? total : added;
    const more = { kind: "sum", since, calls: calls > 0 ? calls : Math.max(1, run.replies) } as const;
    if (tokensOf(counts) > 0) found.spent({ key: `${key} ${model}`, at, model, approximate: true, more, ...counts });
  }
}
