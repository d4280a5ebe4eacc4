// Keeps a session's open tool calls. Several sources tell of each call, late, more than once, and not always by its id.
import { resolvePath } from "../folders";
import { type OpenCall, remember, type SessionRecord } from "./record";
import { newRequest, openRequest, renewRequest, SAME_REPLY_MS, settleRequest } from "./requests";
import { attachResponder, responderWasWithdrawn } from "./responders";
import type { Origin, SignalOf, ToolCall } from "./signal";

const EDITS_KEPT = 200;
const MOST_OPEN_CALLS = 256;

/** Whether this call has already been seen to start or finish, so that news of it is old. */
export function isSettled(
  session: SessionRecord,
  { call, at, subagent }: SignalOf<"asked" | "call-announced">,
): boolean {
  const started = session.calls.flatMap((open) => (open.startedAt === null ? [] : { ...open, at: open.startedAt }));
  const settled = [...session.closedCalls, ...started];
  if (call.id !== null) return settled.some(({ id }) => id === call.id);

  // A real second request for the same command comes after the announcement of a new call.
  const hasNewCall = waitingCalls(session, subagent).some(({ key }) => key === call.key);
  const turnStart = session.turn?.startedAt ?? 0;
  return settled.some(
    (twin) => twin.key === call.key && (twin.at > at || (twin.announced && twin.at > turnStart && !hasNewCall)),
  );
}

function waitingCalls(session: SessionRecord, subagent: string | undefined): OpenCall[] {
  return session.calls.filter((call) => call.subagent === (subagent ?? null) && call.startedAt === null);
}

export function announceCall(session: SessionRecord, signal: SignalOf<"call-announced">): void {
  const { call, at, subagent } = signal;
  if (subagent) closeRefusedCalls(session, subagent, at);
  const sameId = session.calls.find(({ id }) => id === call.id);
  const knownFromRequest = waitingCalls(session, subagent).find(({ announced, key }) => !announced && key === call.key);
  const open = sameId ?? knownFromRequest ?? addCall(session, call, signal);
  open.id = call.id ?? open.id;
  open.announced = call.id !== null;
  if (signal.source === "hook") open.hookedAt ??= at;
  if (call.alwaysAsks && (open.hookedAt !== null || open === nextInLine(session))) openRequest(session, open, at);
}

/** The calls of one reply run in order, so a question waits for those before it. */
function nextInLine(session: SessionRecord): OpenCall | undefined {
  return session.calls.find((call) => call.subagent === null);
}

/** Nothing reports a subagent's refused call, but its next reply shows that it has moved on. */
function closeRefusedCalls(session: SessionRecord, subagent: string, at: number): void {
  for (const call of waitingCalls(session, subagent)) {
    if (call.request && at > call.request.openedAt + SAME_REPLY_MS) closeCall(session, call, at);
  }
}

/** Opens a request on the call that it is about. */
export function ask(session: SessionRecord, signal: SignalOf<"asked">): void {
  const { call, at, responderToken } = signal;
  const isNamed = call.id !== null;
  const known = isNamed ? session.calls.find(({ id }) => id === call.id) : guessAskingCall(session, signal);
  const open = known ?? addCall(session, call, signal);
  open.key = call.key;
  open.summary = call.summary;
  if (call.edits) open.edits = call.edits;
  open.complete = call.complete;
  open.shell ||= call.shell;
  openRequest(session, open, at);
  if (!responderToken) return;
  if (isNamed && responderWasWithdrawn(open)) renewRequest(session, open, at);
  attachResponder(open, responderToken);
}

