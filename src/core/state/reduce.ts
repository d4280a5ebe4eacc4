import { needsUser, type State } from "../model/session";
import { reconcile, report, reportDeadline, settleReport } from "./agent-status";
import { announceCall, ask, finishCall, isSettled, propose, startCall } from "./calls";
import { applyLifecycle } from "./lifecycle";
import { proposalWasAnswered } from "./proposals";
import { remember, type SessionRecord } from "./record";
import { openDialog, settleMainRequests, settleRequestOf } from "./requests";
import { changeResponder } from "./responders";
import { rewind } from "./rewind";
import { shownRequest } from "./shown-request";
import type { Signal, SignalOf } from "./signal";
import { listSubagents, runningSubagents, startSubagent, stopSubagent } from "./subagents";
import { abandonTurn, emptyTurnDeadline, endTurn, resumeTurn, turnFor, unseenWait } from "./turns";
import { chatDeadline, doneWait, mirroredWait } from "./waits";

const TENTATIVE_MS = 400;

/**
 * Adds one signal to a session's evidence and judges its state anew.
 * Pure: `before` is untouched, and the only clock is the signal's own time.
 */
export function reduce(before: SessionRecord, signal: Signal): SessionRecord {
  const isNested =
    signal.byScript && before.details.headless === false && before.turn !== null && before.endedAt === null;
  if (isNested) return before;
  const session = structuredClone(before);
  if (!applyLifecycle(session, signal) && session.endedAt === null) {
    applyActivity(session, signal);
    reconcile(session);
  }
  const { state, wait = null, since = signal.at } = judge(session);
  if (state === "approval" || state === "question") forgetUnseenWait(session);
  if (state !== session.state || wait !== session.wait) Object.assign(session, { state, wait, since });
  return session;
}

/** When the session next needs a `tick`, if ever. */
export function deadlineOf(session: SessionRecord): number | null {
  if (session.endedAt !== null) return null;
  const deadlines = [
    reportDeadline(session),
    session.wakeBy,
    emptyTurnDeadline(session),
    chatDeadline(session),
    session.declared?.expiresAt ?? null,
  ].filter((at) => at !== null);
  return deadlines.length > 0 ? Math.min(...deadlines) : null;
}

function judge(session: SessionRecord): { state: State; wait?: string; since?: number } {
  if (session.endedAt !== null) return { state: "ended" };
  const { declared, mirror } = session;
  if (mirror && !mirror.reachable) return { state: "unreachable" };
  if (mirror) {
    const { state } = mirror.session;
    return { state, wait: (needsUser(state) && mirroredWait(session)) || undefined };
  }
  if (declared) return { state: declared.state, wait: needsUser(declared.state) ? declared.wait : undefined };
  const shown = shownRequest(session);
  if (shown)
    return { state: shown.request.kind, wait: shown.request.id, since: Math.max(shown.openedAt, session.lastAnswerAt) };

  const { turn, reported } = session;
  const end = turn?.end;
  // A turn is not done while the agent still says busy; a broken one is over at once.
  const outdated = end && end.outcome !== "done" && !end.inferred && reported && reported.at <= end.at;
  const teamRests = session.hasTeam && end?.outcome === "done";
  const busy = reported !== null && reported.status !== "idle" && !outdated && !teamRests;
  if (end?.outcome === "error" && !busy) return { state: "error", wait: `error:${end.at}` };
  if (busy || (turn && !end) || runningSubagents(session).length > 0 || session.wakeBy !== null) {
    return { state: session.suspended ? "idle" : "working" };
  }
  if (!turn || end?.outcome !== "done" || end.seen || proposalWasAnswered(session)) return { state: "idle" };
  // Until it shows whether a person is there, nobody is known to wait.
  return { state: "done", wait: chatDeadline(session) === null ? doneWait(turn) : undefined };
}

/** The user has looked, or has to now, so the end of this turn is news again. */
function forgetUnseenWait({ turn }: SessionRecord): void {
  if (turn?.unseenWait) turn.unseenWait = null;
}

