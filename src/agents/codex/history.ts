import { join } from "node:path";
import type { PlanLimit } from "../../core/model/usage";
import { tilde } from "../../system/paths";
import type { HistorySource, Span, UsageFindings } from "../history-source";
import { textIfAny } from "../shared/documents";
import { count, type Loose, loose, moment, UNKNOWN_MODEL, word } from "../shared/fields";
import { tierOf } from "../shared/tiers";
import { type Counter, type Rollout, settle } from "./replays";
import { entriesOf } from "./rollout";
import { addCount, addRecord } from "./usage-rows";
import { wordsIn } from "./words";

/** Codex's own display of context use leaves out this many tokens, as never available. */
const BASELINE_TOKENS = 12_000;

function counterOf(usage: Loose | undefined): Counter | null {
  if (!usage) return null;
  return [
    count(usage.input_tokens),
    count(usage.cached_input_tokens),
    count(usage.cache_write_input_tokens),
    count(usage.output_tokens),
  ];
}

function limitsOf(limits: Loose | undefined, at: number): PlanLimit[] {
  return [limits?.primary, limits?.secondary].flatMap((window) => {
    const usedPercent: unknown = window?.used_percent;
    const length = count(window?.window_minutes);
    if (typeof usedPercent !== "number" || !length) return [];
    const resets =
      count(window?.resets_at) * 1000 || (window?.resets_in_seconds ? at + count(window.resets_in_seconds) * 1000 : 0);
    // Codex also reports these windows as 299 and 10,079 minutes.
    const minutes = [300, 10_080].find((usual) => Math.abs(usual - length) <= 2) ?? length;
    const times = { resetsAt: resets ? new Date(resets).toISOString() : null, readAt: new Date(at).toISOString() };
    return { agent: "codex", id: word(limits?.limit_id) ?? "codex", minutes, usedPercent, ...times };
  });
}

const tierIn = (settings: Loose): string => tierOf("service_tier", settings.service_tier) ?? "";

function isReply(type: string | undefined, payload: Loose): boolean {
  if (type === "event_msg")
    return word(payload.type) === "agent_message" || word(payload.item?.type) === "AgentMessage";
  return type === "response_item" && (word(payload.role) === "assistant" || /_call$/.test(word(payload.type) ?? ""));
}

/**
 * Returns the thread that a subagent works for. A reviewer is a subagent too, but names it only in `parent_thread_id`.
 */
function spawnerOf({ source, thread_source, parent_thread_id }: Loose): string | undefined {
  const isSubagent = Boolean(source?.subagent) || word(thread_source) === "subagent";
  return word(source?.subagent?.thread_spawn?.parent_thread_id) ?? (isSubagent ? word(parent_thread_id) : undefined);
}

function readHeader(payload: Loose, state: Rollout): void {
  const id = word(payload.id);
  if (state.id === null) {
    const firstOwn: unknown = payload.subagent_history_start_ordinal;
    state.id = id ?? null;
    state.parent = word(payload.forked_from_id) ?? spawnerOf(payload) ?? null;
    state.firstOwnOrdinal = typeof firstOwn === "number" ? firstOwn : null;
    state.replays = Boolean(payload.forked_from_id) || state.firstOwnOrdinal !== null;
  } else if (id && id !== state.id) {
    // A second header was copied from an ancestor.
    state.replays = true;
    state.parent ??= id;
    state.triggeredAt = null;
  }
}

function readTurnContext(payload: Loose, state: Rollout, span: Span): void {
  state.model = word(payload.model) ?? state.model;
  if (payload.service_tier !== undefined) state.tier = tierIn(payload);
  state.turnEnd = span.end;
  state.turns.push([word(payload.turn_id) ?? null, state.rows.length]);
}

function readUsageRecord(payload: Loose, at: number, ordinal: number | null, state: Rollout): void {
  const usage = counterOf(payload.usage);
  // A model call copied from an ancestor is counted, if at all, from its `token_count`.
  if (!usage || (word(payload.thread_id) ?? state.id) !== state.id) return;
  const model = word(payload.model) ?? state.model;
  const tier = payload.service_tier ? tierIn(payload) || state.tier : state.tier;
  const response = word(payload.response_id) ?? `${at}`;
  addRecord(state, [at, model, ordinal, null, usage, tier, response]);
}

