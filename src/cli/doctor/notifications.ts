import type { NotifierChoice, NotifierName, PresenceReport } from "../../core/model/desktop";
import type { Diagnosis } from "../../core/model/replies";
import { findProgram, run } from "../../system/run";
import { Client } from "../client";
import { check, failure, ok, type Verdict, warning } from "./check";
import { diagnosis, isMac } from "./diagnosis";

/** This is long enough for every notifier in turn to give up. */
const TEST_MS = 40_000;

const LABELS: Record<NotifierName, string> = {
  app: "the menu bar app",
  helper: "the helper, Beckon Notifier",
  applescript: "AppleScript, with no buttons and no click",
  "notify-send": "notify-send",
};
const SHORT_LABELS: Partial<Record<NotifierName, string>> = {
  app: "The app",
  helper: "The helper",
  applescript: "AppleScript",
};

/** The servers whose handling of a click is known from their source, by the names that they give the bus. */
const KNOWN_SERVERS = ["gnome-shell", "Plasma", "mako", "dunst"];

const ALLOW = "Allow Beckon in System Settings > Notifications.";
const CHECK_SERVER = "Check that a notification server runs.";
const NOT_CHECKED = "Not checked, since the daemon does not answer.";
const START = "Run `beckon start`.";

function reasonsOf({ passedOver }: NotifierChoice): string {
  return passedOver
    .map(({ notifier, reason }) => ` ${SHORT_LABELS[notifier] ?? notifier}: ${reason.replace(/[.,]?$/, ".")}`)
    .join("");
}

function fixFor(app: PresenceReport | null): string {
  if (!app) return "Run `beckon restart`, or the installer if there is no app.";
  if (app.notifications === "allowed" && app.alertStyle !== "none")
    return "Run `beckon doctor --test-alert` to try the app again.";
  return app.notifications === "undetermined" ? `Answer macOS's prompt. If none shows: ${ALLOW}` : ALLOW;
}

function onMac(choice: NotifierChoice, app: PresenceReport | null): Verdict {
  if (!choice.notifier) return failure(`Nothing can show them.${reasonsOf(choice)}`, fixFor(app));
  const detail = `They come through ${LABELS[choice.notifier]}.${reasonsOf(choice)}`;
  if (choice.notifier !== "app")
    return app?.notifications === "denied" ? failure(detail, fixFor(app)) : warning(detail, fixFor(app));
  if (app?.alertStyle !== "banner") return ok(detail);
  return warning(
    `${detail} Each leaves after about 5 seconds.`,
    "In System Settings > Notifications > Beckon, choose Alerts, which newer versions call Persistent.",
  );
}

async function libnotifyFault(): Promise<string | null> {
  if (!findProgram("notify-send")) return "notify-send is not installed, so there are none.";
  const minor = /\b0\.7\.(\d+)/.exec((await run(["notify-send", "--version"])).stdout)?.[1];
  if (!minor) return null;
  return `This notify-send cannot ${Number(minor) < 10 ? "report a click, or " : ""}take a notification down.`;
}

async function onLinux(known: Diagnosis | null): Promise<Verdict> {
  if (known?.bannerProblem) return failure(known.bannerProblem, CHECK_SERVER);
  const fault = await libnotifyFault();
  if (fault) return warning(fault, "Install libnotify 0.8 or later (libnotify-bin on Debian).");
  if (!known) return warning(NOT_CHECKED, START);
  if (!known.notificationServer)
    return warning(
      "No notification server answers the daemon.",
      "On a desktop, start one, such as dunst or mako, and run `beckon restart` there. Elsewhere, add a channel.",
    );
  const { name, version, clickProblem } = known.notificationServer;
  // mako reports 0.0.0, whatever its version is.
  const detail = `They come through notify-send and ${version === "0.0.0" ? name : `${name} ${version}`}.`;
  if (clickProblem) return warning(`${detail} ${clickProblem.detail}`, clickProblem.fix);
  const click = KNOWN_SERVERS.includes(name) ? "A click goes" : "A click or the Open button should go";
  return ok(`${detail} ${click} to the session. \`beckon doctor --test-alert\` tries one.`);
}

export const notifications = check("Notifications", async (context) => {
  const known = await diagnosis(context);
  if (!isMac(context)) return onLinux(known);
  if (!known?.notifications) return warning(NOT_CHECKED, START);
  return onMac(known.notifications, known.app);
});

export const testAlert = check("Test alert", async (context) => {
  const client = new Client(context.paths);
  if (!(await client.health())) return failure("None was sent, since the daemon is not running.", START);
  const choice = await client.post<NotifierChoice>("/alerts/test", {}, TEST_MS);
  const mac = isMac(context);
  const reasons = mac ? reasonsOf(choice) : ` ${choice.passedOver.at(-1)?.reason}`;
  if (!choice.notifier) return failure(`It could not be shown.${reasons}`, mac ? ALLOW : CHECK_SERVER);
  const ifUnseen = choice.notifier === "applescript" ? "allow Script Editor's notifications, and turn" : "turn";
  return ok(`Sent through ${LABELS[choice.notifier]}. If you saw nothing, ${ifUnseen} off Do Not Disturb.`);
});
