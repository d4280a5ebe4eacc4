// A wait is one stretch in which a session needs its user. Its id is what makes an alert come only once.
import { requestIdUnder } from "../model/hosts";
import { needsUser } from "../model/session";
import type { SessionRecord, Turn } from "./record";

/** A script closes its session as soon as it has its reply. A session still open after this long is a person's chat. */
const CHAT_MS = 5_000;

/** Returns the id of a finished turn's wait. A wake-up carries on the wait that the user has not seen yet. */
export function doneWait({ end, wakeUp, unseenWait }: Turn): string {
  return (wakeUp && unseenWait) || `done:${end?.at}`;
}

export function mirroredWait({ id, mirror }: SessionRecord): string | null {
  if (!mirror) return null;
  const { state, request, since } = mirror.session;
  if (request) return requestIdUnder(id, request.id);
  if (state === "working") return mirror.wait ?? null;
  return needsUser(state) ? (mirror.wait ?? `${state}:${since}`) : null;
}

/**
 * Returns the session's wait, even while a wake-up or a lost connection to its host suspends it. The alert for a
 * suspended wait stays up.
 */
export function standingWait(session: SessionRecord): string | null {
  if (session.mirror) return mirroredWait(session);
  const { state, turn, wait } = session;
  return state === "working" && turn?.wakeUp ? (turn.unseenWait ?? null) : wait;
}

/** Whether this wait is neither over nor to be acted on just now. */
export function isSuspended(session: SessionRecord | null, wait: string): boolean {
  return session !== null && session.wait !== wait && standingWait(session) === wait;
}

/**
 * Whether the turn whose end began this wait is still the last, so that a prompt would follow on from it. It makes no
 * difference whether the user has seen that end.
 */
export function awaitsPromptAfter(session: SessionRecord, wait: string): boolean {
  const { state, turn } = session;
  if (state === "idle") return turn?.end?.outcome === "done" && doneWait(turn) === wait;
  return (state === "done" || state === "error" || state === "working") && standingWait(session) === wait;
}

/** Whether a script runs the session, so that nobody waits for its reply. */
export function isScripted({ details }: SessionRecord): boolean {
  return Boolean(details.headless && !details.chat);
}

/** Returns when a finished SDK session will count as a person's chat, and no longer as a script's run. */
export function chatDeadline(session: SessionRecord): number | null {
  const end = session.turn?.end;
  return isScripted(session) && session.details.embedded && end?.outcome === "done" ? end.at + CHAT_MS : null;
}
