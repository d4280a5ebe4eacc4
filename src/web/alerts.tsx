import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { ChannelInfo } from "../core/model/channels";
import { call } from "./api";
import { usePage } from "./context";
import { Fetched } from "./fetched";
import { Pane } from "./pane";

interface Push {
  publicKey: string;
  channel: ChannelInfo | null;
}

/** The first step that is missing. Null if push can be switched on. */
async function missingStep(controls: boolean): Promise<string | null> {
  if (!controls) return "This device may only look. Pair it again to switch on alerts.";
  const worker = await navigator.serviceWorker?.register("/worker.js").catch(() => null);
  if (!worker)
    return "Push needs a certificate that this browser trusts. Pair again with `beckon pair --tailscale`, or through your own tunnel with `--url`.";
  const installed = matchMedia("(display-mode: standalone)").matches;
  if (/iPhone|iPad/.test(navigator.userAgent) && !installed)
    return "On an iPhone, push needs the page on the Home Screen. Tap Share, then Add to Home Screen, and pair it from there.";
  if (!("PushManager" in window)) return "This browser has no Web Push.";
  return Notification.permission === "denied"
    ? "Notifications are blocked for this page. Allow them in the browser's settings."
    : null;
}

export function Alerts(): JSX.Element {
  return (
    <Pane title="Alerts">
      <Fetched<Push> route="/push">{(push) => <Switch {...push} />}</Fetched>
    </Pane>
  );
}

function Switch({ publicKey, channel: first }: Push): JSX.Element {
  const { controls, attempt } = usePage();
  const [channel, setChannel] = useState(first);
  const [details, setDetails] = useState(first?.details ?? false);
  const [missing, setMissing] = useState<string | null>("Checking…");
  useEffect(() => void missingStep(controls).then(setMissing), [controls]);

  async function turn(on: boolean): Promise<void> {
    // First, while the tap still counts as the reason for asking.
    if (on && (await Notification.requestPermission()) !== "granted") return setMissing(await missingStep(controls));
    const { pushManager } = await navigator.serviceWorker.ready;
    await (await pushManager.getSubscription())?.unsubscribe();
    const subscription = on
      ? await pushManager.subscribe({ userVisibleOnly: true, applicationServerKey: publicKey })
      : null;
    setChannel((await call<Pick<Push, "channel">>("/push", { subscription, details })).channel);
  }

  return (
    <fieldset class="fields" disabled={missing !== null}>
      <p class="lead">Push is {channel ? "on" : "off"}</p>
      <p class="note" role="status">
        {missing ?? channel?.problem ?? "This device is told when a session waits and you are not at your computer."}
      </p>
      <label class="option">
        <input type="checkbox" disabled={channel !== null} checked={details} onChange={() => setDetails(!details)} />
        Show commands, questions and replies
      </label>
      <button type="button" class="primary" onClick={() => attempt(() => turn(!channel))}>
        Turn {channel ? "off" : "on"}
      </button>
    </fieldset>
  );
}
