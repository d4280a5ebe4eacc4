import { requestText } from "../../core/display/request-text";
import { choicesFor } from "../../core/model/choices";
import { giveAnswer, openRequestOf, type RequestOptions } from "../open-request";
import { UsageError } from "../usage-error";

export async function run(session: string, choices: string[], options: RequestOptions): Promise<void> {
  const open = await openRequestOf(session, options);
  const { detail } = open;
  const questions = detail?.subject.kind === "questions" ? detail.subject.questions : [];
  const answers = choicesFor(questions, choices);
  if (detail && questions.length > 0 && answers.length !== questions.length) {
    throw new UsageError(`Give one choice for each question, and quote any with a space.\n${requestText(detail)}`);
  }
  await giveAnswer(open, { decision: "allow", answers }, "Answered", options);
}
