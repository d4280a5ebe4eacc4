// The one time that the panel opens with no click: a new user's first launch of the app shows the welcome.
import type { Database } from "bun:sqlite";
import type { Desk } from "../actions/show-place";
import type { Presence } from "../monitors/presence";
import { StoredValue } from "../store/stored-value";
import { attempt } from "../system/log";

/** Every release's daemon stores values as it runs, so this must look before the present one has stored any. */
export async function greetingMark(database: Database): Promise<StoredValue<boolean>> {
  const isDue = new StoredValue(database, "greeting-is-due", false);
  await attempt("note a first start", () => {
    if (!database.query("SELECT 1 FROM memos LIMIT 1").get()) isDue.set(true);
  });
  return isDue;
}

interface GreetingDeps {
  presence: Presence;
  desk: Desk;
  isDue: StoredValue<boolean>;
  isWelcomeDone(): boolean;
}

export function greetOnFirstLaunch({ presence, desk, isDue, isWelcomeDone }: GreetingDeps): void {
  let waiting = isDue.get();
  presence.onReport((_before, app) => {
    if (!waiting || !app.hasPanel || app.locked || app.asleep) return;
    waiting = false;
    void attempt("show the welcome", async () => {
      isDue.set(false);
      if (!isWelcomeDone()) await desk.show("view=welcome");
    });
  });
}
