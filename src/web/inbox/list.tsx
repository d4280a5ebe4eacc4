import type { JSX, RefObject } from "preact";
import { useRef, useState } from "preact/hooks";
import { describeLimit } from "../../core/display/badges";
import type { Snapshot } from "../../core/model/replies";
import { detailOf, needingUser, needsUser, projectLabel, type Session } from "../../core/model/session";
import { isExpired } from "../../core/model/usage";
import { usePage } from "../context";
import { holdsTyping } from "../request/answering";
import { Card } from "../request/card";
import { linkTo } from "../route";
import { grouped } from "../ui/grouped";
import { Icon } from "../ui/icons";
import { Footer, Header, Loading, Scroller } from "../ui/pane";
import { SearchBox } from "../ui/search-box";
import { useSteadyScroll } from "../ui/steady-scroll";
import { HookWarning } from "./hook-warning";
import { JustPaired } from "./paired";
import { Row } from "./row";
import { useSlots } from "./slots";
import { isOpened } from "./waiting";

const [ASKING, WAITING, PINNED, WORKING, IDLE] = ["Needs an answer", "Waiting for you", "Pinned", "Working", "Idle"];
const RANKS = new Map([
  [ASKING, -3],
  [WAITING, -2],
  [PINNED, -1],
  [WORKING, 1],
  [IDLE, 2],
]);

/** The user's own groups hold sessions while those need nothing. */
function headingOf({ request, state, pinned, group }: Session): string {
  if (request) return ASKING;
  if (needsUser(state)) return WAITING;
  if (pinned) return PINNED;
  return group ?? (state === "working" ? WORKING : IDLE);
}

function sectionsOf(sessions: Session[]): [string, Session[]][] {
  const rank = (heading: string): number => RANKS.get(heading) ?? 0;
  return grouped(sessions, headingOf).sort(([a], [b]) => rank(a) - rank(b) || a.localeCompare(b));
}

function matches(session: Session, filter: string): boolean {
  if (filter === "") return true;
  const { title, branch, agent, state, group } = session;
  const text = [projectLabel(session), group, title, branch, agent, state, detailOf(session)].join(" ").toLowerCase();
  return filter
    .toLowerCase()
    .split(/\s+/)
    .every((word) => text.includes(word));
}

export function summaryOf(sessions: Session[]): string {
  const waiting = needingUser(sessions).length;
  return waiting === 0 ? "Nothing needs you" : `${waiting} ${waiting === 1 ? "needs" : "need"} you`;
}

/** On a phone, requests are cards above the rows. Beside a view they are rows too, so that its buttons are the only ones. */
export function Inbox({ snapshot, opened }: { snapshot: Snapshot | null; opened: URLSearchParams }): JSX.Element {
  const { now, sessions, online, link, wide } = usePage();
  const [typed, setTyped] = useState<string | null>(null);
  const filter = typed ?? "";
  const scroller = useRef<HTMLElement>(null);
  useSteadyScroll(scroller, "start");
  const found = sessions.filter((session) => matches(session, filter));
  const limits = snapshot?.limits.filter((limit) => !isExpired(limit, now)) ?? [];

  return (
    <section class="pane list" aria-label="Sessions">
      <Header title="Inbox" subtitle={<span role="status">{online ? summaryOf(sessions) : "Connecting…"}</span>}>
        {!wide && sessions.length > 0 && (
          <button
            type="button"
            class="icon-button"
            aria-keyshortcuts="/"
            onClick={() => setTyped(typed === null ? "" : null)}
          >
            {typed === null ? <Icon name="search" label="Filter" /> : <Icon name="close" label="Stop filtering" />}
          </button>
        )}
      </Header>
      {(wide || typed !== null) && (
        <SearchBox label="Filter sessions" text={filter} takesFocus={!wide} onChange={setTyped} />
      )}
      <Scroller label="Inbox" element={scroller} savedAs={wide ? undefined : "inbox"}>
        {!wide && <JustPaired />}
        <HookWarning problems={snapshot?.hookProblems ?? []} />
        {!wide && <Cards scroller={scroller} filter={filter} />}
        {sectionsOf(found.filter(({ request }) => wide || !request)).map(([heading, members]) => (
          <section key={heading} data-anchor>
            <h3>
              {heading} <span>{members.length}</span>
            </h3>
            <ul class="rows">
              {members.map((session) => (
                <Row key={session.id} session={session} isOpened={isOpened(session, opened)} />
              ))}
            </ul>
          </section>
        ))}
        {!snapshot &&
          (link === "offline" ? <p class="empty">Your sessions appear as soon as it answers.</p> : <Loading />)}
        {snapshot && sessions.length === 0 && <NoSessions />}
        {filter.trim() !== "" && (
          <p class="elsewhere">
            {found.length === 0 && "No session matches that. "}
            <a href={linkTo({ view: "history", q: filter })} data-row={found.length === 0 ? "" : undefined}>
              Search all conversations
            </a>
          </p>
        )}
        {limits.length > 0 && <p class="limits note">{limits.map((limit) => describeLimit(limit, now)).join("\n")}</p>}
      </Scroller>
      {!wide && <Footer />}
    </section>
  );
}

function Cards({ scroller, filter }: { scroller: RefObject<HTMLElement | null>; filter: string }): JSX.Element {
  const { cards, dismiss } = useSlots(usePage().requests, scroller);
  return (
    <div class="cards">
      {cards
        .filter(({ session }) => matches(session, filter))
        .map((asked) => (
          <Card
            key={asked.request.id}
            asked={asked}
            onDismiss={holdsTyping(asked) ? () => dismiss(asked.request.id) : undefined}
          />
        ))}
    </div>
  );
}

export function NoSessions(): JSX.Element {
  return (
    <div class="empty">
      <img src="/icon.svg" alt="" />
      <h3>No sessions</h3>
      <p>Start an agent in any terminal on your computer, and it appears here.</p>
    </div>
  );
}
