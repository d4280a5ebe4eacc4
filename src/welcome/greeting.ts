// The one time that the panel opens with no click: a new user's first launch of the app shows the welcome.
import type { Desk } from "../actions/show-place";
import type { Presence } from "../monitors/presence";
import { attempt } from "../system/log";
import type { FirstRun } from ".";

export function greetOnFirstLaunch(presence: Presence, desk: Desk, welcome: FirstRun): void {
  let waiting = !welcome.greeted.get();
  presence.onReport((_before, app) => {
    if (!waiting || welcome.isDone() || !app.hasPanel || app.locked || app.asleep) return;
    waiting = false;
    void attempt("show the welcome", async () => {
      welcome.greeted.set(true);
      await desk.show("view=welcome");
    });
  });
}
