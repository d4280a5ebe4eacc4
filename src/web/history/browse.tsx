import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { describeSpend } from "../../core/display/badges";
import type { PastSession, SearchResult } from "../../core/model/history";
import type { Spend } from "../../core/model/usage";
import { oneLine } from "../../core/text";
import { Fetched } from "../fetched";
import { Pane } from "../pane";
import { linkTo } from "../route";
import { SearchBox } from "../search-box";
import { useStored } from "../stored";

const TYPING_MS = 250;

type Row = PastSession & Partial<SearchResult> & { spend?: Spend | null };

/** Past sessions, or those that match a search. */
export function Browse(): JSX.Element {
  const [typed, setTyped] = useStored("search", "");
  const [query, setQuery] = useState(typed.trim());
  useEffect(() => {
    const timer = setTimeout(() => setQuery(typed.trim()), TYPING_MS);
    return () => clearTimeout(timer);
  }, [typed]);
  const box = <SearchBox label="Search all conversations" text={typed} onChange={setTyped} />;
  return (
    <Pane title="History" above={box}>
      <Fetched<{ sessions?: Row[]; results?: Row[] }>
        route={query ? `/search?${new URLSearchParams({ q: query, limit: "50" })}` : "/history?limit=100"}
      >
        {({ sessions, results = sessions ?? [] }) =>
          results.length === 0 ? (
            <p class="empty">{sessions ? "No agent has any history yet." : "Nothing matches."}</p>
          ) : (
            <ul class="rows">{results.map(PastRow)}</ul>
          )
        }
      </Fetched>
    </Pane>
  );
}

function PastRow({ session, title, project, agent, lastAt, time = lastAt, snippet, spend }: Row): JSX.Element {
  return (
    <li key={session}>
      <a class="row" href={linkTo({ view: "past", id: session })}>
        <span class="line">
          <b class="title">{oneLine(title)}</b>
          <time>{new Date(time).toLocaleDateString(undefined, { dateStyle: "medium" })}</time>
        </span>
        <span class="title">
          {oneLine([project, agent, spend && describeSpend(spend)].filter(Boolean).join(" · "))}
        </span>
        {snippet && <span class="snippet">{oneLine(snippet)}</span>}
      </a>
    </li>
  );
}
