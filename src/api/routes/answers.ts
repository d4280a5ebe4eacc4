import { Hono } from "hono";
import * as v from "valibot";
import { answerRequest, describeRequest } from "../../actions/answer";
import { interruptSession } from "../../actions/interrupt";
import { MAX_REPLY_LENGTH, sendReply } from "../../actions/send";
import type { Sent } from "../../core/model/replies";
import { promptFor } from "../askers";
import { bodyOf, SendId } from "../input";
import type { Services } from "../services";
import { sessionIn } from "./sessions";

const Words = v.pipe(v.string(), v.maxLength(MAX_REPLY_LENGTH, `can have at most ${MAX_REPLY_LENGTH} characters`));
const AnswerSchema = v.object({
  decision: v.picklist(["allow", "deny"], 'must be "allow" or "deny"'),
  always: v.optional(v.boolean()),
  reason: v.optional(Words),
  answers: v.optional(v.array(v.array(Words))),
});
const Reply = v.object({ text: Words, id: SendId });

export function answerRoutes({ ledger, actionContext, sendIds }: Services): Hono {
  return new Hono()
    .get("/requests/:id", (context) =>
      context.json(describeRequest(actionContext, context.req.param("id"), { forOwner: !context.get("device") })),
    )
    .post("/requests/:id", async (context) => {
      const answer = await bodyOf(context, AnswerSchema);
      context.set("action", answer.answers ? "answer" : answer.always ? "always allow" : answer.decision);
      return context.json(await answerRequest(actionContext, context.req.param("id"), answer));
    })
    .post("/sessions/:id/send", async (context) => {
      const { text, id } = await bodyOf(context, Reply);
      const session = sessionIn(context, ledger);
      const send = (): Promise<Sent> => sendReply(actionContext, session.id, promptFor(context, session, text));
      return context.json(await (id ? sendIds.once({ id, session: session.id, text, action: "send" }, send) : send()));
    })
    .post("/sessions/:id/interrupt", async (context) => {
      const { id } = sessionIn(context, ledger);
      await interruptSession(actionContext, id);
      return context.json({ session: id, interrupted: true });
    });
}
