import { requestText } from "../../core/display/request-text";
import type { Question } from "../../core/model/answer";
import { choicesFor } from "../../core/model/choices";
import type { SessionList } from "../../core/model/replies";
import { matchSessions } from "../../core/model/session";
import { oneLine } from "../../core/text";
import { Client } from "../client";
import { giveAnswer, openRequestOf, type RequestOptions } from "../open-request";
import { UsageError } from "../usage-error";

/** Of several arguments, the first is always the session. A lone one is the choice, for the one session that asks. */
export async function run(first: string | undefined, rest: string[], options: RequestOptions): Promise<void> {
  const isNamed = rest.length > 0;
  const asked = await openRequestOf(isNamed ? first : undefined, options);
  const { detail } = asked.open;
  const questions = detail?.subject.kind === "questions" ? detail.subject.questions : [];
  if (first === undefined) throw new UsageError(`Give your choice.\n${detail ? requestText(detail) : ""}`.trim());
  const answers = choicesFor(questions, isNamed ? rest : [first]);
  if (detail && questions.length > 0 && answers.length !== questions.length) {
    const advice = isNamed ? "Give one choice" : "Name the session, then give one choice";
    throw new UsageError(`${advice} for each question, and quote any with a space.\n${requestText(detail)}`);
  }
  if (!isNamed && !areOptions(answers, questions)) await refuseSessionName(first);
  await giveAnswer(asked, { decision: "allow", answers }, "Answered", options);
}

function areOptions([chosen = []]: string[][], [question]: Question[]): boolean {
  return chosen.every((choice) => question?.options.some(({ label }) => label === choice));
}

/** Someone who has named a session and forgotten the choice must not send that name as their answer. */
async function refuseSessionName(word: string): Promise<void> {
  const { sessions } = await new Client().get<SessionList>("/sessions");
  if (matchSessions(sessions, word).length > 0)
    throw new UsageError(`"${oneLine(word, 80)}" names a session. Give your choice after it.`);
}
