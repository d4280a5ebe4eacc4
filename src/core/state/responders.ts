import type { OpenCall, SessionRecord } from "./record";

/** The token by which a call's open request can be answered from outside the terminal, if it can. */
export function offerOf(call: OpenCall | null | undefined): string | null {
  return call?.request && call.offer?.request === call.request.id ? call.offer.token : null;
}

/** One request id stands for one thing asked, for ever: a second offer under it voids both. */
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
  return session.calls.find((call) => offerOf(call) === token);
}

export function changeResponder(session: SessionRecord, token: string, change: "kept" | "withdrawn"): void {
  const offer = callWithResponder(session, token)?.offer;
  if (offer) Object.assign(offer, change === "kept" ? { kept: true } : { token: null });
}
