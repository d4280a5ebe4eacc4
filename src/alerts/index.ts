// Alerts tell the user that a session waits. alerter.ts turns each wait that lasts into a banner, by the rules in
// core/state/alerts.ts, and this file also passes that wait on to the channels. notices.ts gives the alerts that are
// not about a wait. desktop/ puts banners on the screen, and clicks.ts and buttons.ts act on what the user does with
// them.
import type { ActionContext } from "../actions/context";
import { markSeen } from "../actions/seen";
import { whyOutOfSight } from "../actions/server-clients";
import type { Desk } from "../actions/show-place";
import type { Channels } from "../channels";
import type { AlertSettings } from "../core/state/alerts";
import type { StoredValue } from "../store/stored-value";
import { attempt } from "../system/log";
import { Alerter } from "./alerter";
import { BUTTON_HANDLERS } from "./buttons";
import type { ClickHandler } from "./clicks";
import type { BannerDisplay } from "./desktop/banners";

export interface AlertDeps {
  actionContext: ActionContext;
  banners: BannerDisplay;
  clicks: ClickHandler;
  desk: Desk;
  channels: Channels;
  lastStart: StoredValue<number | null>;
  settings(): AlertSettings;
}

export function startAlerts(deps: AlertDeps): Alerter {
  const { actionContext, banners, clicks, desk, channels, lastStart, settings } = deps;
  const { ledger, machine } = actionContext;
  const lastStartedAt = lastStart.get();
  const startedAt = Date.now();
  void attempt("note the time of starting", () => lastStart.set(startedAt));
  return new Alerter({
    ledger,
    banners,
    settings,
    startedAt,
    lastStartedAt,
    whyUnwatched: (session) => whyOutOfSight(ledger, machine, session),
    onWatched: (session) => markSeen(ledger, session),
    onLasting: (session) => {
      if (!session.details.practice) channels.announce(session);
    },
    onPress: (session, button, text = "") => {
      void attempt("act on a click", () =>
        button
          ? clicks.carryOut(() => BUTTON_HANDLERS[button](actionContext, session, text, desk), text)
          : clicks.goTo(session),
      );
    },
  });
}
