// Leads to a phone that is alerted, in the same steps as `beckon pair`: choose a way, scan its code, and see a test arrive.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { PairingLink, Subscription, Way } from "../../core/model/pairing";
import { call } from "../api";
import { Message } from "../content/text";
import { Fetched } from "../ui/fetched";
import { Icon } from "../ui/icons";
import { Footer, Header, Pane, Scroller } from "../ui/pane";
import { Invitation, Subscribing } from "./phone-steps";

/** Tailscale may first have to get a certificate. */
const CHECK_MS = 75_000;

/** What a way needs from the user before it can start. */
const NEEDS: Partial<Record<Way["id"], { text: string; field?: string; button: string }>> = {
  telegram: {
    text: "In Telegram, send `/newbot` to @BotFather, and paste the token that it gives you.",
    field: "Bot token",
    button: "Go on",
  },
  url: { text: "Give the public https address of your tunnel or proxy.", field: "Address", button: "Check it" },
  funnel: {
    text: "Anyone on the internet can reach this address. Only a paired device gets past it, and it goes when the last one does.",
    button: "Make the address public",
  },
};

export function PhoneView(): JSX.Element {
  return (
    <Pane label="Pair a phone">
      <Header title="Pair a phone" back />
      <Scroller label="Ways to your phone">
        <Ways />
      </Scroller>
      <Footer />
    </Pane>
  );
}

function start(id: Way["id"], typed: string): Promise<Subscription | PairingLink> {
  if (id === "ntfy") return call("/ways/ntfy", {}, CHECK_MS);
  if (id === "telegram") return call("/ways/telegram", { token: typed }, CHECK_MS);
  return call("/pairings", id === "url" ? { url: typed } : { [id]: true }, CHECK_MS);
}

interface Progress {
  way: Way;
  isBusy?: boolean;
  problem?: string;
  started?: Subscription | PairingLink;
}

/** The panel closes when the user goes to fetch a token, and must open again at the same step. */
const kept: { progress: Progress | null; typed: string } = { progress: null, typed: "" };

export function Ways(): JSX.Element {
  const [progress, setProgress] = useState(kept.progress);
  const [typed, setTyped] = useState(kept.typed);
  Object.assign(kept, { progress: progress && { ...progress, isBusy: false }, typed });

  async function begin(way: Way): Promise<void> {
    setProgress({ way, isBusy: true });
    const outcome = await start(way.id, typed.trim()).then(
      (started) => ({ started }),
      (error: Error) => ({ problem: error.message }),
    );
    setProgress((now) => (now?.way === way ? { way, ...outcome } : now));
  }

  function choose(way: Way): void {
    setTyped(way.address ?? "");
    if (NEEDS[way.id]) setProgress({ way });
    else void begin(way);
  }

  if (!progress)
    return <Fetched<{ ways: Way[] }> route="/ways">{({ ways }) => <WayList ways={ways} onChoose={choose} />}</Fetched>;
  const { way, isBusy, problem, started } = progress;
  const needs = NEEDS[way.id];
  function submit(event: Event): void {
    event.preventDefault();
    void begin(way);
  }
  return (
    <div class="box fields">
      <p class="line way-name">
        <b>{way.name}</b>
        <button type="button" class="plain small" onClick={() => setProgress(null)}>
          All ways
        </button>
      </p>
      {started &&
        ("channel" in started ? (
          <Subscribing subscription={started} />
        ) : (
          <Invitation link={started} onRenew={() => begin(way)} />
        ))}
      {!started && (
        <form class="fields" onSubmit={submit}>
          {needs && (
            <p>
              <Message text={needs.text} />
            </p>
          )}
          {needs?.field && (
            <label>
              {needs.field}
              <input
                type="text"
                autocomplete="off"
                spellcheck={false}
                value={typed}
                onInput={({ currentTarget }) => setTyped(currentTarget.value)}
              />
            </label>
          )}
          {problem && (
            <p class="red toned" role="alert">
              <Message text={problem} />
            </p>
          )}
          <button type="submit" class="primary" disabled={isBusy || (Boolean(needs?.field) && typed.trim() === "")}>
            {isBusy ? "Checking…" : (needs?.button ?? "Try again")}
          </button>
        </form>
      )}
    </div>
  );
}

function WayList({ ways, onChoose }: { ways: Way[]; onChoose(way: Way): void }): JSX.Element {
  return (
    <ul class="rows">
      {ways.map((way) => (
        <li key={way.id}>
          <button type="button" class="row way" disabled={way.obstacle !== null} data-row onClick={() => onChoose(way)}>
            <span class="line">
              <b>{way.name}</b>
              {way.inUse && <span class="tag green">In use</span>}
              {way.obstacle === null && <Icon name="fold" />}
            </span>
            <span class="note">
              <Message text={way.gives} />
            </span>
            {way.obstacle && (
              <span class="note amber toned">
                <Message text={way.obstacle} />
              </span>
            )}
          </button>
        </li>
      ))}
    </ul>
  );
}
