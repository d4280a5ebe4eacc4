import type { JSX } from "preact";
import { useEffect, useMemo, useRef } from "preact/hooks";
import { sessionBadges } from "../core/display/badges";
import { sessionRoute } from "../core/model/routes";
import { projectLabel, type Session } from "../core/model/session";
import { oneLine } from "../core/text";
import { call } from "./api";
import { Deck } from "./card";
import { usePage } from "./context";
import { useConversation } from "./conversation";
import { Entries, Progress } from "./entries";
import { Icon, StateMark } from "./icons";
import { readKey } from "./list";
import { ReplyBox } from "./reply";
import { linkTo } from "./route";
import { SessionTools } from "./session-tools";
import { writeStored } from "./stored";

interface Props {
  id: string;
  /** Absent once it has ended. */
  live: Session | undefined;
  revision: number | undefined;
}

export function SessionView({ id, live, revision }: Props): JSX.Element {
  const { online, controls, attempt } = usePage();
  const { conversation, missing, loadEarlier } = useConversation(id, `${revision} ${online} ${live?.since}`);
  const session = live ?? conversation?.session;
  const asking = useMemo(() => (live ? [live] : []), [live]);
  const heading = useRef<HTMLHeadingElement>(null);

  useEffect(() => heading.current?.focus(), []);
  useEffect(() => {
    if (!live || !online || document.hidden) return;
    writeStored(readKey(id), live.since);
    if (live.state === "done" && controls) call(sessionRoute(id, "seen"), {}).catch(() => {});
  }, [live?.state, live?.since, online]);

  return (
    <section class="pane session" aria-label="Session">
      <header>
        <a class="round back" href="#list">
          <Icon name="back" label="All sessions" />
        </a>
        <div>
          <h2 ref={heading} tabIndex={-1} class="title">
            {session ? oneLine(session.title) : "Session"}
          </h2>
          {session && (
            <p class="line">
              <StateMark state={session.state} />
              <span class="title">
                {oneLine([projectLabel(session), session.branch, session.agent].filter(Boolean).join(" · "))}
              </span>
            </p>
          )}
        </div>
      </header>
      {session && (
        <p class="figures note line">
          <span class="title">{sessionBadges(session).join(" · ")}</span>
          {live && <a href={linkTo({ view: "queue", id })}>Queue</a>}
          {live && <a href={linkTo({ view: "screen", id })}>Screen</a>}
          <a href={linkTo({ view: "past", id })}>Review</a>
        </p>
      )}
      {live && controls && <SessionTools session={live} />}
      {conversation && <Progress {...conversation} />}
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard has to be able to scroll it */}
      <section class="scroll from-end" aria-label="Conversation" tabIndex={0}>
        <div>
          {conversation && conversation.before !== null && (
            <button type="button" class="plain earlier" onClick={() => attempt(loadEarlier)}>
              Show earlier
            </button>
          )}
          {conversation && <Entries entries={conversation.entries} />}
          {conversation?.entries.length === 0 && <p class="empty">Nothing has been said yet.</p>}
          {missing && <p class="empty">Beckon no longer knows this session.</p>}
          {live?.activity && <p class="activity title">{oneLine(live.activity, 200)}</p>}
        </div>
      </section>
      <Deck sessions={asking} />
      {session && <ReplyBox session={session} />}
    </section>
  );
}
