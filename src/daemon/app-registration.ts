import { readRecord } from "../install/record";
import type { Presence } from "../monitors/presence";
import { registerBundle } from "../system/launch-services";
import { attempt, log } from "../system/log";
import type { Paths } from "../system/paths";

/**
 * Registers the app with LaunchServices when macOS answers its request to notify with an error. The installer does
 * that too, but an upgrade is carried out by the earlier release, and 0.1.0 registers nothing.
 */
export function registerAppIfRefused(presence: Presence, paths: Paths): void {
  let done = false;
  presence.onReport((_before, { notificationError }) => {
    if (done || !notificationError) return;
    done = true;
    void attempt("register the menu bar app", async () => {
      const app = readRecord(paths)?.app;
      const error = app && (await registerBundle(app));
      if (error) log(`The menu bar app could not be registered: ${error}`);
    });
  });
}