/** Finds the call that a request is about when the agent does not name it. */
function guessAskingCall(session: SessionRecord, { call, at, subagent }: SignalOf<"asked">): OpenCall | undefined {
  const waiting = waitingCalls(session, subagent);
  const sameInput = waiting.filter(({ key }) => key === call.key);
  // A call that always asks has had a request since it was announced, and this may be that request.
  const mayAsk = ({ request, alwaysAsks }: OpenCall): boolean => !request || alwaysAsks;

  const alreadyHasThisRequest = sameInput.find(({ request }) => request?.openedAt === at);
  const lastAnnouncedByHook = sameInput.findLast((open) => open.hookedAt && open.hookedAt <= at && mayAsk(open));
  const firstWithSameInput = sameInput[0];
  // Another tool's hook may have rewritten the input since the call was announced.
  const lastWithSameTool = waiting.findLast((open) => open.tool === call.tool && mayAsk(open));
  return alreadyHasThisRequest ?? lastAnnouncedByHook ?? firstWithSameInput ?? lastWithSameTool;
}

/** Only a turn's last proposal is asked. Its text never changes, so it keeps its request under a new responder. */
export function propose(session: SessionRecord, signal: SignalOf<"asked">): void {
  const { call, at, responderToken } = signal;
  let open = session.calls.find(({ id }) => id === call.id);
  if (!open) {
    closeProposals(session, at);
    open = addCall(session, call, signal);
    open.request = newRequest(session, at);
  }
  if (responderToken && open.request) open.offer = { request: open.request.id, token: responderToken, kept: false };
}

export function closeProposals(session: SessionRecord, at: number): void {
  for (const call of session.calls.filter(({ proposal }) => proposal)) closeCall(session, call, at);
}

function addCall(session: SessionRecord, call: ToolCall, origin: Origin): OpenCall {
  const open: OpenCall = {
    ...call,
    id: call.id ?? `${call.key}@${origin.at}`,
    subagent: origin.subagent ?? null,
    at: origin.at,
    announced: false,
    hookedAt: null,
    startedAt: null,
    request: null,
  };
  // The calls of a reply run in order, so those past the limit are the last to matter.
  if (session.calls.length < MOST_OPEN_CALLS) session.calls.push(open);
  return open;
}

export function startCall(session: SessionRecord, id: string, at: number): void {
  const call = session.calls.find((open) => open.id === id);
  if (!call || call.startedAt !== null) return;
  settleRequest(session, call, at);
  call.startedAt = at;
}

export function finishCall(session: SessionRecord, { id, key, at, failed }: SignalOf<"call-finished">): void {
  if (session.closedCalls.some((closed) => closed.id === id)) return;
  const call =
    session.calls.find((open) => open.id === id) ?? session.calls.find((open) => !open.announced && open.key === key);
  if (call) closeCall(session, call, at);
  if (call && !failed) rememberEdits(session, call);
  if (call?.id !== id) remember(session.closedCalls, { id, key: key ?? null, announced: false, at });
  const next = nextInLine(session);
  if (call?.subagent === null && next?.alwaysAsks && next.startedAt === null)
    openRequest(session, next, Math.max(at, next.at));
  if (!session.reported && session.dialog && session.dialog.at <= at && session.calls.length === 0) {
    session.dialog = null;
  }
}

/** Closes what the main thread (null) or a subagent left open when it stopped, except for a proposal. */
export function closeCallsOf(session: SessionRecord, subagent: string | null, at: number): void {
  for (const call of session.calls.filter((open) => open.subagent === subagent && !open.proposal))
    closeCall(session, call, at);
  if (!session.reported && subagent === null) session.dialog = null;
}

function closeCall(session: SessionRecord, call: OpenCall, at: number): void {
  settleRequest(session, call, at);
  session.calls = session.calls.filter((open) => open !== call);
  const { id, key, announced } = call;
  remember(session.closedCalls, { id, key, announced, at: call.startedAt ?? at });
}

function rememberEdits(session: SessionRecord, { edits = [] }: OpenCall): void {
  for (const path of edits.map((edit) => resolvePath(edit, session.details.cwd))) {
    if (!session.edited.includes(path)) remember(session.edited, path, EDITS_KEPT);
  }
}
