import type { JSX, RefObject } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { LOOKS, projectLabel } from "../../core/model/session";
import { oneLine, shortDuration } from "../../core/text";
import { Folder } from "../content/path";
import { usePage } from "../context";
import { requestLink } from "../route";
import { Icon, StateMark } from "../ui/icons";
import { isWhollyInView } from "../ui/in-view";
import { useAnswering } from "./answering";
import type { Asked } from "./asked";
import { Buttons } from "./buttons";
import { RequestContent } from "./content";
import { Preview } from "./preview";
import { headingOf } from "./words";

/** Anything longer cannot fit, and is not even laid out to see. */
const LONGEST_WHOLE = 1_200;
const TALLEST_WHOLE_PX = 250;
/** The share of the window's height that a card's content may take. */
const SHARES = { inbox: 0.45, session: 0.3, row: 0.2 };

/** Whether the content fits a card, by its real height. A window of another width tries again. */
function useFits(content: RefObject<HTMLElement | null>, { detail }: Asked, share: number): boolean {
  const [failedAtWidth, setFailedAtWidth] = useState<number | null>(null);
  const mayFit =
    detail !== null &&
    failedAtWidth !== innerWidth &&
    JSON.stringify([detail.subject, detail.notes]).length <= LONGEST_WHOLE;
  useLayoutEffect(() => {
    const element = content.current;
    if (!element || !mayFit) return;
    const room = Math.min(TALLEST_WHOLE_PX, share * innerHeight);
    const measure = (): void => {
      const runsOver = [...element.querySelectorAll(".sideways")].some((part) => part.scrollWidth > part.clientWidth);
      if (runsOver || element.offsetHeight > room) setFailedAtWidth(innerWidth);
    };
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    measure();
    return () => observer.disconnect();
  }, [mayFit]);
  return mayFit;
}

interface Props {
  asked: Asked;
  /** Under its own conversation, or under its row in the panel, the card need not name its session. */
  place?: "inbox" | "session" | "row";
  /** The keys `a` and `d` answer this card. */
  hasKeys?: boolean;
  onDismiss?(): void;
}

/** A request in short. One that fits whole can be answered here, and any other only leads to its own screen. */
export function Card({ asked, place = "inbox", hasKeys, onDismiss }: Props): JSX.Element {
  const { session, request } = asked;
  const { now, tell } = usePage();
  const answering = useAnswering(asked);
  const content = useRef<HTMLDivElement>(null);
  const fits = useFits(content, asked, SHARES[place]);
  const link = requestLink(request.id);
  const project = oneLine(projectLabel(session));

  function isSeen(): boolean {
    if (content.current && isWhollyInView(content.current)) return true;
    content.current?.closest("article")?.scrollIntoView({ block: "nearest" });
    tell("Part of it was out of view, so nothing was sent.");
    return false;
  }

  return (
    <article
      class={`card ${answering.isOpen ? LOOKS[request.kind].colour : "grey closed"}${fits ? " whole" : ""}`}
      aria-label={`${project} ${LOOKS[request.kind].phrase}`}
      data-anchor={answering.isOpen ? "" : undefined}
    >
      <a class="who" href={link} data-row={place === "inbox" ? "" : undefined}>
        {place === "inbox" && (
          <span class="line">
            <b class="cut project">{project}</b>
            <span class="cut">{oneLine(session.title)}</span>
            <time>{shortDuration(now - Date.parse(session.since))}</time>
          </span>
        )}
        <span class="line">
          <StateMark state={request.kind} label={oneLine(headingOf(asked))} />
          {fits && <Icon name="fold" label="Open" />}
        </span>
      </a>
      <div ref={content} class="asked">
        <Folder.Provider value={session.cwd}>
          {fits ? <RequestContent asked={asked} answering={answering} /> : <Preview asked={asked} />}
        </Folder.Provider>
      </div>
      {fits || !asked.detail ? (
        <Buttons asked={asked} answering={answering} hasKeys={hasKeys} isSeen={isSeen} />
      ) : (
        <div class="answers">
          <a class={answering.isOpen ? "button" : "button veiled"} href={link}>
            Review
          </a>
          {!answering.isOpen && <p class="veil">No longer open</p>}
        </div>
      )}
      {onDismiss && !answering.isOpen && (
        <button type="button" class="plain dismiss" onClick={onDismiss}>
          Dismiss
        </button>
      )}
    </article>
  );
}
