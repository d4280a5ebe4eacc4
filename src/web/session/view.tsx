import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { sessionRoute } from "../../core/model/routes";
import { needingUser, projectLabel, type Session } from "../../core/model/session";
import { oneLine } from "../../core/text";
import { call } from "../api";
import { Folder } from "../content/path";
import { usePage } from "../context";
import { readKey } from "../inbox/row";
import { rowLink } from "../inbox/waiting";
import { linkTo, replaceOnClick, replacePlace, type Tab } from "../route";
import { writeStored } from "../stored";
import { StateMark } from "../ui/icons";
import { lazyView } from "../ui/lazy";
import { Footer, Header, Pane, Scroller } from "../ui/pane";
import { ConversationTab } from "./conversation";
import { FocusKey } from "./focus";
import { SessionMenu } from "./menu";
import { isStored, type Pages, useConversation } from "./pages";

const TABS: Record<Tab, string> = {
  conversation: "Conversation",
  changes: "Changes",
  terminal: "Terminal",
  summary: "Summary",
};

const inTab = (status: JSX.Element): JSX.Element => (
  <>
    <Scroller label="Content">{status}</Scroller>
    <Footer />
  </>
);
const LAZY_TABS = {
  changes: lazyView(async () => (await import("../later")).ChangesTab, inTab),
  terminal: lazyView(async () => (await import("../later")).TerminalTab, inTab),
  summary: lazyView(async () => (await import("../later")).SummaryTab, inTab),
};

export interface TabProps {
  id: string;
  /** The session is absent once it has ended. */
  live: Session | undefined;
  place: URLSearchParams;
}

/** What the header says, whether the session runs, has ended or is known only to history. */
function aboutOf(
  live: Session | undefined,
  pages: Pages | null,
): { title: string; cwd: string | null; facts: (string | null)[] } | null {
  if (!live && pages && isStored(pages))
    return { ...pages.session, facts: [pages.session.project, pages.session.agent] };
  const session = live ?? (pages && !isStored(pages) ? pages.session : null);
  return session && { ...session, facts: [projectLabel(session), session.branch, session.agent] };
}

export function SessionView({
  id,
  place,
  revision,
}: {
  id: string;
  place: URLSearchParams;
  revision?: number;
}): JSX.Element {
  const { sessions, online, controls, wide } = usePage();
  const live = sessions.find((session) => session.id === id);
  const following = useConversation(id, place.get("at"), `${revision} ${online} ${live?.since}`);
  const about = aboutOf(live, following.pages);
  const tabs = (Object.keys(TABS) as Tab[]).filter((name) => live || name !== "terminal" || place.get("tab") === name);
  const tab = tabs.find((name) => name === place.get("tab")) ?? "conversation";
  const OtherTab = tab === "conversation" ? null : LAZY_TABS[tab];

  // An alert's link names only the session, and leads to its request if it still has one.
  useEffect(() => {
    if (online && !place.has("tab")) replacePlace(live ? rowLink(live) : linkTo({ ...Object.fromEntries(place), tab }));
  }, [online, place.has("tab")]);
  useEffect(() => {
    if (!live || !online || document.hidden) return;
    writeStored(readKey(id), live.since);
    if (live.state === "done" && controls) call(sessionRoute(id, "seen"), {}).catch(() => {});
  }, [live?.state, live?.since, online]);

  return (
    <Pane label="Session" kind="session">
      <Header
        title={oneLine(about?.title ?? "Session")}
        back
        subtitle={
          about && (
            <>
              <StateMark state={live?.state ?? "ended"} />
              <span class="cut">{oneLine(about.facts.filter(Boolean).join(" · "))}</span>
            </>
          )
        }
      >
        {!wide && <OthersWaiting id={id} />}
        {live && <FocusKey session={live} />}
        {about && controls && <SessionMenu id={id} title={about.title} live={live} />}
      </Header>
      <nav class="tabs" aria-label="Parts of the session">
        {tabs.map((name, index) => (
          <a
            href={linkTo({ session: id, tab: name, at: place.get("at"), q: place.get("q") })}
            aria-current={name === tab ? "page" : undefined}
            aria-keyshortcuts={String(index + 1)}
            onClick={replaceOnClick}
          >
            {TABS[name]}
          </a>
        ))}
      </nav>
      <Folder.Provider value={about?.cwd ?? null}>
        <div class="tab-panels">
          <div inert={OtherTab !== null}>
            <ConversationTab id={id} live={live} place={place} following={following} isCovered={OtherTab !== null} />
          </div>
          {OtherTab && (
            <div key={tab}>
              <OtherTab id={id} live={live} place={place} />
            </div>
          )}
        </div>
      </Folder.Provider>
    </Pane>
  );
}

function OthersWaiting({ id }: { id: string }): JSX.Element | null {
  const others = needingUser(usePage().sessions).filter((session) => session.id !== id);
  const [first] = others;
  if (!first) return null;
  const label = `${others.length} waiting in other sessions`;
  return (
    <a class={`others ${first.request ? "red" : "blue"}`} href={rowLink(first)} aria-label={label}>
      <span>
        {others.length} <span class="spare">waiting</span>
      </span>
    </a>
  );
}
