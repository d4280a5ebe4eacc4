import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { oneLine } from "../../core/text";
import { useMarkdown } from "../content/markdown";
import { withShortPaths } from "../content/paths";
import { usePage } from "../context";
import { forgetTyping, holdsTyping, useDraft } from "../request/answering";
import type { Asked } from "../request/asked";
import { Card } from "../request/card";
import { replacePlace, sessionLink } from "../route";
import { Icon } from "../ui/icons";
import { useInView } from "../ui/in-view";
import { Footer, Loading, Problem, Scroller } from "../ui/pane";
import { useSteadyScroll } from "../ui/steady-scroll";
import { Entries } from "./entries";
import { type Following, isStored, scrollName } from "./pages";
import { Progress } from "./progress";
import { ReplyBox } from "./reply";
import { Resume } from "./resume";
import type { TabProps } from "./view";

/** The next page is fetched while the reader is still this far from it. */
const AHEAD = "1200px";

export function ConversationTab({
  id,
  live,
  place,
  following,
  isCovered,
}: TabProps & { following: Following; isCovered: boolean }): JSX.Element {
  const { online } = usePage();
  const { problem, refresh, loadEarlier, loadLater } = following;
  // The parser loads while the conversation does. Drawn without it, the text would move when it came.
  const markdown = useMarkdown();
  const pages = markdown.module || markdown.failed || !online ? following.pages : null;
  const at = place.get("at");
  const scroller = useRef<HTMLElement>(null);
  const isAtEnd = useSteadyScroll(scroller, at ? "none" : "end");
  const asked = useShownRequest(id);
  const after = pages && isStored(pages) ? pages.after : null;

  useLayoutEffect(() => {
    const found = scroller.current?.scrollTop === 0 ? scroller.current.querySelector(".found") : null;
    (found?.querySelector("mark:not(.hidden-character)") ?? found)?.scrollIntoView({ block: "center" });
  }, [pages === null]);

  function toEnd(): void {
    if (at) replacePlace(sessionLink(id));
    else scroller.current?.scrollTo(0, scroller.current.scrollHeight);
  }

  const isBehind = at !== null && (live !== undefined || after !== null);
  const jump = (isBehind || !isAtEnd) && (
    <button type="button" class={isBehind ? "pill" : "icon-button jump"} onClick={toEnd}>
      <Icon name="down" label={isBehind ? undefined : "Jump to the end"} /> {isBehind && "Go to the latest"}
    </button>
  );
  return (
    <>
      <Scroller label="Conversation" element={scroller} covered={isCovered} savedAs={scrollName(id, at)}>
        {!pages && (problem ? <Problem text={problem} onRetry={refresh} /> : <Loading />)}
        {pages?.before && <MorePages label="Show earlier" cursor={pages.before} load={loadEarlier} />}
        {pages && <Entries session={id} entries={pages.entries} found={at} query={place.get("q") ?? ""} />}
        {after && <MorePages label="Show later" cursor={after} load={loadLater} />}
        {pages?.entries.length === 0 && <p class="empty">Nothing has been said yet.</p>}
        {live?.activity && !at && <p class="activity cut">{withShortPaths(oneLine(live.activity, 400), live.cwd)}</p>}
      </Scroller>
      {!isCovered && (
        <Footer floating={jump}>
          {asked && (
            <Card
              key={asked.request.id}
              asked={asked}
              place="session"
              hasKeys
              onDismiss={holdsTyping(asked) ? () => forgetTyping(asked) : undefined}
            />
          )}
          {live && (
            <ReplyBox session={live} entries={at ? null : (pages?.entries ?? null)} onSent={toEnd}>
              <Progress session={live} conversation={pages && !isStored(pages) ? pages : null} />
            </ReplyBox>
          )}
          {!live && pages && <Resume id={id} />}
        </Footer>
      )}
    </>
  );
}

/** The session's open request. One that was settled while the user typed in it stays until they dismiss it. */
function useShownRequest(id: string): Asked | undefined {
  const open = usePage().requests.find(({ session }) => session.id === id);
  const shown = useRef(open);
  if (!shown.current || !holdsTyping(shown.current) || open?.request.id === shown.current.request.id)
    shown.current = open;
  useDraft(shown.current?.request.id ?? "");
  return shown.current;
}

/** Loads the next page as the reader nears it. The button is for a keyboard, and for trying again. */
function MorePages({ label, cursor, load }: { label: string; cursor: number; load(): Promise<void> }): JSX.Element {
  const { attempt, online } = usePage();
  const button = useRef<HTMLButtonElement>(null);
  const nearCursor = useInView(button, AHEAD, cursor) ? cursor : null;
  const [isBusy, setBusy] = useState(false);
  async function more(): Promise<void> {
    setBusy(true);
    await attempt(load);
    setBusy(false);
  }
  useEffect(() => {
    if (nearCursor !== null && online) void more();
  }, [nearCursor, online]);
  return (
    <button ref={button} type="button" class="plain more" disabled={isBusy} onClick={more}>
      {label}
    </button>
  );
}
