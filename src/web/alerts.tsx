import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { ChannelInfo } from "../core/model/channels";
import type { SilenceReply } from "../core/model/replies";
import type { WaitState } from "../core/model/session";
import { call } from "./api";
import { Message } from "./content/text";
import { usePage } from "./context";
import { Fetched } from "./ui/fetched";
import { Footer, Header, Pane, Scroller } from "./ui/pane";
import { clockTime, dayName } from "./ui/times";
import { IS_INSTALLED } from "./unpaired";

export const STATE_LABELS: Record<WaitState, string> = {
  approval: "A session needs approval",
  question: "A session has a question",
  error: "A session hits an error",
  done: "A session is done",
};
const SNOOZES = { "30 minutes": 1_800, "2 hours": 7_200, "8 hours": 28_800 };

interface Push {
  publicKey: string;
  channel: ChannelInfo | null;
  otherChannels: string[];
}

type Choice = { details: boolean; states: WaitState[] };

/** The first step that is missing. Null if push can be switched on. */
async function missingStep(controls: boolean): Promise<string | null> {
  if (!controls) return "This device may only look. Pair it again to switch on alerts.";
  const worker = await navigator.serviceWorker?.register("/worker.js").catch(() => null);
  if (!worker)
    return "Push needs a certificate that this browser trusts. Pair again with `beckon pair --funnel` or `--tailscale`, or through your own tunnel with `--url`.";
  if (/iPhone|iPad/.test(navigator.userAgent) && !IS_INSTALLED)
    return "On an iPhone, push needs the page on the Home Screen. In Safari, tap Share, which may be under the ••• button. Then tap Add to Home Screen, and Add. Open the new icon, and come back to Alerts. If it asks to be paired, type the short code from `beckon pair`.";
  if (!("PushManager" in window)) return "This browser has no Web Push.";
  return Notification.permission === "denied"
    ? "Notifications are blocked for this page. Allow them in the browser's settings."
    : null;
}

export function Alerts(): JSX.Element {
  return (
    <Pane label="Alerts">
      <Header title="Alerts" />
      <Scroller label="Alert settings">
        <Fetched<Push> route="/push">
          {(push, refresh) => (
            <>
              <PushSwitch push={push} onChanged={refresh} />
              <OtherWays kinds={push.otherChannels} />
              <SnoozeSection />
            </>
          )}
        </Fetched>
      </Scroller>
      <Footer />
    </Pane>
  );
}

function PushSwitch({ push: { publicKey, channel }, onChanged }: { push: Push; onChanged(): void }): JSX.Element {
  const { controls, online, attempt, tell } = usePage();
  const all = Object.keys(STATE_LABELS) as WaitState[];
  const [choice, setChoice] = useState<Choice>({ details: channel?.details ?? false, states: channel?.states ?? all });
  const [missing, setMissing] = useState<string | null>("Checking…");
  useEffect(() => void missingStep(controls).then(setMissing), [controls]);

  async function turn(on: boolean): Promise<void> {
    // The permission is asked first, while the tap still counts as the reason for asking.
    if (on && (await Notification.requestPermission()) !== "granted") return setMissing(await missingStep(controls));
    const { pushManager } = await navigator.serviceWorker.ready;
    await (await pushManager.getSubscription())?.unsubscribe();
    const subscription = on
      ? await pushManager.subscribe({ userVisibleOnly: true, applicationServerKey: publicKey })
      : null;
    await call("/push", { subscription, ...choice }).finally(onChanged);
  }

  async function choose(wanted: Choice): Promise<void> {
    setChoice(wanted);
    if (channel && !(await attempt(() => call("/push", wanted)))) setChoice(choice);
  }

  async function test(): Promise<void> {
    const { problem } = await call<{ problem: string | null }>("/push/test", {});
    tell(problem ?? "The test is on its way.");
  }

  const toggled = (state: WaitState): WaitState[] =>
    all.filter((other) => choice.states.includes(other) !== (other === state));
  return (
    <fieldset class="box fields" disabled={missing !== null || !online}>
      <p class="lead">Push is {channel ? "on" : "off"}</p>
      <p class="note" role="status">
        <Message
          text={
            missing ?? channel?.problem ?? "This device is told when a session waits and you are not at your computer."
          }
        />
      </p>
      {missing === null && (
        <div>
          {all.map((state) => (
            <label class="option bare">
              <input
                type="checkbox"
                checked={choice.states.includes(state)}
                onChange={() => choose({ ...choice, states: toggled(state) })}
              />
              {STATE_LABELS[state]}
            </label>
          ))}
          <label class="option bare">
            <input
              type="checkbox"
              checked={choice.details}
              onChange={() => choose({ ...choice, details: !choice.details })}
            />
            Show commands, questions and replies
          </label>
        </div>
      )}
      <div class="field-grid">
        {channel && (
          <button type="button" onClick={() => attempt(test)}>
            Send a test
          </button>
        )}
        <button type="button" class={channel ? undefined : "primary"} onClick={() => attempt(() => turn(!channel))}>
          Turn {channel ? "off" : "on"}
        </button>
      </div>
    </fieldset>
  );
}

function OtherWays({ kinds }: { kinds: string[] }): JSX.Element {
  return (
    <>
      <h3>Other ways to be told</h3>
      <div class="box fields">
        {kinds.length > 0 && <p>Alerts also go to {[...new Set(kinds)].join(", ")}.</p>}
        <p class="note">
          <Message text="The ntfy app needs no certificate, and works away from home. With Telegram you can also approve from the chat. Run `beckon pair` on your computer, and choose either." />
        </p>
      </div>
    </>
  );
}

export function SnoozeSection(): JSX.Element {
  return (
    <Fetched<SilenceReply> route="/silence">
      {(silence, refresh) => <Snooze {...silence} onChanged={refresh} />}
    </Fetched>
  );
}

function Snooze({ snoozedUntil, onChanged }: SilenceReply & { onChanged(): void }): JSX.Element {
  const { controls, online, attempt } = usePage();
  const snooze = (seconds: number): Promise<boolean> => attempt(() => call("/snooze", { seconds }).then(onChanged));
  return (
    <>
      <h3>Snooze</h3>
      <div class="box fields">
        <p class="note" role="status">
          {snoozedUntil
            ? `No alerts until ${clockTime(snoozedUntil)} (${dayName(snoozedUntil)}).`
            : "A snooze holds back all alerts, on your computer too."}
        </p>
        <fieldset class="chips" disabled={!controls || !online}>
          {Object.entries(snoozedUntil ? { "End the snooze": 0 } : SNOOZES).map(([label, seconds]) => (
            <button type="button" onClick={() => snooze(seconds)}>
              {label}
            </button>
          ))}
        </fieldset>
      </div>
    </>
  );
}
