// What the commands that show or answer a session's open request share: request, approve, deny and answer.
import type { Answer } from "../core/model/answer";
import type { Answered, OpenRequest } from "../core/model/replies";
import { requestRoute, sessionRoute } from "../core/model/routes";
import { describeCall, LOOKS, type Session } from "../core/model/session";
import { oneLine, reveal } from "../core/text";
import { Failure } from "../system/errors";
import { Client } from "./client";
import { type JsonOption, print, printJson, warn } from "./output";

export interface RequestOptions extends JsonOption {
  request?: string;
}

/** Returns what a session asks now. It throws if nothing is asked, or if `--request` names another request. */
export async function openRequestOf(query: string, { request: expected }: RequestOptions): Promise<OpenRequest> {
  const client = new Client();
  const { session } = await client.get<{ session: Session }>(sessionRoute(query));
  if (expected !== undefined && session.request?.id !== expected) {
    throw new Failure("settled", "That request is no longer open, so nothing was done.");
  }
  if (session.state === "unreachable") {
    throw new Failure("unreachable", `${session.host} is unreachable, so nothing was done.`);
  }
  if (!session.request) throw new Failure("settled", `Nothing is asked: ${session.id} ${LOOKS[session.state].phrase}.`);
  return client.get(requestRoute(session.request.id));
}

export async function giveAnswer(
  { request }: OpenRequest,
  answer: Answer,
  done: string,
  { json }: JsonOption,
): Promise<void> {
  const answered = await new Client().post<Answered>(requestRoute(request.id), answer);
  if (json) printJson(answered);
  else print(`${done}: ${oneLine(reveal(describeCall(request)), 400)}`);
  if (answered.note) warn(answered.note);
}
