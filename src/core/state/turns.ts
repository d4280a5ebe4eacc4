// A turn runs from a prompt to the agent's last reply. This file decides which turn a signal is about, and ends turns.
import { closeCallsOf, closeProposals } from "./calls";
import { remember, type SessionRecord, type Turn } from "./record";
import { keepingDialog } from "./requests";
import type { Outcome, Signal } from "./signal";
import { releaseSubagents } from "./subagents";
import { doneWait, standingWait } from "./waits";

/** A prompt is stamped in the transcript up to this long before its hook runs. */
export const PROMPT_LEAD_MS = 2_000;

/** Esc before the first token leaves no trace, so a turn that stays empty this long is over. */
export const EMPTY_TURN_MS = 90_000;

/** Returns the turn that a main-thread signal is about, and begins it if it is new. An earlier turn gives null. */
export function turnFor(session: SessionRecord, signal: Signal): Turn | null {
  restoreDisplacedTurn(session, signal);
  const position = turnPosition(session, signal);
  if (position === "past") return null;
  const turn = position === "current" && session.turn ? session.turn : beginTurn(session, signal);
  turn.id ??= signal.turn ?? null;
  if (signal.kind === "turn-started" && signal.turn) delete turn.displaced;
  if (signal.source === "transcript") turn.transcriptAt ??= signal.at;
  return turn;
}

/** A stray record can pass for a new turn. If the displaced turn is heard from again, it was running all along. */
function restoreDisplacedTurn(session: SessionRecord, { turn: id, at }: Signal): void {
  const { turn } = session;
  if (!turn || !id || id !== turn.displaced || at < turn.startedAt) return;
  session.pastTurns = session.pastTurns.filter((past) => past !== id);
  if (turn.id) remember(session.pastTurns, turn.id);
  turn.id = id;
  delete turn.displaced;
}

/** Ids decide where there are any. Times are the fallback, and are compared within one clock. */
function turnPosition(session: SessionRecord, signal: Signal): "past" | "current" | "next" {
  const { turn } = session;
  if (signal.turn && session.pastTurns.includes(signal.turn)) return "past";
  if (!turn) return signal.at < session.openedAt ? "past" : "next";
  if (signal.turn && signal.turn === turn.id) return "current";

  const fromTranscript = signal.source === "transcript";
  const start = fromTranscript ? (turn.transcriptAt ?? turn.startedAt) : turn.startedAt;
  if (signal.turn && turn.id) return signal.at < start ? "past" : "next";
  if (signal.kind !== "turn-started") return signal.at < start ? "past" : "current";

  // The turn after one with an id has an id too, so a prompt without an id belongs to the turn that it falls in.
  if (fromTranscript && turn.transcriptAt !== null && signal.at > start && !turn.id) return "next";
  if (turn.end && signal.at > turn.end.at) return "next";
  const samePrompt = turn.transcriptAt === null && signal.prompt === turn.prompt;
  return samePrompt || signal.at >= start - PROMPT_LEAD_MS ? "current" : "past";
}

/** Returns the `done` wait that the user has yet to see, even while a wake-up has the session at work again. */
export function unseenWait(session: SessionRecord): string | null {
  const { state, turn } = session;
  // The agent may have said busy a moment before its new turn showed.
  if (state === "working" && turn?.end?.outcome === "done" && !turn.end.seen) {
    return session.announced.includes(doneWait(turn)) ? doneWait(turn) : null;
  }
  return state === "done" || state === "working" ? standingWait(session) : null;
}

function beginTurn(session: SessionRecord, signal: Signal): Turn {
  if (session.turn?.id) remember(session.pastTurns, session.turn.id);
  keepingDialog(session, () => closeCallsOf(session, null, signal.at));
  closeProposals(session, signal.at);
  session.wakeBy = null;
  session.turn = {
    id: signal.turn ?? null,
    prompt: signal.kind === "turn-started" ? signal.prompt : null,
    startedAt: signal.at,
    transcriptAt: null,
    resumedAt: signal.at,
    emptySince: signal.at,
    asked: false,
    unseenWait: unseenWait(session),
    ...(session.turn?.id && !session.turn.end && { displaced: session.turn.displaced ?? session.turn.id }),
    end: null,
  };
  return session.turn;
}

/** Another tool's stop hook can send a finished turn back to work. This returns false if the turn ended after `at`. */
export function resumeTurn(turn: Turn, at: number): boolean {
  if (!turn.end) return true;
  if (at <= turn.end.at) return false;
  turn.end = null;
  turn.resumedAt = at;
  return true;
}

export function endTurn(
  session: SessionRecord,
  turn: Turn,
  end: { outcome: Outcome; at: number; inferred: boolean; text?: string },
): void {
  const known = turn.end;
  const failedAfterAll = known?.outcome === "done" && end.outcome === "error" && end.at > known.at;
  if (known && !known.inferred && !failedAfterAll) return;
  turn.end = { ...end, seen: false, text: end.text ?? null };
  if (end.outcome === "done") keepingDialog(session, () => closeCallsOf(session, null, end.at));
  else closeCallsOf(session, null, end.at);
  releaseSubagents(session, end.outcome, end.at);
}

/** Ends a turn that the agent has left without a word. */
export function abandonTurn(session: SessionRecord, at: number): void {
  const { turn } = session;
  if (turn && !turn.end && at > turn.resumedAt) {
    endTurn(session, turn, { outcome: "interrupted", at, inferred: true });
  }
}

export function emptyTurnDeadline({ turn, reported, dialog, suspended }: SessionRecord): number | null {
  const silenceIsExplained = suspended || dialog !== null || (reported !== null && reported.status !== "idle");
  if (!turn || turn.end || turn.emptySince === null || silenceIsExplained) return null;
  return Math.max(turn.emptySince, turn.resumedAt) + EMPTY_TURN_MS;
}
