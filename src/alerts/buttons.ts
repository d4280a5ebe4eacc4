import { answerRequest } from "../actions/answer";
import type { Controls } from "../actions/context";
import { markSeen } from "../actions/seen";
import { sendReply } from "../actions/send";
import { setMuted } from "../actions/silence";
import type { ButtonId } from "../core/display/buttons";
import type { Tracked } from "../core/state/record";

/** What each of a banner's buttons does. `session` is as it was when the banner showed, so its wait is the banner's. */
export const PRESSES: Record<ButtonId, (controls: Controls, session: Tracked, text: string) => unknown> = {
  seen: ({ ledger }, session) => markSeen(ledger, session),
  mute: ({ ledger }, { id }) => setMuted(ledger, "sessions", id, true),
  approve: (controls, { wait }) => answerRequest(controls, wait ?? "", { decision: "allow" }),
  deny: (controls, { wait }) => answerRequest(controls, wait ?? "", { decision: "deny" }),
  answer: (controls, { wait }, text) => answerRequest(controls, wait ?? "", { decision: "allow", answers: [[text]] }),
  reply: (controls, { id }, text) => sendReply(controls, id, text),
};
