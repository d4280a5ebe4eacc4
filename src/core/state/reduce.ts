// The state machine. `reduce` adds a signal (signal.ts) to the evidence in a session's record (record.ts), and `judge`
// then works the state out from all of that evidence. `isAtWork` lists the reasons why a session is `working`.
// Most other files here each keep one kind of evidence, such as turns, calls, requests or subagents.
//
//   Signal          What the record then holds          State
//   turn-started    a turn without an end               working
//   asked           a call with an open request         approval
//   call-started    the same call, its request closed   working
//   call-finished   no open call                        working
//   turn-ended      the turn's end, not yet seen        done
//   seen            the turn's end, seen                idle
import { needsUser, type State } from "../model/session";
import { noteStatus, reconcile, settleStatus, statusDeadline } from "./agent-status";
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

/** After a `tentative` end of turn, the session counts as working for this long in case more follows. */
const TENTATIVE_MS = 400;

/**
 * Adds one signal to a session's evidence and judges its state anew.
 * Pure: `before` is untouched, and the only clock is the signal's own time.
 */
export function reduce(before: SessionRecord, signal: Signal): SessionRecord {
  if (isFromNestedRun(before, signal)) return before;
  const session = structuredClone(before);
  const wasLifecycle = applyLifecycle(session, signal);
  if (!wasLifecycle && session.endedAt === null) {
    applyActivity(session, signal);
    reconcile(session);
  }
  const { state, wait = null, since = signal.at } = judge(session);
  if (state === "approval" || state === "question") forgetUnseenWait(session);
  if (state !== session.state || wait !== session.wait) {
    session.state = state;
    session.wait = wait;
    session.since = since;
  }
  return session;
}

/** When the session next needs a `tick`, if ever. */
export function deadlineOf(session: SessionRecord): number | null {
  if (session.endedAt !== null) return null;
  const deadlines = [
    statusDeadline(session),
    session.wakeBy,
    emptyTurnDeadline(session),
    chatDeadline(session),
    session.declared?.expiresAt ?? null,
  ].filter((at) => at !== null);
  return deadlines.length > 0 ? Math.min(...deadlines) : null;
}

/** An agent can run itself as a script, which then writes to the transcript of the session that started it. */
function isFromNestedRun({ details, turn, endedAt }: SessionRecord, signal: Signal): boolean {
  return Boolean(signal.byScript) && details.headless === false && turn !== null && endedAt === null;
}

/** Works out the state, and the id of its wait, from the evidence. The first rule that applies wins. */
function judge(session: SessionRecord): { state: State; wait?: string; since?: number } {
  if (session.endedAt !== null) return { state: "ended" };

  // Another host, or a program that uses `beckon notify`, is taken at its word.
  const { declared, mirror } = session;
  if (mirror && !mirror.reachable) return { state: "unreachable" };
  if (mirror) {
    const { state } = mirror.session;
    const wait = needsUser(state) ? mirroredWait(session) : null;
    return { state, wait: wait || undefined };
  }
  if (declared) return { state: declared.state, wait: needsUser(declared.state) ? declared.wait : undefined };

  const shown = shownRequest(session);
  if (shown)
    return { state: shown.request.kind, wait: shown.request.id, since: Math.max(shown.openedAt, session.lastAnswerAt) };

  const { turn } = session;
  const end = turn?.end;
  if (end?.outcome === "error" && !agentSaysBusy(session)) return { state: "error", wait: `error:${end.at}` };
  if (isAtWork(session)) return { state: session.suspended ? "idle" : "working" };
  if (!turn || end?.outcome !== "done" || end.seen || proposalWasAnswered(session)) return { state: "idle" };
  // An SDK session has no wait until it is known to be a person's chat.
  return { state: "done", wait: chatDeadline(session) === null ? doneWait(turn) : undefined };
}

/** A session with no open request is `working` for any of these reasons, unless it has failed or is suspended. */
function isAtWork(session: SessionRecord): boolean {
  const turnIsUnderWay = session.turn !== null && !session.turn.end;
  const subagentsRun = runningSubagents(session).length > 0;
  const mayCarryOn = session.wakeBy !== null;
  return agentSaysBusy(session) || turnIsUnderWay || subagentsRun || mayCarryOn;
}

/** Whether the agent's own status is anything but idle, and can be believed. A turn is not done while it is. */
function agentSaysBusy({ reported, turn, hasTeam }: SessionRecord): boolean {
  if (reported === null || reported.status === "idle") return false;
  const end = turn?.end;
  // A turn that failed or was interrupted is over at once, whatever the agent said before that.
  const isOutdated = end && end.outcome !== "done" && !end.inferred && reported.at <= end.at;
  const onlyTeamLives = hasTeam && end?.outcome === "done";
  return !isOutdated && !onlyTeamLives;
}

/** The user has looked at the session, or has to now, so the end of this turn gets an alert of its own. */
function forgetUnseenWait({ turn }: SessionRecord): void {
  if (turn?.unseenWait) turn.unseenWait = null;
}

function applyActivity(session: SessionRecord, signal: Signal): void {
  const { at } = signal;
  switch (signal.kind) {
    case "status":
      noteStatus(session, signal);
      break;
    case "reminded":
      remind(session, signal);
      break;
    case "overlay-asks":
      if (session.overlay) noteStatus(session, { ...signal, kind: "status", status: "question" });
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
      if (takeAsNewWork(session, signal)) announceCall(session, signal);
      break;
    case "asked":
      noteRequest(session, signal);
      break;
    case "responder-changed":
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
  // Transcript rows from before a prompt may bear its turn's id, and seem to have ended that turn. A fork's copied
  // history does, and so does the Esc that let the prompt out of the queue.
  if (turn && signal.source === "transcript") resumeTurn(turn, signal.at + 1);
}

function noteRequest(session: SessionRecord, signal: SignalOf<"asked">): void {
  if (signal.call.proposal) {
    const turn = turnFor(session, signal);
    if (turn && !isSettled(session, signal)) propose(session, signal);
  } else if (takeAsNewWork(session, signal)) ask(session, signal);
}

/** Returns false if the call is old news. A new call of the main thread also begins or resumes its turn. */
function takeAsNewWork(session: SessionRecord, signal: SignalOf<"call-announced" | "asked">): boolean {
  if (signal.subagent) {
    const owner = session.subagents.find(({ id }) => id === signal.subagent);
    const hasStoppedSince = owner && !owner.running && owner.at >= signal.at;
    return !hasStoppedSince && !isSettled(session, signal);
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

/** Reminders come many seconds late, so they count only if the agent reports no status of its own. */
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
  settleStatus(session, now);
  if (now >= (chatDeadline(session) ?? Infinity)) session.details.chat = true;
  if (session.wakeBy !== null && now >= session.wakeBy) session.wakeBy = null;
  if (now >= (emptyTurnDeadline(session) ?? Infinity)) abandonTurn(session, now);
}
