import type { JSX, RefObject } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { byAttention, projectLabel } from "../../core/model/session";
import { oneLine, shortDuration } from "../../core/text";
import { Lines } from "../content/code";
import { Folder } from "../content/path";
import { usePage } from "../context";
import { IS_PANEL } from "../panel";
import { fragment, goBack, INBOX, replaceOnClick, replacePlace, requestLink, sessionLink, startAt } from "../route";
import { FocusKey } from "../session/focus";
import { Icon, StateMark } from "../ui/icons";
import { useInView } from "../ui/in-view";
import { Footer, Header, Loading, OFFLINE, Pane, Scroller } from "../ui/pane";
import { useSteadyScroll } from "../ui/steady-scroll";
import { type Answering, useAnswering } from "./answering";
import type { Asked } from "./asked";
import { Always, Buttons } from "./buttons";
import { RequestContent } from "./content";
import { lastPartOf } from "./ends";
import { answersOf } from "./questions";
import { headingOf } from "./words";

/** A request that is settled elsewhere stays on the screen, so that no other comes under a finger in its place. */
export function RequestView({ id }: { id: string }): JSX.Element {
  const { requests } = usePage();
  const shown = useRef<Asked | undefined>(undefined);
  shown.current = requests.find(({ request }) => request.id === id) ?? shown.current;
  return shown.current ? <OpenedRequest asked={shown.current} /> : <MissingRequest id={id} />;
}

/** The request after this one, going round to the first. */
function nextAfter({ session, request }: Asked, requests: Asked[]): Asked | undefined {
  const others = requests.filter((other) => other.request.id !== request.id);
  // The request may have left the list by now, so its place is found by the list's order.
  return others.find((other) => byAttention(session, other.session) < 0) ?? others[0];
}

function MissingRequest({ id }: { id: string }): JSX.Element {
  const { link, sessions, requests } = usePage();
  const isSettled = link === "online" && !sessions.some(({ request }) => request?.id === id);
  const [next] = requests;
  return (
    <Pane label="Request">
      <Header title="Request" back />
      {isSettled && (
        <div class="empty">
          <p>This request is no longer open.</p>
          <a class="button" href={next ? requestLink(next.request.id) : INBOX} onClick={replaceOnClick}>
            {next ? "Next request" : "Go to the inbox"}
          </a>
        </div>
      )}
      {!isSettled && (link === "offline" ? <p class="empty">{OFFLINE}</p> : <Loading />)}
      <Footer />
    </Pane>
  );
}

function OpenedRequest({ asked }: { asked: Asked }): JSX.Element {
  const { session, request } = asked;
  const { now, requests, wide, hasKeys, tell } = usePage();
  const project = oneLine(projectLabel(session));
  const next = nextAfter(asked, requests);
  const latestNext = useRef(next);
  latestNext.current = next;
  const answering = useAnswering(asked, (outcome, note) => {
    tell(note ?? `${outcome} in ${oneLine(project, 24)}`);
    // The user may have gone elsewhere while the answer was on its way.
    if (fragment().get("request") !== request.id) return;
    if (latestNext.current) replacePlace(requestLink(latestNext.current.request.id));
    else if (IS_PANEL) startAt("");
    else if (wide) replacePlace(sessionLink(session.id));
    else goBack(sessionLink(session.id));
  });
  const scroller = useRef<HTMLElement>(null);
  useSteadyScroll(scroller, "none");
  const end = useRef<HTMLDivElement>(null);
  const place = requests.findIndex((other) => other.request.id === request.id) + 1;
  const showsEnd = useInView(end) !== false;

  // The arrows and the space bar scroll it, unless the keys are moving through the list.
  useEffect(() => {
    if (hasKeys && !document.activeElement?.matches("[data-row]:focus-visible")) scroller.current?.focus();
  }, []);

  return (
    <Pane label="Request" kind="request">
      <Header
        title={oneLine(headingOf(asked))}
        back
        subtitle={
          <>
            {answering.isOpen && <StateMark state={request.kind} />}
            <span class="cut">
              {oneLine(
                [session.agent, session.branch, shortDuration(now - Date.parse(session.since))]
                  .filter(Boolean)
                  .join(" · "),
              )}
            </span>
          </>
        }
      >
        <FocusKey session={session} />
        <a class="icon-button" href={sessionLink(session.id)} title="Conversation">
          <Icon name="conversation" label="Conversation" />
        </a>
      </Header>
      <Scroller label="What is asked" element={scroller} savedAs={request.id}>
        <div class="asked">
          <Folder.Provider value={session.cwd}>
            <RequestContent asked={asked} answering={answering} hasKeys={hasKeys} />
          </Folder.Provider>
        </div>
        <div ref={end} class="end" />
        <Always asked={asked} answering={answering} />
      </Scroller>
      <Footer floating={<WhatIsLeft asked={asked} answering={answering} scroller={scroller} showsEnd={showsEnd} />}>
        <div class="action-bar">
          <p class="line">
            <b class="cut project">{project}</b>
            <span class="cut">{oneLine(session.title)}</span>
            {next && (
              <a class="next" href={requestLink(next.request.id)} onClick={replaceOnClick}>
                {place > 0 ? `${place} of ${requests.length}` : "Next"} <Icon name="fold" label="Next request" />
              </a>
            )}
          </p>
          <Buttons asked={asked} answering={answering} hasKeys />
        </div>
      </Footer>
    </Pane>
  );
}

interface LeftProps {
  asked: Asked;
  answering: Answering;
  scroller: RefObject<HTMLElement | null>;
  showsEnd: boolean;
}

/** Leads to what the user has yet to see or answer. A command's end is on the screen from the start. */
function WhatIsLeft({ asked, answering: { draft, isOpen }, scroller, showsEnd }: LeftProps): JSX.Element | null {
  const subject = asked.detail?.subject;
  const answers = answersOf(asked, draft) ?? [];
  const unanswered = answers.findIndex((chosen) => chosen.length === 0);
  if (!isOpen || draft.reason !== undefined) return null;
  if (unanswered >= 0 && answers.some((chosen) => chosen.length > 0)) {
    const show = (): void =>
      scroller.current?.querySelectorAll(".question")[unanswered]?.scrollIntoView({ block: "start" });
    return (
      <button type="button" class="pill" onClick={show}>
        Question {unanswered + 1} needs an answer
      </button>
    );
  }
  if (showsEnd || subject?.kind === "questions") return null;
  const toEnd = (): void => scroller.current?.scrollTo(0, scroller.current.scrollHeight);
  if (subject?.kind !== "command") {
    const pageDown = (): void => scroller.current?.scrollBy(0, 0.85 * scroller.current.clientHeight);
    return (
      <button type="button" class="pill" onClick={pageDown}>
        <Icon name="down" /> More below
      </button>
    );
  }
  return (
    <button type="button" class="ending" onClick={toEnd}>
      <span class="note">
        <Icon name="down" /> It ends with
      </span>
      <Lines text={lastPartOf(subject.command)} language="bash" />
    </button>
  );
}
