// The rules of alerting: which change of a session raises or withdraws an alert, and what holds an alert back.
import { inProject } from "../folders";
import { needsUser, type WaitState } from "../model/session";
import type { SessionRecord } from "./record";
import { isScripted, standingWait } from "./waits";

/** A wait that ends sooner than this was a flicker. */
export const ALERT_DELAY_MS = 500;

/** This many alerts at once become one summary. */
export const BURST_SIZE = 3;

export interface AlertSettings extends Record<WaitState, { enabled: boolean; sound: boolean | string }> {
  quietHours: { from: string; to: string } | null;
}

export interface Silence {
  sessions: string[];
  /** Project names, or absolute folders. */
  projects: string[];
  snoozedUntil: number | null;
}

export type AlertEffect = { kind: "raise" | "withdraw"; session: string; wait: string };

/**
 * Returns the alerts that a change of session raises and withdraws. A wait from before the daemon started is old news,
 * unless it comes back from being suspended (see waits.ts) with its alert still owed.
 */
export function decide(
  before: SessionRecord | null,
  after: SessionRecord,
  context: { startedAt: number },
): AlertEffect[] {
  const effects: AlertEffect[] = [];
  const standing = before && standingWait(before);
  if (standing && standing !== standingWait(after))
    effects.push({ kind: "withdraw", session: after.id, wait: standing });
  const isNews = after.since >= context.startedAt || after.wait === standing;
  if (after.wait && after.wait !== before?.wait && isNews && !after.announced.includes(after.wait)) {
    effects.push({ kind: "raise", session: after.id, wait: after.wait });
  }
  return effects;
}

export interface AlertContext {
  settings: AlertSettings;
  silence: Silence;
  now: Date;
  inFront: boolean;
}

/** Returns why a wait that has lasted should still get no alert, or null if it should get one. */
export function reasonToHold(session: SessionRecord, { settings, silence, now, inFront }: AlertContext): string | null {
  const { state } = session;
  // The user has just asked to see this alert.
  if (session.details.practice) return null;
  if (!needsUser(state) || !settings[state].enabled) return `${state} alerts are off`;
  if (state === "done" && isScripted(session)) return "a script runs it";
  return reasonForQuiet(session, { settings, silence, now }) ?? (inFront ? "its pane was in front" : null);
}

/** Returns why the user wants no alert of any kind just now, or null if alerts are welcome. */
export function reasonForQuiet(
  session: SessionRecord | undefined,
  { settings, silence, now }: Omit<AlertContext, "inFront">,
): string | null {
  if (session && isMuted(session, silence)) return "muted";
  if (now.getTime() < (silence.snoozedUntil ?? 0)) return "snoozed";
  return settings.quietHours && isWithin(settings.quietHours, now) ? "quiet hours" : null;
}

export function isMuted({ id, details }: SessionRecord, silence: Silence): boolean {
  return silence.sessions.includes(id) || silence.projects.some((project) => inProject(details, project));
}

/** Both ends are local `HH:MM`; a range may pass midnight. */
function isWithin({ from, to }: { from: string; to: string }, now: Date): boolean {
  const time = now.toTimeString().slice(0, 5);
  return from <= to ? from <= time && time < to : from <= time || time < to;
}
