import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { needingUser, type Session } from "../core/model/session";
import { oneLine } from "../core/text";
import { showCount } from "./badge";
import { type Page, PageContext } from "./context";
import { Icon } from "./icons";
import { SessionList } from "./list";
import { useLive } from "./live";
import { Unpaired } from "./pairing";
import { linkTo, useFragment } from "./route";
import { SessionView } from "./session";
import { VIEWS } from "./views";

const TICK_MS = 5_000;
const TOAST_MS = 7_000;
const PLACES = [
  ["start", "New"],
  ["history", "History"],
  ["usage", "Usage"],
  ["alerts", "Alerts"],
] as const;

function useTicking(): void {
  const [, setTick] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => document.hidden || setTick(Date.now()), TICK_MS);
    return () => clearInterval(timer);
  }, []);
}

function summaryOf(sessions: Session[]): string {
  const waiting = needingUser(sessions).length;
  return waiting === 0 ? "Nothing needs you" : `${waiting} ${waiting === 1 ? "needs" : "need"} you`;
}

export function Shell({ pairingProblem }: { pairingProblem: string | null }): JSX.Element {
  const { link, device, snapshot, skew } = useLive();
  const place = useFragment();
  const selected = place.get("session");
  const View = VIEWS.get(place.get("view") ?? "");
  const [toast, setToast] = useState<{ message: string } | null>(null);
  useTicking();
  useEffect(() => showCount(snapshot?.sessions ?? [], link === "offline"), [snapshot, link]);
  useEffect(() => {
    const timer = setTimeout(() => setToast(null), TOAST_MS);
    return () => clearTimeout(timer);
  }, [toast]);
  if (link === "unpaired") return <Unpaired problem={pairingProblem} />;

  const tell = (message: string): void => setToast({ message: oneLine(message) });
  const page: Page = {
    now: Date.now() + skew,
    online: link === "online",
    controls: device?.scope === "control",
    tell,
    attempt: (action) =>
      action().then(
        () => true,
        (error: Error) => {
          tell(error.message);
          return false;
        },
      ),
  };
  const offline = `Offline. Your computer cannot be reached${snapshot ? ", so this may be out of date" : ""}.`;
  return (
    <PageContext.Provider value={page}>
      <main class={`panes ${link}${selected || View ? " selected" : ""}`}>
        <h1 class="unseen">Beckon</h1>
        <section class="pane list" aria-label="Sessions">
          <header>
            <img src="/icon.svg" alt="" />
            <b aria-hidden="true">Beckon</b>
            <p role="status">
              {link === "online" && snapshot
                ? summaryOf(snapshot.sessions)
                : link === "offline"
                  ? "Offline"
                  : "Connecting…"}
            </p>
          </header>
          <nav class="places">
            {PLACES.map(([view, label]) => (
              <a href={linkTo({ view })} aria-current={view === place.get("view")}>
                <Icon name={view} /> {label}
              </a>
            ))}
          </nav>
          {snapshot && <SessionList {...snapshot} selected={selected} />}
        </section>
        {selected ? (
          <SessionView
            key={selected}
            id={selected}
            live={snapshot?.sessions.find(({ id }) => id === selected)}
            revision={snapshot?.revisions[selected]}
          />
        ) : View ? (
          <View key={place.get("id")} id={place.get("id") ?? ""} />
        ) : (
          <p class="pane placeholder">Choose a session to read it and reply.</p>
        )}
        <div class="toasts" role="alert">
          {link === "offline" && <p class="warning">{offline}</p>}
          {toast && <p>{toast.message}</p>}
        </div>
      </main>
    </PageContext.Provider>
  );
}
