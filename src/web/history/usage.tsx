import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { describeSpend, describeUnpriced, longDuration, shortCount } from "../../core/display/badges";
import type { Totals, UsageReport } from "../../core/model/history";
import { count, oneLine } from "../../core/text";
import { Fetched } from "../fetched";
import { Choices, Pane } from "../pane";
import { Bars, Columns, type Point, Tiles } from "./charts";

const RANGES = { "7d": "7 days", "30d": "30 days", "90d": "90 days", all: "All time" };
const MEASURES = { cost: "Cost", tokens: "Tokens" };
const RANKED = 12;

type Range = keyof typeof RANGES;
type Measure = keyof typeof MEASURES;

export function Usage(): JSX.Element {
  const [range, setRange] = useState<Range>("30d");
  const [measure, setMeasure] = useState<Measure>("cost");
  const timezone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const route = (by: string): string =>
    `/usage?${new URLSearchParams({ by, timezone, ...(range !== "all" && { since: range }) })}`;
  const choices = (
    <>
      <Choices of={RANGES} value={range} onChoose={setRange} />
      <Choices of={MEASURES} value={measure} onChoose={setMeasure} />
    </>
  );
  return (
    <Pane title="Usage" above={choices}>
      <Fetched<UsageReport> key={range} route={route(range === "all" ? "monthly" : "daily")}>
        {(report) =>
          report.rows.length === 0 ? (
            <>
              <Caveats report={report} />
              <p class="empty">No usage in this period.</p>
            </>
          ) : (
            <>
              <Caveats report={report} />
              <OverTime report={report} periods={periodsOf(range, report)} measure={measure} />
              {["project", "model"].map((by) => (
                <>
                  <h3>By {by}</h3>
                  <Fetched<UsageReport> route={route(by)}>
                    {(ranking) => <Bars points={ranked(ranking, measure)} />}
                  </Fetched>
                </>
              ))}
              <p class="note">Costs are estimates at API prices, which a subscription does not pay.</p>
            </>
          )
        }
      </Fetched>
    </Pane>
  );
}

function Caveats({ report }: { report: UsageReport }): JSX.Element | null {
  const { warnings, unpricedModels, malformedLines } = report;
  const texts = [
    ...warnings,
    ...(malformedLines > 0 ? [`Skipped ${count(malformedLines, "line")} that could not be read.`] : []),
    ...(unpricedModels.length > 0 ? [describeUnpriced(unpricedModels)] : []),
  ];
  if (texts.length === 0) return null;
  return (
    <div class="hook-warning" role="note">
      <b>These figures may be incomplete</b>
      {texts.map((text) => (
        <p key={text}>
          {oneLine(text)
            .split("`")
            .map((part, index) => (index % 2 ? <code key={part}>{part}</code> : part))}
        </p>
      ))}
    </div>
  );
}

function pointOf(name: string, totals: Totals | undefined, measure: Measure): Point {
  const figure = !totals ? "None" : measure === "cost" ? describeSpend(totals) : shortCount(totals.tokens);
  return { name, size: totals?.[measure] ?? 0, figure };
}

function ranked({ rows }: UsageReport, measure: Measure): Point[] {
  const points = rows.map((row) => pointOf(row.key || "(none)", row, measure));
  return points.sort((a, b) => b.size - a.size).slice(0, RANKED);
}

/** Every day or month up to now, so that those without usage leave a gap. */
function periodsOf(range: Range, { rows }: UsageReport): { key: string; name: string }[] {
  const now = new Date();
  const [year = 0, month = 0] = (rows[0]?.key ?? "").split("-").map(Number);
  const monthly = range === "all";
  const length = monthly ? 12 * (now.getFullYear() - year) + now.getMonth() + 2 - month : Number.parseInt(range, 10);
  return Array.from({ length: Math.max(1, length) }, (_, index) => {
    const date = new Date(
      monthly
        ? Date.UTC(year, month - 1 + index)
        : Date.UTC(now.getFullYear(), now.getMonth(), now.getDate() + 1 - length + index),
    );
    const name = date.toLocaleDateString(undefined, {
      timeZone: "UTC",
      month: "short",
      [monthly ? "year" : "day"]: "numeric",
    });
    return { key: date.toISOString().slice(0, monthly ? 7 : 10), name };
  });
}

function OverTime({
  report,
  periods,
  measure,
}: {
  report: UsageReport;
  periods: { key: string; name: string }[];
  measure: Measure;
}): JSX.Element {
  const rows = new Map(report.rows.map((row) => [row.key, row]));
  const waits = periods.map(({ key, name }) => {
    const size = 1000 * (rows.get(key)?.waitingSeconds ?? 0);
    return { name, size, figure: longDuration(size) };
  });
  const waited = waits.reduce((sum, { size }) => sum + size, 0);
  const { totals } = report;
  return (
    <>
      <Tiles
        of={{
          Cost: describeSpend(totals),
          Tokens: shortCount(totals.tokens),
          Requests: shortCount(totals.requests),
          "Waiting for you": longDuration(waited),
        }}
      />
      <h3>By {report.grouping === "daily" ? "day" : "month"}</h3>
      <Columns tone="blue" points={periods.map(({ key, name }) => pointOf(name, rows.get(key), measure))} />
      <h3>Time agents spent waiting for you</h3>
      {waited > 0 ? <Columns tone="amber" points={waits} /> : <p class="note">Beckon saw no wait in this period.</p>}
    </>
  );
}
