import type { JSX } from "preact";
import { describeSpend, describeUnpriced, dollars, longDuration, shortCount } from "../../core/display/badges";
import type { PastSession, Totals, UsageReport } from "../../core/model/history";
import { count, oneLine } from "../../core/text";
import { Message } from "../content/text";
import { linkTo, replacePlace, sessionLink } from "../route";
import { Choices } from "../ui/choices";
import { Fetched, useFetched } from "../ui/fetched";
import { Footer, Header, Pane, Scroller } from "../ui/pane";
import type { ViewProps } from "../views";
import { Bars, Columns, type Point, Tiles } from "./charts";
import { periodsOf, RANGES, type Range, rangeBefore } from "./periods";

const MEASURES = { cost: "Cost", tokens: "Tokens" };
const RANKED = 12;

type Measure = keyof typeof MEASURES;

/** What the screen shows. A closer look narrows it to a project, or to one day or month. */
interface Scope {
  range: Range;
  measure: Measure;
  project: string | null;
  period: string | null;
}

function scopeOf(place: URLSearchParams): Scope {
  return {
    range: (Object.keys(RANGES) as Range[]).find((range) => range === place.get("range")) ?? "30d",
    measure: place.get("measure") === "tokens" ? "tokens" : "cost",
    project: place.get("project"),
    period: place.get("period"),
  };
}

const linkToScope = (scope: Scope): string => linkTo({ view: "usage", ...scope });

function filtersOf({ range, project, period }: Scope): Record<string, string> {
  return {
    ...(range !== "all" && { since: range }),
    ...(period && { since: period, until: period }),
    ...(project && { project }),
  };
}

function usageRoute(by: string, filters: Record<string, string>): string {
  return `/usage?${new URLSearchParams({ by, timezone: Intl.DateTimeFormat().resolvedOptions().timeZone, ...filters })}`;
}

export function Usage({ place }: ViewProps): JSX.Element {
  const scope = scopeOf(place);
  const { range, measure, project, period } = scope;
  const narrowed = oneLine([project, period].filter(Boolean).join(" · "));
  const route = usageRoute(range === "all" ? "monthly" : "daily", filtersOf(scope));
  return (
    <Pane label="Usage">
      <Header title={narrowed ? `Usage: ${narrowed}` : "Usage"} back={narrowed !== ""} />
      <Scroller label="Charts" savedAs={`usage ${narrowed}`}>
        <div class="filters">
          {!period && (
            <Choices
              label="Period"
              of={RANGES}
              value={range}
              onChoose={(chosen) => replacePlace(linkToScope({ ...scope, range: chosen }))}
            />
          )}
          <Choices
            label="Measure"
            of={MEASURES}
            value={measure}
            onChoose={(chosen) => replacePlace(linkToScope({ ...scope, measure: chosen }))}
          />
        </div>
        <Fetched<UsageReport> key={route} route={route}>
          {(report) => (
            <>
              <Caveats report={report} />
              {report.rows.length === 0 ? (
                <p class="empty">No usage in this period.</p>
              ) : (
                <Report report={report} scope={scope} />
              )}
            </>
          )}
        </Fetched>
      </Scroller>
      <Footer />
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
    <div class="warning" role="note">
      <b>These figures may be incomplete</b>
      {texts.map((text) => (
        <p key={text}>
          <Message text={oneLine(text)} />
        </p>
      ))}
    </div>
  );
}

function pointOf(name: string, totals: Totals | undefined, measure: Measure, link?: string): Point {
  const figure = !totals ? "None" : measure === "cost" ? describeSpend(totals) : shortCount(totals.tokens);
  return { name, size: totals?.[measure] ?? 0, figure, link };
}

