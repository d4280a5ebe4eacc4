import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { describeLimit, sessionBadges } from "../core/display/badges";
import type { Snapshot } from "../core/model/replies";
import { detailOf, needsUser, projectLabel, type Session } from "../core/model/session";
import { isExpired } from "../core/model/usage";
import { oneLine, shortDuration } from "../core/text";
import { Deck } from "./card";
import { usePage } from "./context";
import { HookWarning } from "./hook-warning";
import { Icon, StateMark } from "./icons";
import { sessionLink } from "./route";
import { SearchBox } from "./search-box";
import { useStored } from "./stored";

const [WAITING, PINNED, WORKING, IDLE] = ["Waiting for you", "Pinned", "Working", "Idle"];

/** Sessions with a request are cards. The user's own groups hold the others while they need nothing. */
function sectionsOf(sessions: Session[]): [string, Session[]][] {
  const headingOf = ({ state, pinned, group }: Session): string =>
    needsUser(state) ? WAITING : pinned ? PINNED : (group ?? (state === "working" ? WORKING : IDLE));
  const sections = Map.groupBy(
    sessions.filter(({ request }) => !request),
    headingOf,
  );
  const rank = (heading: string): number => ({ [WAITING]: -2, [PINNED]: -1, [WORKING]: 1, [IDLE]: 2 })[heading] ?? 0;
  return [...sections].sort(([a], [b]) => rank(a) - rank(b) || a.localeCompare(b));
}

function matches(session: Session, filter: string): boolean {
  const { title, branch, agent, state, group } = session;
  const text = [projectLabel(session), group, title, branch, agent, state, detailOf(session)].join(" ").toLowerCase();
  return filter
    .toLowerCase()
    .split(/\s+/)
    .every((word) => text.includes(word));
}

export function SessionList({
  sessions,
  limits,
  hookProblems,
  selected,
}: Snapshot & { selected: string | null }): JSX.Element {
  const { now } = usePage();
  const [filter, setFilter] = useState("");
  const found = sessions.filter((session) => matches(session, filter));

  return (
    <>
      <div class="scroll">
        <HookWarning problems={hookProblems} />
        <Deck sessions={sessions} isShown={(session) => matches(session, filter)} />
        {sectionsOf(found).map(([heading, members]) => (
          <section key={heading}>
            <h2>
              {heading} <span>{members.length}</span>
            </h2>
            <ul class="rows">
              {members.map((session) => (
                <Row key={session.id} session={session} selected={session.id === selected} />
              ))}
            </ul>
          </section>
        ))}
        {sessions.length === 0 && (
          <div class="empty">
            <img src="/icon.svg" alt="" />
            <h2>No sessions</h2>
            <p>Start an agent in any terminal on your computer, and it appears here.</p>
          </div>
        )}
        {sessions.length > 0 && found.length === 0 && <p class="empty">No session matches that.</p>}
        <p class="limits note">
          {limits.flatMap((limit) => (isExpired(limit, now) ? [] : describeLimit(limit, now))).join("\n")}
        </p>
      </div>
      {(sessions.length > 0 || filter) && (
        <SearchBox label="Filter sessions" placeholder="Filter" text={filter} onChange={setFilter} />
      )}
    </>
  );
}

/** Holds when the wait began that this device last looked at. */
export function readKey(id: string): string {
  return `read:${id}`;
}

function Row({ session, selected }: { session: Session; selected: boolean }): JSX.Element {
  const { id, title, state, since, branch, agent } = session;
  const [read] = useStored(readKey(id), "");
  const { now } = usePage();
  return (
    <li>
      <a class="row" href={sessionLink(id)} aria-current={selected}>
        <span class="line">
          {needsUser(state) && read !== since && <span class="unread" role="img" aria-label="Unread" />}
          <b class="title">{oneLine(title)}</b>
          {session.pinned && <Icon name="pin" label="Pinned" />}
          {session.muted && <Icon name="mute" label="Muted" />}
          <time>{shortDuration(now - Date.parse(since))}</time>
        </span>
        <span class="line">
          <StateMark state={state} />
          <span class="title">
            {oneLine([projectLabel(session), branch, agent, ...sessionBadges(session)].filter(Boolean).join(" · "))}
          </span>
        </span>
        {state !== "idle" && <span class="detail">{oneLine(detailOf(session), 200)}</span>}
      </a>
    </li>
  );
}
