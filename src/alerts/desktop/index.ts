// This folder puts banners on the desktop, in two layers. The rest of Beckon sees one `BannerDisplay` (banners.ts), and
// does not know how a banner is shown. That display is the `NotifierChain`, which tries each `Notifier` (notifier.ts)
// in turn. A notifier is one way to show a banner: the menu bar app (menu-bar.ts), then terminal-notifier.ts and
// applescript.ts on macOS, or notify-send.ts on Linux. The other files serve one notifier or another.
import type { ProcessId } from "../../core/state/signal";
import type { StoredValue } from "../../store/stored-value";
import type { Paths } from "../../system/paths";
import { PLATFORM } from "../../system/platform";
import type { Notifier } from "./notifier";

/**
 * This system's notifiers, in the order in which they stand in for the app. Each platform's code is loaded only there.
 */
export async function systemNotifiers(paths: Paths, senders: StoredValue<ProcessId[]>): Promise<Notifier[]> {
  if (PLATFORM === "darwin") {
    const { HelperNotifier } = await import("./terminal-notifier");
    const { helperIn } = await import("./notifier-helper");
    const { appleScriptNotifier } = await import("./applescript");
    return [new HelperNotifier(helperIn(paths.helpers)), appleScriptNotifier];
  }
  const { NotifySendNotifier } = await import("./notify-send");
  return [new NotifySendNotifier(senders)];
}
