import type { Database } from "bun:sqlite";
import { AGENTS } from "../agents";
import { configFolders } from "../agents/setup";
import type { UsageReport } from "../core/model/history";
import { DECLINED } from "../core/model/usage";
import { count, oneLine } from "../core/text";
import { StoredValue } from "../store/stored-value";
import type { History } from ".";
import { type Filters, rangeOf, sessionFilter } from "./filters";
import { BUCKET_MS, type Doubt } from "./usage-buckets";

const MOST_NAMED = 10;

/** Returns all that may make a report's figures wrong. */
export function warningsOf(
  history: History,
  database: Database,
  filters: Filters,
): Pick<UsageReport, "warnings" | "uncountedSessions"> {
  const { where, values } = sessionFilter(database, filters);
  const { from, to } = rangeOf(filters);
  const scope = `${where} AND quarter >= $from AND quarter < $to`;
  const bound = { ...values, from: from / BUCKET_MS, to: to / BUCKET_MS };
  const doubts = database
    .query<{ session: string; model: string; doubts: string }, [typeof bound]>(
      `SELECT DISTINCT key AS session, model, doubts FROM quarters CROSS JOIN members ON session = member
       WHERE doubts IS NOT NULL AND ${scope} ORDER BY key`,
    )
    .all(bound)
    .flatMap((row) => (JSON.parse(row.doubts) as Doubt[]).map((doubt) => ({ ...row, doubt })));
  const uncountedSessions = [...new Set(doubts.flatMap(({ session, doubt }) => (doubt === "gap" ? session : [])))];
  const tiers = doubts.flatMap(({ model, doubt }) => (doubt === "gap" ? [] : aboutTier(doubt.tier, model)));
  const hasUnrecordedTier = (agent: string): boolean =>
    database
      .query(
        `SELECT 1 FROM quarters CROSS JOIN members ON session = member WHERE tierUnrecorded AND agent = $of AND ${scope}`,
      )
      .get({ ...bound, of: agent }) !== null;

  const settings = AGENTS.filter(({ name }) => (values.agent ?? name) === name).flatMap((agent) =>
    configFolders(agent, history.paths, history.env).flatMap(
      (folder) => agent.history?.caveats?.(folder, history.env, () => hasUnrecordedTier(agent.name)) ?? [],
    ),
  );
  const warnings = [
    ...(uncountedSessions.length > 0 ? [aboutUncounted(uncountedSessions)] : []),
    ...aboutSkippedLines(database, where, values),
    ...tiers,
    ...settings,
    ...aboutOwnPrices(history, database),
    new StoredValue<string | null>(database, "price list problem", null).get() ?? [],
  ].flat();
  return { warnings: [...new Set(warnings.map((warning) => oneLine(warning, 2_000)))], uncountedSessions };
}

function named(sessions: string[]): string {
  const rest = sessions.length > MOST_NAMED ? ` and ${sessions.length - MOST_NAMED} more` : "";
  return sessions.slice(0, MOST_NAMED).join(", ") + rest;
}

function aboutSkippedLines(database: Database, where: string, values: Record<string, string | null>): string[] {
  const sessions = database
    .query(
      `SELECT DISTINCT key FROM members WHERE member_key IN (SELECT session FROM files WHERE malformed) AND ${where}`,
    )
    .values(values)
    .flat()
    .map(String);
  return sessions.length > 0 ? [`The totals may be too low, since lines could not be read in ${named(sessions)}.`] : [];
}

function aboutUncounted(sessions: string[]): string {
  const have = `${count(sessions.length, "session")} ${sessions.length === 1 ? "has" : "have"}`;
  return `${have} replies with no usage that Beckon can read, so the totals are too low: ${named(sessions)}.`;
}

function aboutTier(tier: string, model: string): string {
  if (tier === DECLINED)
    return `${model} declined a request before any output. Only some such attempts are billed, so its tokens are unpriced.`;
  const advice = /=(fast|priority)$/.test(tier) ? ' Give its factor as "fast" under "prices" in the settings.' : "";
  return `No price is known for ${model} with ${oneLine(tier, 80)}, so those tokens are unpriced.${advice}`;
}

function aboutOwnPrices({ config }: History, database: Database): string[] {
  const entries = Object.entries(config.prices);
  if (entries.length === 0) return [];
  const models = database.query("SELECT model, count(cost) FROM quarters GROUP BY model").values() as [
    string,
    number,
  ][];
  return entries.flatMap(([name, { input, output, fast }]) => {
    const used = models.filter(([model]) => model.toLowerCase() === name.toLowerCase());
    const entry = `"${name}" under "prices" in the settings`;
    if (used.length === 0) return `${entry} matches no model in history. \`beckon usage model\` lists their names.`;
    const isEnough =
      (input !== undefined && output !== undefined) || (fast !== undefined && used.some(([, priced]) => priced));
    return isEnough ? [] : `${entry} is incomplete. It needs both input and output.`;
  });
}
