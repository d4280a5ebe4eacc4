import type { AgentRequest, RequestKind } from "../model/session";
import { declaredRequest } from "./notified-state";
import { isDue } from "./proposals";
import type { Dialog, OpenCall, SessionRecord } from "./record";

/** A form that has not opened this long after it was announced was answered by another tool's hook. */
const FORM_LEAD_MS = 5_000;

export interface ShownRequest {
  request: AgentRequest;
  openedAt: number;
  call: OpenCall | null;
}

/** Returns the request that the user is being asked, if any. Others may be open behind it. */
export function shownRequest(session: SessionRecord): ShownRequest | null {
  const declared = declaredRequest(session);
  if (session.declared) return declared && { request: declared, openedAt: session.since, call: null };
  const asking = askingCall(session);
  if (asking?.request) {
    const { kind, tool, summary, complete, request } = asking;
    return { request: { id: request.id, kind, tool, summary, complete }, openedAt: request.openedAt, call: asking };
  }
  const { dialog } = session;
  if (!dialog) return null;
  const call = likeliestCall(session, dialog.kind);
  const summary = call?.summary ?? dialogText(session, dialog);
  const request = { id: dialog.request.id, kind: dialog.kind, tool: call?.tool ?? null, summary, complete: false };
  return { request, openedAt: dialog.request.openedAt, call };
}

/** Returns the call whose request the terminal shows. */
export function askingCall(session: SessionRecord): OpenCall | undefined {
  const asking = session.calls.filter((call) => call.request && isDue(session, call));
  const inDialog = asking.find((call) => call.request?.id === session.dialog?.request.id);
  const inTopDialog = asking.find((call) => call.request?.id === session.inFront);
  // Another tool's hook can hold a subagent's dialog back. So its request counts only if the agent's status allows for
  // a dialog, or if Beckon is the one that holds it back.
  const status = session.reported?.status;
  const subagentsShow = status !== "busy" && status !== "idle";
  const firstVisible = asking.find((call) => call.subagent === null || subagentsShow || call.offer?.kept);
  return inDialog ?? inTopDialog ?? firstVisible;
}

function dialogText({ form }: SessionRecord, { kind, request, text }: Dialog): string {
  const formText = form && kind === "question" && form.at >= request.openedAt - FORM_LEAD_MS ? form.text : undefined;
  return formText ?? text ?? "Waiting in the terminal";
}

function likeliestCall(session: SessionRecord, kind: RequestKind): OpenCall | null {
  const waiting = session.calls.filter((call) => call.kind === kind && call.startedAt === null && !call.proposal);
  return waiting.toSorted((a, b) => (b.hookedAt ?? 0) - (a.hookedAt ?? 0))[0] ?? null;
}
