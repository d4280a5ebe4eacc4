// A responder is a live handle that can answer one request from outside its terminal. The daemon holds the handles
// (watch/responders.ts), and a call holds only its responder's token, under the stored key `offer`.
import type { OpenCall, SessionRecord } from "./record";

/** Returns the token of the responder for a call's open request, or null if only the terminal can answer. */
export function responderTokenOf(call: OpenCall | null | undefined): string | null {
  return call?.request && call.offer?.request === call.request.id ? call.offer.token : null;
}

/** A request id must stand for one thing asked, for ever, so a second responder for the same id voids both. */
export function attachResponder(call: OpenCall, token: string): void {
  if (!call.request) return;
  const { id } = call.request;
  const voided = call.offer?.request === id;
  call.offer = { request: id, token: voided ? null : token, kept: false, voided };
}

export function responderWasWithdrawn({ offer, request }: OpenCall): boolean {
  return offer !== undefined && offer.request === request?.id && offer.token === null && !offer.voided;
}

export function callWithResponder(session: SessionRecord, token: string): OpenCall | undefined {
  return session.calls.find((call) => responderTokenOf(call) === token);
}

export function changeResponder(session: SessionRecord, token: string, change: "kept" | "withdrawn"): void {
  const call = callWithResponder(session, token);
  if (!call?.offer) return;
  if (change === "kept") call.offer.kept = true;
  else call.offer.token = null;
}
