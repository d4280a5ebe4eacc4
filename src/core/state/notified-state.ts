// A program that Beckon has no adapter for states its own state with `beckon notify`. The record keeps it as
// `declared`.
import type { AgentRequest, State } from "../model/session";
import { noEvidence, type SessionRecord } from "./record";
import type { SignalOf } from "./signal";

/** Takes in a declared state, which stands until the next one. */
export function declare(session: SessionRecord, { state, text, process, expiresAt, at }: SignalOf<"declared">): void {
  if (state === "ended") {
    session.endedAt ??= at;
    return;
  }
  const known = session.endedAt === null ? session.declared : null;
  if (session.endedAt !== null) {
    Object.assign(session, noEvidence());
    session.endedAt = null;
    session.openedAt = at;
    session.process = null;
  }
  if (process !== undefined) session.process = process;
  // Saying the same again is the same wait.
  const repeated = known?.state === state && (text === null || text === known.text);
  if (!repeated) session.requestCount += 1;
  const wait = `${session.id}:${Math.floor(at).toString(36)}-${session.requestCount}`;
  session.declared = repeated ? { ...known, expiresAt } : { state, text, wait, expiresAt };
  if (state === "done" && text) session.lastReply = text;
}

export function declaredRequest({ declared }: SessionRecord): AgentRequest | null {
  const kind: State | undefined = declared?.state;
  if (!declared || (kind !== "approval" && kind !== "question")) return null;
  return { id: declared.wait, kind, tool: null, summary: declared.text ?? "Waiting for you", complete: false };
}
