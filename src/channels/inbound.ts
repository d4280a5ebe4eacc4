import { answerRequest, describeRequest } from "../actions/answer";
import type { ActionContext } from "../actions/context";
import { sendReply } from "../actions/send";
import type { Answer } from "../core/model/answer";
import { choicesFor } from "../core/model/choices";
import { awaitsPromptAfter } from "../core/state/waits";
import { Failure } from "../system/errors";
import { log } from "../system/log";
import type { ChannelContext } from "./driver";
import { statusText } from "./message";
import type { Delivery } from "./outbox";

/**
 * Handles what the user sends back. An answer or a reply acts on the wait that its message told of, never a later one.
 */
export function inboundHandlers(
  actionContext: ActionContext,
  channel: { name: string; details: boolean },
  find: (message: string) => Delivery | null,
): Pick<ChannelContext, "status" | "requestOf" | "answer" | "reply"> {
  const { ledger } = actionContext;

  function deliveryOf(message: string): Delivery {
    if (!channel.details) throw new Failure("forbidden", "Answering needs a channel that was added with --details.");
    const delivery = find(message);
    if (!delivery) throw new Failure("not_found", "That message is about no session, so nothing was done.");
    return delivery;
  }

  function logAction(name: string, id: string): void {
    const session = ledger.get(id);
    log(`${channel.name}: ${name} ${id}: ok`, { always: true });
    if (session)
      ledger.events.append({
        ...ledger.eventAbout(session, "action", Date.now()),
        action: { name, device: channel.name, outcome: "ok" },
      });
  }

  const requestOf: ChannelContext["requestOf"] = (message) => {
    const { detail } = describeRequest(actionContext, deliveryOf(message).wait);
    if (!detail) throw new Failure("unable", "This request can be answered only in its terminal.");
    return detail;
  };

  const answer: ChannelContext["answer"] = async (message, given) => {
    const { session, note } = await answerRequest(actionContext, deliveryOf(message).wait, given);
    logAction(given.answers ? "answer" : given.decision, session);
    return note ?? confirmationOf(given);
  };

  async function reply(message: string, text: string): Promise<string> {
    const { session, wait } = deliveryOf(message);
    await actionContext.catchUp();
    const current = ledger.get(session);
    if (current?.state === "unreachable")
      throw new Failure("unreachable", `${current.mirror?.host} cannot be reached, so nothing was sent.`);
    if (current?.wait === wait && (current.state === "question" || current.state === "approval")) {
      const { subject } = requestOf(message);
      if (subject.kind !== "questions")
        throw new Failure("dialog_open", "The session is waiting for Approve or Deny, so nothing was sent.");
      const { questions } = subject;
      return answer(message, {
        decision: "allow",
        answers: choicesFor(questions, questions.length > 1 ? text.split("\n") : [text]),
      });
    }
    // A "yes" that was meant for one question must not reach the agent as the answer to whatever came after.
    if (!current || !awaitsPromptAfter(current, wait))
      throw new Failure("settled", "The session has moved on since that message, so nothing was sent.");
    const { note } = await sendReply(actionContext, session, text);
    logAction("send", session);
    return note ?? "Sent.";
  }

  return { status: () => statusText(ledger.list(), channel.details), requestOf, answer, reply };
}

function confirmationOf({ answers, decision }: Answer): string {
  if (answers) return "Answered.";
  return decision === "allow" ? "Approved." : "Denied.";
}
