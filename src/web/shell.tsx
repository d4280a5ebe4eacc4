import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import type { Session } from "../core/model/session";
import { oneLine } from "../core/text";
import { showCount } from "./badge";
import { type Page, PageContext } from "./context";
import { Inbox } from "./inbox/list";
import { TestAlert } from "./inbox/paired";
import { Keys } from "./keys";
import { useLive } from "./live";
import { Navigation } from "./navigation";
import { IS_PANEL, tellApp } from "./panel";
import { useRequests } from "./request/asked";
import { useFragment } from "./route";
import { Unpaired } from "./unpaired";
import { useWide } from "./viewport";
import { NothingOpen, openedAt, PanelList, viewOf } from "./views";

const TICK_MS = 5_000;
const NO_SESSIONS: Session[] = [];

function useTicking(): void {
  const [, setTick] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => document.hidden || setTick(Date.now()), TICK_MS);
    return () => clearInterval(timer);
  }, []);
}

/** A message stays for about as long as it takes to read. */
function useToast(): Pick<Page, "toast" | "tell" | "attempt"> {
  const [toast, setToast] = useState<{ message: string } | null>(null);
  useEffect(() => {
    if (!toast) return;
    const timer = setTimeout(() => setToast(null), 1_500 + 70 * toast.message.length);
    return () => clearTimeout(timer);
  }, [toast]);
  const tell = (message: string): void => setToast({ message: oneLine(message) });
  return {
    toast: toast?.message ?? null,
    tell,
    async attempt(action) {
      try {
        await action();
        return true;
      } catch (error) {
        tell((error as Error).message);
        return false;
      }
    },
  };
}

/** A phone shows one screen at a time. A wide window shows the list, and one view beside it. */
export function Shell({ pairingProblem }: { pairingProblem: string | null }): JSX.Element {
  const { link, device, snapshot, skew } = useLive();
  const sessions = snapshot?.sessions ?? NO_SESSIONS;
  const online = link === "online";
  const opened = openedAt(useFragment());
  const wide = useWide();
  const page: Page = {
    now: Date.now() + skew,
    link,
    online,
    controls: device?.scope === "control",
    wide,
    hasKeys: wide || IS_PANEL,
    sessions,
    requests: useRequests(sessions, online),
    ...useToast(),
  };
  useTicking();
  useEffect(() => showCount(sessions, link === "offline"), [sessions, link]);
  // The daemon forgets the panel's token when it restarts, and the app then loads a new link.
  useLayoutEffect(() => {
    if (link !== "connecting") tellApp({ type: online ? "ready" : "expired" });
  }, [link]);
  if (link === "unpaired") return <Unpaired problem={pairingProblem} />;

  const view = viewOf(opened, snapshot);
  const isFullScreen = IS_PANEL || (!wide && (opened.has("session") || opened.has("request")));
  const List = IS_PANEL ? PanelList : Inbox;
  return (
    <PageContext.Provider value={page}>
      <main class={`app ${link} ${wide ? "wide" : "narrow"}`}>
        <h1 class="unseen">Beckon</h1>
        {(wide || !view) && <List snapshot={snapshot} opened={opened} />}
        {view ?? (wide && <NothingOpen />)}
        {!isFullScreen && <Navigation view={view ? opened.get("view") : "inbox"} />}
        <Keys />
        <TestAlert sentAt={snapshot?.testAlert} />
      </main>
    </PageContext.Provider>
  );
}
