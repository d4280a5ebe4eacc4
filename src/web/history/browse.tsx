import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { describeSpend } from "../../core/display/badges";
import type { PastSession, SearchResult } from "../../core/model/history";
import type { Spend } from "../../core/model/usage";
import { oneLine } from "../../core/text";
import { withShortPaths } from "../content/paths";
import { Query, Revealed } from "../content/text";
import { fragment, linkTo, replacePlace } from "../route";
import { Choices } from "../ui/choices";
import { Fetched } from "../ui/fetched";
import { grouped } from "../ui/grouped";
import { Footer, Header, Pane, Scroller } from "../ui/pane";
import { SearchBox } from "../ui/search-box";
import { clockTime, dayName } from "../ui/times";
import type { ViewProps } from "../views";

const TYPING_MS = 250;
const ROWS_AT_ONCE = 50;
const PARTS = { all: "Everything", prompts: "Prompts", replies: "Replies", tools: "Tools" };
const FILTERS = ["project", "agent"] as const;

type Row = PastSession & Partial<SearchResult> & { spend?: Spend | null };

/** The search and its filters are in the address, so that Back returns to them. */
function change(values: Record<string, string | null>): void {
  replacePlace(linkTo({ ...Object.fromEntries(fragment()), typing: null, limit: null, ...values }));
}

/** Past sessions by day, or those that match a search. */
export function Browse({ place }: ViewProps): JSX.Element {
  const query = place.get("q") ?? "";
  const [typed, setTyped] = useState(query);
  useEffect(() => setTyped((now) => (now.trim() === query ? now : query)), [query]);
  useEffect(() => {
    const timer = typed.trim() === query ? undefined : setTimeout(() => change({ q: typed.trim() }), TYPING_MS);
    return () => clearTimeout(timer);
  }, [typed]);

  const limit = Number(place.get("limit")) || ROWS_AT_ONCE;
  const given = [...place].filter(([name]) => ["q", "in", "since", "until", ...FILTERS].includes(name));
  const route = `${query ? "/search" : "/history"}?${new URLSearchParams([...given, ["limit", String(limit)]])}`;
  return (
    <Pane label="History">
      <Header title="History" />
      <SearchBox label="Search all conversations" text={typed} takesFocus={place.has("typing")} onChange={setTyped} />
      <Scroller label="Past sessions" savedAs="history">
        {query && (
          <Choices
            label="Search in"
            of={PARTS}
            value={(place.get("in") ?? "all") as keyof typeof PARTS}
            onChoose={(part) => change({ in: part === "all" ? null : part })}
          />
        )}
        <Fetched<{ sessions?: Row[]; results?: Row[] }> route={route}>
          {({ sessions, results = sessions ?? [] }) => (
            <Query.Provider value={query}>
              <Filters rows={results} place={place} />
              {grouped(results, ({ lastAt, time = lastAt }) => dayName(time)).map(([day, rows]) => (
                <section key={day}>
                  <h3>{day}</h3>
                  <ul class="rows">{rows.map((row) => pastRow(row, query))}</ul>
                </section>
              ))}
              {results.length === 0 && (
                <p class="empty">{given.length > 0 ? "Nothing matches." : "No agent has any history yet."}</p>
              )}
              {results.length >= limit && (
                <button
                  type="button"
                  class="plain more"
                  onClick={() => change({ limit: String(limit + ROWS_AT_ONCE) })}
                >
                  Show more
                </button>
              )}
            </Query.Provider>
          )}
        </Fetched>
      </Scroller>
      <Footer />
    </Pane>
  );
}

function Filters({ rows, place }: ViewProps & { rows: Row[] }): JSX.Element {
  return (
    <div class="filters">
      {FILTERS.map((name) => {
        const chosen = place.get(name) ?? "";
        const values = [...new Set([chosen, ...rows.map((row) => row[name])])].filter(Boolean).sort();
        return (
          <select
            aria-label={`Filter by ${name}`}
            value={chosen}
            onChange={({ currentTarget }) => change({ [name]: currentTarget.value })}
          >
            <option value="">All {name}s</option>
            {values.map((value) => (
              <option value={value}>{oneLine(value)}</option>
            ))}
          </select>
        );
      })}
    </div>
  );
}

function pastRow(row: Row, query: string): JSX.Element {
  const { session, title, project, agent, cwd, lastAt, time = lastAt, snippet, entry, matches = 0, spend } = row;
  const facts = [project, agent, spend && describeSpend(spend), matches > 1 && `${matches} matches`];
  return (
    <li key={session}>
      <a class="row" href={linkTo({ session, tab: "conversation", at: entry, q: entry && query })} data-row>
        <span class="line">
          <b class="cut">
            <Revealed text={oneLine(title)} prose />
          </b>
          <time dateTime={time}>{clockTime(time)}</time>
        </span>
        <span class="cut note">{oneLine(facts.filter(Boolean).join(" · "))}</span>
        {snippet && entry !== null && (
          <span class="snippet">
            <Revealed text={withShortPaths(oneLine(snippet), cwd)} prose />
          </span>
        )}
      </a>
    </li>
  );
}
