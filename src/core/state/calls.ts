import { resolvePath } from "../folders";
import { type OpenCall, remember, type SessionRecord } from "./record";
import { newRequest, openRequest, renewRequest, SAME_REPLY_MS, settleRequest } from "./requests";
import { attachResponder, responderWasWithdrawn } from "./responders";
import type { Origin, SignalOf, ToolCall } from "./signal";

const EDITS_KEPT = 200;
const MOST_OPEN = 256;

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
  const open =
    session.calls.find(({ id }) => id === call.id) ??
    waitingCalls(session, subagent).find(({ announced, key }) => !announced && key === call.key) ??
    addCall(session, call, signal);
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

/** Where a request names no call, match by input, or by tool where another hook rewrote the input. */
export function ask(session: SessionRecord, signal: SignalOf<"asked">): void {
  const { call, at } = signal;
  const waiting = waitingCalls(session, signal.subagent);
  const twins = waiting.filter(({ key }) => key === call.key);
  const named =
    call.id === null ? null : (session.calls.find(({ id }) => id === call.id) ?? addCall(session, call, signal));
  const open =
    named ??
    twins.find(({ request }) => request?.openedAt === at) ??
    twins.findLast(({ hookedAt, request, alwaysAsks }) => hookedAt && hookedAt <= at && (!request || alwaysAsks)) ??
    twins[0] ??
    waiting.findLast(({ tool, request, alwaysAsks }) => tool === call.tool && (!request || alwaysAsks)) ??
    addCall(session, call, signal);
  open.key = call.key;
  open.summary = call.summary;
  if (call.edits) open.edits = call.edits;
  open.complete = call.complete;
  open.shell ||= call.shell;
  openRequest(session, open, at);
  if (signal.offer && named && responderWasWithdrawn(open)) renewRequest(session, open, at);
  if (signal.offer) attachResponder(open, signal.offer);
}

/** A turn's last proposal is the one that is asked. Its text never changes, so it keeps its request under a new offer. */
export function propose(session: SessionRecord, signal: SignalOf<"asked">): void {
  const { call, at, offer } = signal;
  let open = session.calls.find(({ id }) => id === call.id);
  if (!open) {
    closeProposals(session, at);
    open = addCall(session, call, signal);
    open.request = newRequest(session, at);
  }
  if (offer && open.request) open.offer = { request: open.request.id, token: offer, kept: false };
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
  // The newest calls of a very wide reply are the last to matter.
  if (session.calls.length < MOST_OPEN) session.calls.push(open);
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
