import { answerRequest } from "../actions/answer";
import type { ActionContext } from "../actions/context";
import { markSeen } from "../actions/seen";
import { sendReply } from "../actions/send";
import { type Desk, requestPlace } from "../actions/show-place";
import { setMuted } from "../actions/silence";
import type { ButtonId } from "../core/display/buttons";
import type { SessionRecord } from "../core/state/record";

/** What each of a banner's buttons does. `session` is as it was when the banner showed, so its wait is the banner's. */
export const BUTTON_HANDLERS: Record<
  ButtonId,
  (actionContext: ActionContext, session: SessionRecord, text: string, desk: Desk) => unknown
> = {
  seen: ({ ledger }, session) => markSeen(ledger, session),
  mute: ({ ledger }, { id }) => setMuted(ledger, "sessions", id, true),
  approve: (actionContext, { wait }) => answerRequest(actionContext, wait ?? "", { decision: "allow" }),
  deny: (actionContext, { wait }) => answerRequest(actionContext, wait ?? "", { decision: "deny" }),
  review: (_actionContext, { wait }, _text, desk) => desk.show(requestPlace(wait ?? "")),
  answer: (actionContext, { wait }, text) =>
    answerRequest(actionContext, wait ?? "", { decision: "allow", answers: [[text]] }),
  reply: (actionContext, { id }, text) => sendReply(actionContext, id, text),
};