function Report({ report, scope }: { report: UsageReport; scope: Scope }): JSX.Element {
  const { range, measure, project, period } = scope;
  const rows = new Map(report.rows.map((row) => [row.key, row]));
  const periods = periodsOf(range, report);
  const waits = periods.map(({ key, name }) => {
    const size = 1000 * (rows.get(key)?.waitingSeconds ?? 0);
    return { name, size, figure: longDuration(size) };
  });
  const amounts = periods.map(({ key, name }) =>
    pointOf(name, rows.get(key), measure, linkToScope({ ...scope, period: key })),
  );
  return (
    <>
      {range === "all" || period ? (
        <Figures report={report} />
      ) : (
        <ComparedFigures report={report} scope={scope} range={range} />
      )}
      {!period && (
        <>
          <h3>By {report.grouping === "daily" ? "day" : "month"}</h3>
          <Columns tone="blue" points={amounts} scale={measure === "cost" ? dollars : shortCount} />
          <h3>Time agents spent waiting for you</h3>
          {waits.some(({ size }) => size > 0) ? (
            <Columns tone="amber" points={waits} scale={longDuration} />
          ) : (
            <p class="note">Beckon saw no wait in this period.</p>
          )}
        </>
      )}
      {!project && <Ranking by="project" scope={scope} linkOf={(key) => linkToScope({ ...scope, project: key })} />}
      <Ranking by="model" scope={scope} />
      {(project || period) && <SessionRanking scope={scope} />}
      <p class="note">Costs are estimates at API prices, which a subscription does not pay.</p>
    </>
  );
}

function ComparedFigures({
  report,
  scope,
  range,
}: {
  report: UsageReport;
  scope: Scope;
  range: Exclude<Range, "all">;
}): JSX.Element {
  const { reply } = useFetched<UsageReport>(usageRoute("daily", { ...filtersOf(scope), ...rangeBefore(range) }));
  return <Figures report={report} before={reply ?? null} />;
}

const waitedMs = ({ rows }: UsageReport): number =>
  rows.reduce((sum, row) => sum + 1000 * (row.waitingSeconds ?? 0), 0);

/** `before` is the period before this one, or null while that is being fetched. */
function Figures({ report, before }: { report: UsageReport; before?: UsageReport | null }): JSX.Element {
  function change(sizeOf: (of: UsageReport) => number | null): string {
    if (before === undefined) return "";
    const earlier = before && sizeOf(before);
    if (!earlier) return before ? "\nNone in the period before" : "\n…";
    const percent = Math.round(100 * ((sizeOf(report) ?? 0) / earlier - 1));
    return `\n${percent < 0 ? "−" : "+"}${Math.abs(percent)}% from the period before`;
  }
  const { totals } = report;
  return (
    <Tiles
      of={{
        Cost: describeSpend(totals) + change((of) => of.totals.cost),
        Tokens: shortCount(totals.tokens) + change((of) => of.totals.tokens),
        Requests: shortCount(totals.requests) + change((of) => of.totals.requests),
        "Waiting for you": longDuration(waitedMs(report)) + change(waitedMs),
      }}
    />
  );
}

interface RankingProps {
  by: string;
  scope: Scope;
  nameOf?(key: string): string | undefined;
  linkOf?(key: string): string;
}

function Ranking({ by, scope, nameOf, linkOf }: RankingProps): JSX.Element {
  const ranked = ({ rows }: UsageReport): Point[] =>
    rows
      .map((row) =>
        pointOf(
          nameOf?.(row.key) ?? (row.key || "(none)"),
          row,
          scope.measure,
          row.key ? linkOf?.(row.key) : undefined,
        ),
      )
      .sort((a, b) => b.size - a.size)
      .slice(0, RANKED);
  return (
    <>
      <h3>By {by}</h3>
      <Fetched<UsageReport> route={usageRoute(by, filtersOf(scope))}>
        {(report) => <Bars points={ranked(report)} />}
      </Fetched>
    </>
  );
}

/** Usage knows a session only by its id, and history has its title. */
function SessionRanking({ scope }: { scope: Scope }): JSX.Element {
  const { reply } = useFetched<{ sessions: PastSession[] }>(
    `/history?${new URLSearchParams({ ...filtersOf(scope), limit: "500" })}`,
  );
  const nameOf = (key: string): string | undefined => reply?.sessions.find(({ session }) => session === key)?.title;
  return <Ranking by="session" scope={scope} nameOf={nameOf} linkOf={(key) => sessionLink(key, "summary")} />;
}
