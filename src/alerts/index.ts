import type { Controls } from "../actions/context";
import { markSeen } from "../actions/seen";
import { whyOutOfSight } from "../actions/server-clients";
import type { Channels } from "../channels";
import type { AlertSettings } from "../core/state/alerts";
import type { Memo } from "../store/stored-value";
import { attempt } from "../system/log";
import { Alerter } from "./alerter";
import { PRESSES } from "./buttons";
import type { Clicks } from "./clicks";
import type { Channel } from "./desktop/banners";

export interface AlertParts {
  controls: Controls;
  channel: Channel;
  clicks: Clicks;
  channels: Channels;
  lastStart: Memo<number | null>;
  settings(): AlertSettings;
}

export function startAlerts({ controls, channel, clicks, channels, lastStart, settings }: AlertParts): Alerter {
  const { ledger, machine } = controls;
  const [lastStartedAt, startedAt] = [lastStart.get(), Date.now()];
  void attempt("note the time of starting", () => lastStart.set(startedAt));
  return new Alerter({
    ledger,
    channel,
    settings,
    startedAt,
    lastStartedAt,
    whyUnwatched: (session) => whyOutOfSight(ledger, machine, session),
    onWatched: (session) => markSeen(ledger, session),
    onLasting: (session) => channels.announce(session),
    onPress: (session, button, text = "") =>
      void attempt("act on a click", () =>
        button ? clicks.carryOut(() => PRESSES[button](controls, session, text), text) : clicks.goTo(session),
      ),
  });
}