function readTokenCount(
  payload: Loose,
  at: number,
  ordinal: number | null,
  state: Rollout,
  found: UsageFindings,
): void {
  const { total_token_usage: total, last_token_usage: last, model_context_window } = payload.info ?? {};
  const place = addCount(state, [at, state.model, ordinal, counterOf(total), counterOf(last), state.tier]);
  for (const limit of limitsOf(payload.rate_limits, at)) state.limits[`${limit.id} ${limit.minutes}`] = [place, limit];
  const used = count(last?.total_tokens);
  const window = count(model_context_window);
  const percent =
    window > BASELINE_TOKENS ? (100 * Math.max(0, used - BASELINE_TOKENS)) / (window - BASELINE_TOKENS) : undefined;
  if (used) found.context(at, used, window || undefined, percent);
}

/**
 * `readUsage` only gathers each file's rows. What they add up to depends on other files, and is settled in replays.ts.
 */
export const history: HistorySource<Rollout> = {
  folders: (configFolder) => ["sessions", "archived_sessions"].map((name) => join(configFolder, name)),
  holds: (name) => /\.jsonl(\.zst)?$/.test(name),
  family: {
    prefix: "gpt-",
    plain: (name) => name.replace(/(?<=^gpt-[5-9].*)[-(](minimal|low|medium|high|xhigh)\)?$/, ""),
  },
  // config.toml says only what the tier is today, so it cannot be used to price the past.
  caveats(configFolder, env, hasUnrecordedTier) {
    const path = join(configFolder, "config.toml");
    const tier = /^\s*service_tier\s*=\s*["']([^"'\n]*)/m.exec(textIfAny(path))?.[1];
    if (!tierOf("service_tier", tier) || !hasUnrecordedTier()) return [];
    return [
      `${tilde(path, env)} sets service_tier to "${tier}", but some of Codex's requests do not record their tier. They are priced at the usual one.`,
    ];
  },

  identify(record, identity) {
    const { type, payload, timestamp } = loose(record);
    if (word(type) !== "session_meta" || identity.session) return;
    identity.session = word(payload?.id);
    identity.cwd = word(payload?.cwd);
    identity.startedAt = moment(timestamp);
  },

  tieIn(record, first) {
    if (!first) return undefined;
    const { payload, timestamp } = loose(record);
    const name = payload && spawnerOf(payload);
    const at = moment(timestamp);
    return name && at && word(loose(record).type) === "session_meta" ? { kind: "helps", name, at } : undefined;
  },

  // `"token_` finds both `token_count` and `token_usage_record`. The endings of `turn_context` and `session_meta` are
  // faster to search for than the whole words.
  needles: ['"token_', '_context"', '_meta"', '"thread_settings_applied"'],
  // The row after a `turn_context` may be the one in which a parent sets this subagent to work.
  wantsNext: ({ replays, triggeredAt, turnEnd }, offset) => replays && triggeredAt === null && offset === turnEnd,
  newState: () => ({
    id: null,
    parent: null,
    replays: false,
    firstOwnOrdinal: null,
    triggeredAt: null,
    model: UNKNOWN_MODEL,
    tier: null,
    turnEnd: -1,
    turns: [],
    rows: [],
    limits: {},
  }),
  readUsage(record, found, state, span) {
    const row = loose(record);
    const type = word(row.type);
    const { payload = {} } = row;
    if (type === "session_meta") return readHeader(payload, state);
    if (type === "turn_context") return readTurnContext(payload, state, span);
    if (type === "inter_agent_communication_metadata" && payload.trigger_turn && span.start === state.turnEnd)
      state.triggeredAt ??= state.rows.length;
    const at = moment(row.timestamp);
    const event = type === "event_msg" ? word(payload.type) : undefined;
    // This event holds all of the settings, so if it leaves out the tier, the usual one applies.
    if (event === "thread_settings_applied" && payload.thread_settings) state.tier = tierIn(payload.thread_settings);
    if (!at && (payload.info || payload.usage)) found.undated();
    if (!at) return;
    if (isReply(type, payload)) found.replied(at);
    const ordinal = typeof row.ordinal === "number" ? row.ordinal : null;
    if (type === "token_usage_record") readUsageRecord(payload, at, ordinal, state);
    if (event === "token_count") readTokenCount(payload, at, ordinal, state, found);
  },
  lineage: { threadOf: ({ id, parent, replays }) => (id ? { id, parent: replays ? parent : null } : null), settle },

  isBulk: (line) =>
    line.length > 2_000 && /_call_output"|"world_state"|"CommandExecution"/.test(line.toString("latin1", 0, 400)),
  entriesOf,
  wordsIn,
};
