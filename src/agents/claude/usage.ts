import { type Counts, DECLINED, NO_TOKENS, tokensOf } from "../../core/model/usage";
import type { Particulars, Span, UsageFindings, UsageRecord } from "../history-source";
import { count, itemsOf, type Loose, loose, moment, UNKNOWN_MODEL, word } from "../shared/fields";
import { tierOf } from "../shared/tiers";
import { needsUserRows, noteUserRow, type Reply, replyOf } from "./replies";

export interface UsageState {
  /** The latest reply of the file's own conversation, and of those that it only relays. */
  own: Reply | null;
  relayed: Reply | null;
  /** The calls to WebSearch that have no result yet, and the model that made them. */
  searching: { calls: string[]; model: string } | null;
}

/** The files of a side question and of a compaction open with a copy of the conversation. */
const COPYING = /\/agent-(aside|acompact)[^/]*$/;

export function wantsNext({ own, searching }: UsageState): boolean {
  return searching !== null || needsUserRows(own);
}

function countsOf(usage: Loose): Counts {
  const hour = count(usage.cache_creation?.ephemeral_1h_input_tokens);
  const written =
    count(usage.cache_creation_input_tokens) || hour + count(usage.cache_creation?.ephemeral_5m_input_tokens);
  const cacheWriteHour = Math.min(hour, written);
  return {
    input: count(usage.input_tokens),
    cacheRead: count(usage.cache_read_input_tokens),
    cacheWrite: written - cacheWriteHour,
    cacheWriteHour,
    output: count(usage.output_tokens),
  };
}

const inputOf = (counts: Counts): number => tokensOf(counts) - counts.output;

function particularsOf(usage: Loose): Particulars | undefined {
  const speed = tierOf("speed", usage.speed);
  const service = tierOf("service_tier", usage.service_tier);
  const place = tierOf("inference_geo", usage.inference_geo);
  const searches = count(usage.server_tool_use?.web_search_requests);
  if (!speed && !service && !place && !searches) return undefined;
  const tiers = [speed, service, place].filter((tier) => tier !== undefined);
  return { tiers: tiers.length > 0 ? tiers : undefined, searches: searches || undefined };
}

export function readUsage(record: unknown, found: UsageFindings, state: UsageState, _span: Span, path: string): void {
  const outer = loose(record);
  const nested = word(outer.type) === "progress";
  const row = (nested ? outer.data?.message : outer) ?? {};
  const at = moment(row.timestamp) ?? moment(outer.timestamp);
  const type = word(row.type);
  const aside = nested || Boolean(outer.isSidechain);
  if (!at && row.message?.usage) found.undated();
  if (!at) return;
  if (type === "user" && !nested) {
    readUserRow(row, at, found, state);
    return;
  }
  if (!aside && word(row.subtype) === "compact_boundary") found.context(at, null);
  const message = loose(row.message);
  const usage = loose(message.usage);
  const id = word(message.id) ?? word(row.uuid);
  const model = word(message.model) ?? UNKNOWN_MODEL;
  if (type !== "assistant" || model === "<synthetic>" || row.isApiErrorMessage) return;
  if (!id) {
    found.replied(at);
    return;
  }

  const { input, cacheRead, cacheWrite, cacheWriteHour, output } = countsOf(usage);
  const size = input + cacheRead + cacheWrite + cacheWriteHour;
  const before = nested ? state.relayed : state.own;
  const reply = replyOf(before, row, id, at, size);
  if (nested) state.relayed = reply;
  else {
    if (reply !== before) state.searching = null;
    state.own = reply;
    noteSearches(message.content, model, state);
  }

  const more = particularsOf(usage);
  const spent: UsageRecord = {
    key: reply.key,
    at: reply.start,
    model,
    aside,
    more,
    input,
    cacheRead,
    cacheWrite,
    cacheWriteHour,
    output,
  };
  // Beckon 0.1.0 stored every reply under its id alone.
  if (reply.key !== id) spent.more = { ...spent.more, alias: id };
  if (nested || (aside && COPYING.test(path))) spent.more = { ...spent.more, kind: "echo" };
  else if (size + output === 0) spent.more = { ...spent.more, kind: "blank" };
  const context = usage.iterations?.[0] ? readIterations(itemsOf(usage.iterations), spent, found) : size;
  found.spent(spent);
  if (!aside && size + output > 0) found.context(at, context);
}

/**
 * A reply's own counts add up the passes of the model that gave it. An advisor, a compaction and a model that
 * declined are listed only in `iterations`. Returns the size of the context, which is the last pass's input.
 */
function readIterations(iterations: Loose[], reply: UsageRecord, found: UsageFindings): number {
  const fallback = iterations.findLast(({ type }) => word(type) === "fallback_message");
  const requested = reply.model;
  if (fallback) {
    reply.model = word(fallback.model) ?? requested;
    reply.more = { kind: "final", ...reply.more };
  }
  const passes: Counts[] = [];
  for (const [index, iteration] of iterations.entries()) {
    const type = word(iteration.type) ?? "message";
    const model = word(iteration.model);
    const counts = countsOf(iteration);
    const declined = type === "message" && fallback !== undefined && model !== reply.model;
    if (iteration === fallback || (type === "message" && !declined)) {
      passes.push(counts);
      continue;
    }
    // The advisor runs at its own speed.
    const tiers = (reply.more?.tiers ?? []).filter((tier) => type !== "advisor_message" || !tier.startsWith("speed="));
    if (declined && counts.output === 0) tiers.push(DECLINED);
    const ownModel = type === "compaction" || (declined && requested !== reply.model) ? requested : UNKNOWN_MODEL;
    const kind = reply.more?.kind === "echo" ? "echo" : undefined;
    const more = tiers.length > 0 || kind ? ({ tiers, kind } as const) : undefined;
    found.spent({
      key: `${reply.key}#${index}`,
      at: reply.at,
      model: model ?? ownModel,
      aside: reply.aside,
      more,
      ...counts,
    });
  }
  const total = passes.reduce((sum, pass) => sum + tokensOf(pass), 0);
  if (passes.length > 1 && total === tokensOf(reply)) reply.more = { ...reply.more, passes };
  return inputOf(passes.at(-1) ?? reply);
}

function noteSearches(content: unknown, model: string, state: UsageState): void {
  if (!Array.isArray(content)) return;
  for (const block of content) {
    if (block?.name === "WebSearch") state.searching = { calls: [...(state.searching?.calls ?? []), block.id], model };
  }
}

/** WebSearch makes a model call of its own, of which the transcript has only the number of searches. */
function readUserRow(row: Loose, at: number, found: UsageFindings, state: UsageState): void {
  noteUserRow(state.own, row);
  const call = word(row.message?.content?.[0]?.tool_use_id);
  if (!call || !state.searching?.calls.includes(call)) return;
  const { calls, model } = state.searching;
  const searches = count(row.toolUseResult?.searchCount);
  if (searches) found.spent({ key: `search:${call}:${at}`, at, model, more: { searches }, ...NO_TOKENS });
  state.searching = calls.length > 1 ? { calls: calls.filter((other) => other !== call), model } : null;
}
