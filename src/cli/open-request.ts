// What the commands that show or answer a session's open request share: request, approve, deny and answer.
import type { Answer } from "../core/model/answer";
import type { Answered, OpenRequest, SessionList } from "../core/model/replies";
import { requestRoute, sessionRoute } from "../core/model/routes";
import { type AgentRequest, describeCall, LOOKS, projectLabel, type Session } from "../core/model/session";
import { oneLine, reveal } from "../core/text";
import { Failure } from "../system/errors";
import { Client } from "./client";
import { type JsonOption, print, printJson, warn } from "./output";
import { idShortener } from "./short-ids";

const SETTLED = "That request is no longer open, so nothing was done.";
const MOST_LISTED = 10;

export interface RequestOptions extends JsonOption {
  request?: string;
}

export interface Asked {
  session: Session;
  open: OpenRequest;
}

/**
 * Returns what a session asks now. With no name, that is the one session that asks anything, or whose request
 * `--request` names. It throws if nothing is asked, or if `--request` names another request.
 */
export async function openRequestOf(query: string | undefined, { request: expected }: RequestOptions): Promise<Asked> {
  const client = new Client();
  const session =
    query === undefined
      ? onlyAsking((await client.get<SessionList>("/sessions")).sessions, expected)
      : (await client.get<{ session: Session }>(sessionRoute(query))).session;
  if (expected !== undefined && session.request?.id !== expected) throw new Failure("settled", SETTLED);
  if (session.state === "unreachable") {
    throw new Failure("unreachable", `${session.host} is unreachable, so nothing was done.`);
  }
  if (!session.request)
    throw new Failure("settled", `${nameOf(session)} is not asking anything. It ${LOOKS[session.state].phrase}.`);
  return { session, open: await client.get(requestRoute(session.request.id)) };
}

function onlyAsking(sessions: Session[], expected: string | undefined): Session {
  const asking = sessions.filter(({ request }) => request && (expected === undefined || request.id === expected));
  const [only] = asking;
  if (!only) throw new Failure("settled", expected === undefined ? "No session is asking anything." : SETTLED);
  if (asking.length === 1) return only;
  const shortId = idShortener(sessions.map(({ id }) => id));
  const lines = asking
    .slice(0, MOST_LISTED)
    .flatMap((one) => (one.request ? `${oneLine(shortId(one.id))} · ${nameOf(one)} · ${callOf(one.request, 60)}` : []));
  const more = asking.length > MOST_LISTED ? ["`beckon status` lists the rest."] : [];
  const lead = `${asking.length} sessions are asking, so nothing was done. Name one by its id or its project:`;
  throw new Failure("ambiguous", [lead, ...lines, ...more].join("\n"));
}

export function nameOf(session: Session): string {
  return `${oneLine(projectLabel(session), 40)} (${oneLine(session.title, 60)})`;
}

function callOf(request: AgentRequest, maxLength: number): string {
  return oneLine(reveal(describeCall(request)), maxLength);
}

export async function giveAnswer(
  { session, open: { request } }: Asked,
  answer: Answer,
  done: string,
  { json }: JsonOption,
): Promise<void> {
  const answered = await new Client().post<Answered>(requestRoute(request.id), answer);
  if (json) printJson(answered);
  else print(`${done}: ${callOf(request, 400)}\nSession: ${nameOf(session)}`);
  if (answered.note) warn(answered.note);
}
