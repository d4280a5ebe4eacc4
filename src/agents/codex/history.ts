import { join } from "node:path";
import type { PlanLimit } from "../../core/model/usage";
import { tilde } from "../../system/paths";
import type { HistorySource } from "../history-source";
import { textIfAny } from "../shared/documents";
import { count, type Loose, loose, moment, UNKNOWN_MODEL, word } from "../shared/fields";
import { tierOf } from "../shared/tiers";
import { type Counter, type Rollout, settle } from "./replays";
import { entriesOf } from "./rollout";
import { addCount, addRecord } from "./usage-rows";
import { wordsIn } from "./words";

/** What Codex's own display sets aside as never available. */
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
    // 299 and 10,079 occur.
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

/** The thread that a subagent works for. Reviewers are subagents too, and name it only at the top. */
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
    // A copied ancestor.
    Object.assign(state, { replays: true, parent: state.parent ?? id, triggeredAt: null });
  }
}

/** It only gathers each file's rows. What they add up to depends on other files, and is settled in `replays.ts`. */
export const history: HistorySource<Rollout> = {
  folders: (configFolder) => ["sessions", "archived_sessions"].map((name) => join(configFolder, name)),
  holds: (name) => /\.jsonl(\.zst)?$/.test(name),
  family: {
    prefix: "gpt-",
    plain: (name) => name.replace(/(?<=^gpt-[5-9].*)[-(](minimal|low|medium|high|xhigh)\)?$/, ""),
  },
  // The setting is only today's, so it cannot price the past.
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
    Object.assign(identity, { session: word(payload?.id), cwd: word(payload?.cwd), startedAt: moment(timestamp) });
  },

  tieIn(record, first) {
    if (!first) return undefined;
    const { payload, timestamp } = loose(record);
    const [name, at] = [payload && spawnerOf(payload), moment(timestamp)];
    return name && at && word(loose(record).type) === "session_meta" ? { kind: "helps", name, at } : undefined;
  },

  // The first finds both `token_count` and `token_usage_record`. The ends of `turn_context` and `session_meta`
  // are found faster than the wholes.
  needles: ['"token_', '_context"', '_meta"', '"thread_settings_applied"'],
  // The row after a turn's context may be the parent's trigger.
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
    const [type, payload = {}] = [word(row.type), row.payload];
    if (type === "session_meta") return readHeader(payload, state);
    if (type === "turn_context") {
      state.model = word(payload.model) ?? state.model;
      if (payload.service_tier !== undefined) state.tier = tierIn(payload);
      state.turnEnd = span.end;
      return void state.turns.push([word(payload.turn_id) ?? null, state.rows.length]);
    }
    if (type === "inter_agent_communication_metadata" && payload.trigger_turn && span.start === state.turnEnd)
      state.triggeredAt ??= state.rows.length;
    const at = moment(row.timestamp);
    const event = type === "event_msg" ? word(payload.type) : undefined;
    // It holds all of the settings, so a tier that it leaves out is the usual one.
    if (event === "thread_settings_applied" && payload.thread_settings) state.tier = tierIn(payload.thread_settings);
    if (!at && (payload.info || payload.usage)) found.undated();
    if (!at) return;
    if (isReply(type, payload)) found.replied(at);
    const ordinal: unknown = row.ordinal;
    const place = typeof ordinal === "number" ? ordinal : null;
    if (type === "token_usage_record") {
      const usage = counterOf(payload.usage);
      // A copied ancestor's request is counted, if at all, from its `token_count`.
      if (!usage || (word(payload.thread_id) ?? state.id) !== state.id) return;
      const tier = payload.service_tier ? tierIn(payload) || state.tier : state.tier;
      addRecord(state, [
        at,
        word(payload.model) ?? state.model,
        place,
        null,
        usage,
        tier,
        word(payload.response_id) ?? `${at}`,
      ]);
    }
    if (event !== "token_count") return;

    const { total_token_usage: total, last_token_usage: last, model_context_window } = payload.info ?? {};
    const index = addCount(state, [at, state.model, place, counterOf(total), counterOf(last), state.tier]);
    for (const limit of limitsOf(payload.rate_limits, at))
      state.limits[`${limit.id} ${limit.minutes}`] = [index, limit];
    const [used, window] = [count(last?.total_tokens), count(model_context_window)];
    const percent =
      window > BASELINE_TOKENS ? (100 * Math.max(0, used - BASELINE_TOKENS)) / (window - BASELINE_TOKENS) : undefined;
    if (used) found.context(at, used, window || undefined, percent);
  },
  lineage: { threadOf: ({ id, parent, replays }) => (id ? { id, parent: replays ? parent : null } : null), settle },

  isBulk: (line) =>
    line.length > 2_000 && /_call_output"|"world_state"|"CommandExecution"/.test(line.toString("latin1", 0, 400)),
  entriesOf,
  wordsIn,
};
