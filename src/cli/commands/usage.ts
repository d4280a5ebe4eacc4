import { describeSpend, describeUnpriced, dollars, shortCount } from "../../core/display/badges";
import type { Grouping, Totals, UsageReport, UsageRow } from "../../core/model/history";
import { count } from "../../core/text";
import type { History } from "../../history";
import type { Filters } from "../../history/filters";
import { usageReport } from "../../history/report";
import { acrossHosts, type HostOptions, mergedReports, reportFrom } from "../across-hosts";
import { type JsonOption, print, printJson, warn } from "../output";
import { csv, localTime, shortId, table } from "../table";
import { UsageError } from "../usage-error";
import { checkNames, filtersOf, withHistory } from "../with-history";

const HEADS: Record<Grouping, string> = {
  daily: "DATE",
  weekly: "WEEK",
  monthly: "MONTH",
  session: "SESSION",
  project: "PROJECT",
  model: "MODEL",
  blocks: "BLOCK",
};
const COUNTS = ["input", "output", "cacheWrite", "cacheRead", "tokens"] as const;
const EXTRA_CSV_FIELDS: Partial<Record<Grouping, ("agent" | "project" | "end")[]>> = {
  session: ["agent", "project"],
  blocks: ["agent", "end"],
};

export async function run(
  report: Grouping | "today",
  options: Filters & HostOptions & JsonOption & { timezone?: string; csv?: boolean; updatePrices?: boolean },
): Promise<void> {
  const { json, updatePrices, ...others } = options;
  if (json && options.csv) throw new UsageError("Choose --json or --csv, not both.");
  if (updatePrices) {
    if (report !== "daily" || Object.keys(others).length > 0)
      throw new UsageError(
        "--update-prices takes only --json. It makes no report, and changes only this machine's prices.",
      );
    // The updater loads only now, so that reports do not pay for it.
    return await (await import("../update-prices")).updatePrices(options);
  }
  if (report === "today" && (options.since !== undefined || options.until !== undefined))
    throw new UsageError("`usage today` takes no --since or --until. Use `usage daily` for other days.");
  const grouping = report === "today" ? "daily" : report;
  const filters = filtersOf(report === "today" ? { ...options, since: "today", until: "today" } : options);
  // Another machine's days have to begin when this one's do.
  const timezone =
    options.host || options.allHosts
      ? (options.timezone ?? Intl.DateTimeFormat().resolvedOptions().timeZone)
      : undefined;
  const replies = await acrossHosts(options, "usage", { ...filters, by: grouping, timezone }, async () => {
    const skipped: string[] = [];
    const make = async (history: History): Promise<UsageReport> => {
      const own = await usageReport(history, grouping, filters);
      const { warnings = [] } = checkNames(history, (await history.usage()).database, filters);
      return { ...own, warnings: [...warnings, ...skipped, ...own.warnings] };
    };
    return withHistory(make, (warning) => skipped.push(warning));
  });
  show(replies.map(reportFrom).reduce(mergedReports), options);
}

function show(report: UsageReport, options: JsonOption & { csv?: boolean }): void {
  if (report.malformedLines > 0) warn(`Skipped ${count(report.malformedLines, "line")} that could not be read.`);
  for (const warning of report.warnings) warn(warning);
  if (options.csv && report.unpricedModels.length > 0) warn(describeUnpriced(report.unpricedModels));
  if (options.json) printJson(report);
  else if (options.csv) print(asCsv(report));
  else print(report.rows.length > 0 ? asText(report) : "No usage was found.");
}

function asCsv({ grouping, rows }: UsageReport): string {
  const fields = [...(EXTRA_CSV_FIELDS[grouping] ?? []), ...COUNTS, "cost", "unpricedTokens", "requests"] as const;
  const heads = [HEADS[grouping].toLowerCase(), ...fields, "models"];
  return csv([
    heads,
    ...rows.map((row) => [row.start ?? row.key, ...fields.map((field) => row[field]), row.models.join(" ")]),
  ]);
}

function nameOf({ key, start, agent, project, active }: UsageRow, grouping: Grouping): string {
  if (start) return `${localTime(start)} ${agent}${active ? " (now)" : ""}`;
  return grouping === "session" ? `${shortId(key)} ${project}` : key || "(none)";
}

function costOf({ cost, approximate, unpricedTokens }: Totals): string {
  if (cost === null) return "unpriced";
  return (approximate ? "~" : "") + dollars(cost) + (unpricedTokens > 0 ? "+" : "");
}

function asText({ grouping, rows, totals, unpricedModels }: UsageReport): string {
  const figures = (row: Totals): string[] => [...COUNTS.map((field) => shortCount(row[field])), costOf(row)];
  const heads = [HEADS[grouping], "INPUT", "OUTPUT", "TO CACHE", "FROM CACHE", "TOKENS", "COST"];
  const body = [...rows.map((row) => [nameOf(row, grouping), ...figures(row)]), ["Total", ...figures(totals)]];
  const activeBlocks = rows.filter(({ active, tokensPerMinute }) => active && tokensPerMinute);
  return [
    table(heads, body, { right: [1, 2, 3, 4, 5, 6], flexible: 0 }),
    "",
    `${describeSpend(totals)} in all. Costs are estimates at API prices, which a subscription does not pay.`,
    ...activeBlocks.map(
      ({ agent, tokensPerMinute, end = "" }) =>
        `${agent} uses ${shortCount(tokensPerMinute ?? 0)} tokens a minute in the block that ends at ${localTime(end).slice(-5)}.`,
    ),
    ...(unpricedModels.length > 0 ? [describeUnpriced(unpricedModels)] : []),
    ...(totals.approximate
      ? ["~ has a fork whose parent's file was never seen, or a run's total dated at its exit."]
      : []),
  ].join("\n");
}
