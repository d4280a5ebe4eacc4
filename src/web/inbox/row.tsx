import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { sessionBadges } from "../../core/display/badges";
import { sessionRoute } from "../../core/model/routes";
import { detailOf, needsUser, projectLabel, type Session } from "../../core/model/session";
import { oneLine, shortDuration } from "../../core/text";
import { call } from "../api";
import { withShortPaths } from "../content/paths";
import { usePage } from "../context";
import { descriptionOf } from "../request/content";
import { useStored } from "../stored";
import { Icon, StateMark } from "../ui/icons";
import { rowLink } from "./waiting";

const PREVIEW_LENGTH = 400;

/** Holds when the wait began that this device last looked at. */
export function readKey(id: string): string {
  return `read:${id}`;
}

export function Row({ session, isOpened }: { session: Session; isOpened: boolean }): JSX.Element {
  const { id, title, state, since, branch, agent, request } = session;
  const [read] = useStored(readKey(id), "");
  const { now, requests, controls, wide } = usePage();
  // A share of the context is worth a row's room, and a bare count of tokens is not.
  const badges = sessionBadges({ ...session, context: session.context?.percent ? session.context : null });
  const asked = requests.find((other) => other.session.id === id);
  // The start of a script says less than the agent's own words for it.
  const preview = (asked && request?.summary.includes("\n") && descriptionOf(asked)) || detailOf(session);
  const item = useRef<HTMLLIElement>(null);
  const [isSwiped, setSwiped] = useState(false);
  useEffect(() => {
    if (isOpened) item.current?.scrollIntoView({ block: "nearest" });
  }, [isOpened]);
  return (
    <li ref={item} class="swipes" onScroll={({ currentTarget }) => setSwiped(currentTarget.scrollLeft > 0)}>
      <a class="row" href={rowLink(session)} aria-current={isOpened} data-row>
        <span class="line">
          {needsUser(state) && !request && read !== since && <span class="unread" role="img" aria-label="Unread" />}
          <b class="cut">{oneLine(title)}</b>
          {session.pinned && <Icon name="pin" label="Pinned" />}
          {session.muted && <Icon name="mute" label="Muted" />}
          <time>{shortDuration(now - Date.parse(since))}</time>
        </span>
        <span class="line">
          <StateMark state={state} />
          <span class="cut note">
            {oneLine([projectLabel(session), branch, agent, ...badges].filter(Boolean).join(" · "))}
          </span>
        </span>
        {state !== "idle" && (
          <span class="detail cut">{withShortPaths(oneLine(preview, PREVIEW_LENGTH), session.cwd)}</span>
        )}
      </a>
      {controls && !wide && (
        <div class="swipe-actions">
          {isSwiped && <SwipeActions session={session} onDone={() => item.current?.scrollTo(0, 0)} />}
        </div>
      )}
    </li>
  );
}

/** A swipe scrolls the row sideways and uncovers these. The session's menu has them too. */
function SwipeActions({ session: { id, pinned, muted }, onDone }: { session: Session; onDone(): void }): JSX.Element {
  const { attempt } = usePage();
  const post = (action: string, body: object): void => {
    onDone();
    void attempt(() => call(sessionRoute(id, action), body));
  };
  return (
    <>
      <button type="button" class="blue" onClick={() => post("pin", { pinned: !pinned })}>
        <Icon name="pin" /> {pinned ? "Unpin" : "Pin"}
      </button>
      <button type="button" class="grey" onClick={() => post("mute", { muted: !muted })}>
        <Icon name="mute" /> {muted ? "Unmute" : "Mute"}
      </button>
    </>
  );
}
