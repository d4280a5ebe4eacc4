// A proposal is a request that outlives its turn: a plan that the terminal asks about once the model has stopped.
// The agent counts as idle meanwhile, so neither its status nor the end of the turn says anything about it.
import type { OpenCall, SessionRecord } from "./record";

/** Whether a call's request may be on the screen yet. A turn that breaks off proposes nothing. */
export function isDue({ turn }: SessionRecord, call: OpenCall): boolean {
  return !call.proposal || turn?.end?.outcome === "done";
}

/** The proposal that the user is being asked about. */
export function openProposal(session: SessionRecord): OpenCall | undefined {
  return session.calls.find((call) => call.proposal && call.request && isDue(session, call));
}

/** Whoever has answered a turn's proposal has seen its end. */
export function proposalWasAnswered({ calls }: SessionRecord): boolean {
  return calls.some(({ proposal, request }) => proposal && !request);
}