function applyActivity(session: SessionRecord, signal: Signal): void {
  const { at } = signal;
  switch (signal.kind) {
    case "status":
      report(session, signal);
      break;
    case "reminded":
      remind(session, signal);
      break;
    case "overlay-asks":
      if (session.overlay) report(session, { ...signal, kind: "status", status: "question" });
      break;
    case "form-asks":
      session.form = { text: signal.text, at };
      break;
    case "suspension":
      session.suspended = signal.suspended;
      if (session.turn?.emptySince) session.turn.emptySince = at;
      break;
    case "typed":
      if (session.firstPrompt === signal.sent) session.firstPrompt = signal.text;
      break;
    case "scheduled":
      session.scheduled = signal.prompts;
      break;
    case "turn-started":
      notePrompt(session, signal);
      break;
    case "model-called":
    case "replied":
      noteProgress(session, signal);
      break;
    case "turn-ended":
      noteEnd(session, signal);
      break;
    case "call-announced":
      if (isNewWork(session, signal)) announceCall(session, signal);
      break;
    case "asked":
      if (signal.call.proposal) {
        if (turnFor(session, signal) && !isSettled(session, signal)) propose(session, signal);
      } else if (isNewWork(session, signal)) ask(session, signal);
      break;
    case "offer":
      changeResponder(session, signal.token, signal.change);
      break;
    case "moved-on":
      settleMainRequests(session, at);
      break;
    case "answered":
      settleRequestOf(session, signal.id, at);
      break;
    case "in-front":
      session.inFront = signal.request;
      break;
    case "call-started":
      startCall(session, signal.id, at);
      break;
    case "call-finished":
      finishCall(session, signal);
      break;
    case "subagent-started":
      if (at >= session.openedAt) startSubagent(session, signal);
      break;
    case "subagent-stopped":
      stopSubagent(session, signal.id, at, signal.quietly);
      break;
    case "subagents-listed":
      if (at < session.openedAt) break;
      session.hasTeam = signal.team ?? false;
      listSubagents(session, signal.running, at, signal.unnamed);
      break;
    case "seen":
      forgetUnseenWait(session);
      if (session.state === "done" && session.turn?.end) session.turn.end.seen = true;
      if (session.declared?.state === "done") session.declared.state = "idle";
      break;
    case "announced":
      remember(session.announced, signal.wait);
      break;
    case "woke":
      if (session.turn?.emptySince) session.turn.emptySince = at;
      break;
    case "clock-set-back":
      rewind(session, signal.ms);
      break;
    case "tick":
      tick(session, at);
      break;
  }
}

function notePrompt(session: SessionRecord, signal: SignalOf<"turn-started">): void {
  const wakeUp = signal.wakeUp || (signal.prompt !== null && session.scheduled.includes(signal.prompt));
  if (!wakeUp) session.firstPrompt ??= signal.prompt;
  const turn = turnFor(session, signal);
  // A teammate's message takes up the turn that has ended.
  if (turn?.end && wakeUp && signal.at >= turn.end.at) turn.unseenWait = unseenWait(session);
  if (turn && wakeUp) turn.wakeUp = true;
  else if (turn && signal.source === "hook" && turn.wakeUp && signal.prompt) turn.wakeUp = false;
  if (turn) turn.prompt ??= signal.prompt;
  if (turn && signal.endIsReported) turn.emptySince = null;
  session.declared = null;
  // Rows before a prompt may bear its turn's id: a fork's copied history, or the Esc that let it out of the queue.
  if (turn && signal.source === "transcript") resumeTurn(turn, signal.at + 1);
}

function isNewWork(session: SessionRecord, signal: SignalOf<"call-announced" | "asked">): boolean {
  if (signal.subagent) {
    const owner = session.subagents.find(({ id }) => id === signal.subagent);
    return !(owner && !owner.running && owner.at >= signal.at) && !isSettled(session, signal);
  }
  const turn = turnFor(session, signal);
  if (turn && signal.kind === "asked") turn.asked = true;
  if (!turn || isSettled(session, signal) || !resumeTurn(turn, signal.at)) return false;
  turn.emptySince = null;
  return true;
}

function noteProgress(session: SessionRecord, signal: SignalOf<"model-called" | "replied">): void {
  const turn = session.turn && turnFor(session, signal);
  if (signal.kind === "replied" && signal.text && (turn || !session.turn)) session.lastReply = signal.text;
  if (!turn) return;
  if (turn.end?.inferred && !session.reported) resumeTurn(turn, signal.at);
  if (signal.kind === "replied") turn.emptySince = null;
  else if (turn.emptySince !== null) turn.emptySince = Math.max(turn.emptySince, signal.at);
}

function noteEnd(session: SessionRecord, signal: SignalOf<"turn-ended">): void {
  const { outcome, at, text } = signal;
  const turn = turnFor(session, signal);
  if (!turn || (turn.resumedAt > turn.startedAt && at < turn.resumedAt)) return;
  if (outcome === "done" && text) session.lastReply = text;
  if (signal.tentative && !turn.end) session.wakeBy = at + TENTATIVE_MS;
  endTurn(session, turn, { outcome, at, inferred: false, text: outcome === "error" ? text : undefined });
}

/** Reminders come many seconds late, so they count only where nothing better has spoken. */
function remind(session: SessionRecord, signal: SignalOf<"reminded">): void {
  if (session.reported) return;
  if (signal.of === "idle") {
    if (runningSubagents(session).length === 0 && !shownRequest(session)) abandonTurn(session, signal.at);
    return;
  }
  const turn = turnFor(session, signal);
  if (turn && !turn.end && !turn.asked) openDialog(session, signal.of, signal.at, signal.text);
}

function tick(session: SessionRecord, now: number): void {
  if (now >= (session.declared?.expiresAt ?? Infinity)) session.endedAt = now;
  settleReport(session, now);
  if (now >= (chatDeadline(session) ?? Infinity)) session.details.chat = true;
  if (session.wakeBy !== null && now >= session.wakeBy) session.wakeBy = null;
  if (now >= (emptyTurnDeadline(session) ?? Infinity)) abandonTurn(session, now);
}
