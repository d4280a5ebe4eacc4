// Builds rows of agents' transcripts, and homes that hold them, for tests of history.
import { appendFileSync, mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { History } from "../../src/history";
import { digestOf } from "../../src/history/digest";
import { usageReport } from "../../src/history/report";
import { Sandbox } from "./sandbox";

export const NOON = Date.parse("2026-06-10T12:00:00Z");
export const timeAt = (seconds) => new Date(NOON + seconds * 1000).toISOString();

export function said(text, seconds = 0, more = {}) {
  const message = { role: "user", content: text };
  return { type: "user", uuid: crypto.randomUUID(), cwd: "/code/shop", timestamp: timeAt(seconds), message, ...more };
}

/** A row of Claude Code's. `usage` may be just a number of output tokens. */
export function reply(id, usage, { seconds = 1, model = "claude-sonnet-4-6", content = [], ...more } = {}) {
  const counts = typeof usage === "number" ? { output_tokens: usage } : usage;
  const message = { id, model, content, usage: counts };
  return {
    type: "assistant",
    uuid: crypto.randomUUID(),
    cwd: "/code/shop",
    timestamp: timeAt(seconds),
    message,
    ...more,
  };
}

const codexRow = (type, payload, seconds, more) => ({ timestamp: timeAt(seconds), type, payload, ...more });
const counter = (given) => (typeof given === "number" ? { input_tokens: 0, output_tokens: given } : given);

export const meta = (id, more = {}, seconds = 0) =>
  codexRow("session_meta", { id, cwd: "/code/shop", ...more }, seconds);
export const turn = (turn_id, model = "gpt-5.2-codex") => codexRow("turn_context", { turn_id, model }, 0);
export const trigger = () => codexRow("inter_agent_communication_metadata", { trigger_turn: true }, 0);

/** A `token_count` row. A counter may be just a number of output tokens. */
export function counted(total, last, seconds, { rate_limits, ordinal, window } = {}) {
  const usage = { total_token_usage: counter(total), last_token_usage: counter(last), model_context_window: window };
  return codexRow("event_msg", { type: "token_count", info: total === null ? null : usage, rate_limits }, seconds, {
    ordinal,
  });
}

/** A home with agents' history in it. */
export class HistorySandbox extends Sandbox {
  append(name, rows) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    appendFileSync(this.path(name), rows.map((row) => `${JSON.stringify(row)}\n`).join(""));
    return this.path(name);
  }

  claude(name, ...rows) {
    return this.append(`.claude/projects/-code-shop/${name}.jsonl`, rows);
  }

  codex(name, ...rows) {
    return this.append(`.codex/sessions/2026/06/10/rollout-${name}.jsonl`, rows);
  }

  configure(config) {
    this.write(this.paths.config, config);
  }

  async report(grouping = "daily", filters = {}) {
    using history = new History(this.env);
    return await usageReport(history, grouping, filters);
  }

  async totals() {
    return (await this.report()).totals;
  }

  async byModel(field) {
    return Object.fromEntries((await this.report("model")).rows.map((row) => [row.key, row[field]]));
  }

  async contextOf(session) {
    using history = new History(this.env);
    return (await digestOf(history, [session])).sessions[session].context;
  }

  /** Output tokens by session, which the tests use to tell model calls apart. */
  async outputs() {
    const { rows } = await this.report("session");
    return Object.fromEntries(rows.map(({ key, output }) => [key.split(":")[1], output]));
  }
}
