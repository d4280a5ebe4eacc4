import type { JSX } from "preact";
import type { Practice, Welcome } from "../../core/model/desk";
import { call } from "../api";
import { Message } from "../content/text";
import { usePage } from "../context";
import { requestLink } from "../route";

const PERMISSIONS = {
  allowed: null,
  undetermined: "macOS is asking whether Beckon may send notifications. Choose Allow on its banner, at the top right.",
  denied: "macOS does not let Beckon send notifications. Switch on Allow Notifications for Beckon.",
  unavailable: "macOS offers the menu bar app no notifications.",
};

/** Says what keeps a notification from showing, if anything does. */
export function Permission({
  welcome: { permission, notifications, platform },
}: {
  welcome: Welcome;
}): JSX.Element | null {
  const { attempt } = usePage();
  const cannotShow =
    platform === "darwin"
      ? "No notification can be shown. Health, in the settings, says why."
      : "No notification can be shown. Beckon needs `notify-send` and a desktop's notification server. Health, in the settings, says which is missing.";
  const problem = (permission && PERMISSIONS[permission]) ?? (notifications.notifier ? null : cannotShow);
  if (!problem) return null;
  return (
    <div class="warning" role="status">
      <p>
        <Message text={problem} />
      </p>
      {(permission === "denied" || permission === "undetermined") && (
        <button type="button" onClick={() => attempt(() => call("/notifications/settings", {}))}>
          Open System Settings
        </button>
      )}
    </div>
  );
}

interface StepsProps {
  practice: Practice | null;
  isMac: boolean;
  onStart(): void;
}

export function PracticeSteps({ practice, isMac, onStart }: StepsProps): JSX.Element {
  const advice = isMac
    ? "No notification? A Focus may hide it."
    : "Do Not Disturb may hide it, and under dunst it takes a middle click.";
  const steps = [
    ["A notification appears", practice?.notified],
    ["You click it, and land at the request", practice?.clicked],
    ["You approve or deny it", practice?.decision],
  ] as const;
  return (
    <div class="box fields">
      <ul class="checklist">
        {steps.map(([text, isDone]) => (
          <li class={isDone ? "completed" : "pending"}>
            <span role="img" aria-label={isDone ? "Done" : "To do"} />
            {text}
          </li>
        ))}
      </ul>
      {practice?.decision && (
        <p role="status">That is all there is to it. For a real session, the click goes to its terminal.</p>
      )}
      {practice?.request ? (
        <p class="note">
          {advice} You can also <a href={requestLink(practice.request)}>open the request here</a>.
        </p>
      ) : (
        <button type="button" class={practice ? undefined : "primary"} onClick={onStart}>
          {practice ? "Practise again" : "Send a practice request"}
        </button>
      )}
    </div>
  );
}
