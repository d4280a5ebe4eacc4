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

/** The request in front of the user, if any. */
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
  const summary = call?.summary ?? formText(session, dialog) ?? dialog.text ?? "Waiting in the terminal";
  const request = { id: dialog.request.id, kind: dialog.kind, tool: call?.tool ?? null, summary, complete: false };
  return { request, openedAt: dialog.request.openedAt, call };
}

/** A subagent's dialog can be held back by another tool's hook, so it needs the agent's word, or Beckon's. */
export function askingCall(session: SessionRecord): OpenCall | undefined {
  const asking = session.calls.filter((call) => call.request && isDue(session, call));
  const inDialog = asking.find((call) => call.request?.id === session.dialog?.request.id);
  const inFront = asking.find((call) => call.request?.id === session.inFront);
  const status = session.reported?.status;
  const subagentsShow = status !== "busy" && status !== "idle";
  return inDialog ?? inFront ?? asking.find((call) => call.subagent === null || subagentsShow || call.offer?.kept);
}

function formText({ form }: SessionRecord, { kind, request }: Dialog): string | undefined {
  return form && kind === "question" && form.at >= request.openedAt - FORM_LEAD_MS ? form.text : undefined;
}

function likeliestCall(session: SessionRecord, kind: RequestKind): OpenCall | null {
  const waiting = session.calls.filter((call) => call.kind === kind && call.startedAt === null && !call.proposal);
  return waiting.toSorted((a, b) => (b.hookedAt ?? 0) - (a.hookedAt ?? 0))[0] ?? null;
}
