// Maps the address to the view that it names.
import type { JSX } from "preact";
import type { Snapshot } from "../core/model/replies";
import { usePage } from "./context";
import { IS_DESK } from "./panel";
import { RequestView } from "./request/view";
import { SessionView } from "./session/view";
import { lazyView } from "./ui/lazy";
import { Footer, Header, Pane } from "./ui/pane";

export interface ViewProps {
  place: URLSearchParams;
}

function framed(
  title: string,
  load: () => Promise<(props: ViewProps) => JSX.Element>,
): (props: ViewProps) => JSX.Element {
  return lazyView(load, (status) => (
    <Pane label={title}>
      <Header title={title} />
      {status}
    </Pane>
  ));
}

const VIEWS = new Map([
  ["history", framed("History", async () => (await import("./later")).Browse)],
  ["usage", framed("Usage", async () => (await import("./later")).Usage)],
  ["start", framed("New session", async () => (await import("./later")).Start)],
  ["alerts", framed("Alerts", async () => (await import("./later")).Alerts)],
  ...(IS_DESK
    ? ([
        ["settings", framed("Settings", async () => (await import("./desk")).Settings)],
        ["welcome", framed("Welcome", async () => (await import("./desk")).WelcomeView)],
        ["phone", framed("Pair a phone", async () => (await import("./desk")).PhoneView)],
      ] as const)
    : []),
]);

export const PanelList = lazyView(async () => (await import("./desk")).PanelList);

/** Release 0.1.0 had these as views of their own, and a bookmark may still name one. */
const TABS_BY_OLD_VIEW = new Map([
  ["past", "summary"],
  ["queue", "conversation"],
  ["screen", "terminal"],
]);

export function openedAt(place: URLSearchParams): URLSearchParams {
  const tab = TABS_BY_OLD_VIEW.get(place.get("view") ?? "");
  return tab ? new URLSearchParams({ session: place.get("id") ?? "", tab }) : place;
}

export function viewOf(place: URLSearchParams, snapshot: Snapshot | null): JSX.Element | null {
  const request = place.get("request");
  if (request) return <RequestView key={request} id={request} />;
  const session = place.get("session");
  if (session) {
    const key = `${session} ${place.get("at")}`;
    return <SessionView key={key} id={session} place={place} revision={snapshot?.revisions[session]} />;
  }
  const View = VIEWS.get(place.get("view") ?? "");
  return View ? <View place={place} /> : null;
}

export function NothingOpen(): JSX.Element {
  const { requests } = usePage();
  return (
    <Pane label="Nothing is open">
      <div class="empty">
        <img src="/icon.svg" alt="" />
        <p>Choose a session to read it and reply.</p>
        <p class="hints">
          {requests.length > 0 && (
            <span>
              <kbd>n</kbd> next that waits
            </span>
          )}
          <span>
            <kbd>j</kbd> <kbd>k</kbd> move
          </span>
          <span>
            <kbd>?</kbd> all keys
          </span>
        </p>
      </div>
      <Footer />
    </Pane>
  );
}
