// Opens and closes requests. A request is known from the call that asks, from the agent's word that a dialog is open,
// or from both, and keeps one id throughout. shown-request.ts picks the one that the user sees.
import type { RequestKind } from "../model/session";
import type { OpenCall, RequestIdentity, SessionRecord } from "./record";
import { askingCall, shownRequest } from "./shown-request";

/** Calls announced within this long of each other belong to one reply. */
export const SAME_REPLY_MS = 1_000;

export function newRequest(session: SessionRecord, at: number): RequestIdentity {
  session.requestCount += 1;
  return { id: `${session.id}:${Math.floor(at).toString(36)}-${session.requestCount}`, openedAt: at };
}

/** A request that is sent again, as after a restart, may not be what was shown under its old id. */
export function renewRequest(session: SessionRecord, call: OpenCall, at: number): void {
  const { dialog } = session;
  const renewed = { ...newRequest(session, at), openedAt: call.request?.openedAt ?? at };
  if (dialog && dialog.request.id === call.request?.id) dialog.request = renewed;
  call.request = renewed;
}

export function openRequest(session: SessionRecord, call: OpenCall, at: number): void {
  const latest = session.unsettled ?? session.reported;
  const answeredSince = latest !== null && latest.at > at && (latest.status === "busy" || latest.status === "idle");
  if (call.request || answeredSince || at < session.lastAnswerAt) return;
  const { dialog } = session;
  const describesDialog = dialog && !session.calls.some(({ request }) => request?.id === dialog.request.id);
  call.request = describesDialog ? { id: dialog.request.id, openedAt: at } : newRequest(session, at);
  if (session.turn) session.turn.asked = true;
}

export function openDialog(session: SessionRecord, kind: RequestKind, at: number, text?: string): void {
  if (at < session.lastAnswerAt) return;
  const asking = askingCall(session) ?? session.calls.find((call) => call.request && !call.proposal);
  const request = session.dialog?.request ?? asking?.request ?? newRequest(session, at);
  session.dialog = { request, kind, text: text ?? null, at };
  if (session.turn) session.turn.asked = true;
}

/** The agent says that it no longer waits: whatever it asked before `at` has been answered. */
export function closeDialog(session: SessionRecord, at: number, status: "busy" | "idle"): void {
  const answered = session.dialog ? shownRequest(session)?.call : null;
  if (answered && (answered.request?.openedAt ?? answered.at) <= at) answered.startedAt = at;
  if (session.dialog) session.lastAnswerAt = Math.max(session.lastAnswerAt, at);
  for (const call of session.calls) {
    const stillHeldBack = call.subagent !== null && call !== answered && status === "busy";
    if (call.request && call.request.openedAt <= at && !stillHeldBack && !call.proposal) call.request = null;
  }
  session.dialog = null;
  if (session.form && session.form.at < at) session.form = null;
}

/**
 * Runs `tidy`, which closes calls without answering them. A dialog that the agent still reports is for another call,
 * and stays.
 */
export function keepingDialog(session: SessionRecord, tidy: () => void): void {
  const { dialog, lastAnswerAt, reported } = session;
  tidy();
  if (dialog && (reported?.status === "approval" || reported?.status === "question")) {
    session.dialog = dialog;
    session.lastAnswerAt = lastAnswerAt;
  }
}

export function settleMainRequests(session: SessionRecord, at: number): void {
  for (const call of session.calls) {
    if (call.subagent === null && call.request && at > call.request.openedAt + SAME_REPLY_MS)
      settleRequest(session, call, at);
  }
}

export function settleRequestOf(session: SessionRecord, id: string, at: number): void {
  const call = session.calls.find((open) => open.id === id);
  if (call?.request) settleRequest(session, call, at);
}

export function settleRequest(session: SessionRecord, call: OpenCall, at: number): void {
  const { dialog } = session;
  // Which call a dialog is for may be only a guess. While another thread's call waits too, the agent's word decides.
  const mayBeAnotherCall =
    !call.request && session.calls.some((open) => open.subagent !== call.subagent && open.startedAt === null);
  const ownsDialog = dialog !== null && shownRequest(session)?.call === call && !(mayBeAnotherCall && session.reported);
  if (call.request || ownsDialog) session.lastAnswerAt = Math.max(session.lastAnswerAt, at);
  call.request = null;
  if (!ownsDialog || at < dialog.request.openedAt) return;
  // A dialog reported after this answer is the next one.
  session.dialog = at < dialog.at ? { ...dialog, request: newRequest(session, dialog.at) } : null;
}
