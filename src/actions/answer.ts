import { type Keyboard, pasteable } from "../core/keyboard";
import { type Answer, answerProblem } from "../core/model/answer";
import { requestIdUnder } from "../core/model/hosts";
import type { Answered, OpenRequest } from "../core/model/replies";
import { requestRoute } from "../core/model/routes";
import type { OpenCall, SessionRecord } from "../core/state/record";
import { responderTokenOf } from "../core/state/responders";
import { type ShownRequest, shownRequest } from "../core/state/shown-request";
import type { Signal } from "../core/state/signal";
import { isMirrored, type MirroredSession } from "../hosts";
import { Failure, isFailure, messageOf } from "../system/errors";
import { attempt } from "../system/log";
import type { OpenResponder } from "../watch/responders";
import { type ActionContext, paneOf, requireForeground, withEvidence } from "./context";
import { sendReply } from "./send";

const SETTLED = "That request is no longer open, so nothing was done.";
const VERDICT_MS = 3_000;

/** A request's id begins with its session's. */
export function sessionOfRequest(id: string): string {
  return id.slice(0, id.lastIndexOf(":"));
}

function find(
  { ledger, responders }: ActionContext,
  id: string,
): { session: SessionRecord; shown: ShownRequest; open?: OpenResponder } {
  const session = ledger.get(sessionOfRequest(id));
  const shown = session && session.state !== "ended" ? shownRequest(session) : null;
  if (!session || shown?.request.id !== id) {
    throw new Failure("settled", SETTLED);
  }
  return { session, shown, open: responders.get(responderTokenOf(shown.call)) };
}

/** Returns the request that a host's session has open. It throws unless that is the one with this id. */
function findOnHost({ ledger }: ActionContext, session: MirroredSession, id: string): OpenRequest {
  const { mirror } = session;
  const { request } = ledger.present(session);
  if (!mirror.reachable) throw new Failure("unreachable", `${mirror.host} cannot be reached, so nothing was done.`);
  if (request?.id !== id) throw new Failure("settled", SETTLED);
  return { session: session.id, request, detail: mirror.detail };
}

export function describeRequest(context: ActionContext, id: string, { forOwner = false } = {}): OpenRequest {
  const owner = context.ledger.get(sessionOfRequest(id));
  if (isMirrored(owner)) return findOnHost(context, owner, id);
  const { session, shown, open } = find(context, id);
  const detail = forOwner ? open?.responder.detail({ forOwner }) : open?.detail();
  return { session: session.id, request: shown.request, detail: detail ?? null };
}

/** Answers the request with this id and no other. Of two answers the first wins, wherever it was given. */
export async function answerRequest(context: ActionContext, id: string, answer: Answer): Promise<Answered> {
  const session = context.ledger.get(sessionOfRequest(id));
  if (!isMirrored(session)) return answerHere(context, id, answer);
  const { request } = findOnHost(context, session, id);
  const routeFor = (there: string): string => requestRoute(requestIdUnder(there, id));
  const { note } = await context.hosts.forward<Answered>(session, routeFor, answer);
  return { session: session.id, request, decision: answer.decision, note: note ? String(note) : null };
}

async function answerHere(context: ActionContext, id: string, answer: Answer): Promise<Answered> {
  await context.catchUp();
  const { ledger, responders } = context;
  const { session, shown, open } = find(context, id);
  const { call, request } = shown;
  if (!open || !call) throw new Failure("unable", "This request can be answered only in its terminal.");
  if (open.taken) throw new Failure("settled", "That request was answered a moment ago, so nothing was done.");
  const problem = answerProblem(answer, open.detail());
  if (problem) throw new Failure("bad_request", problem);

  const { carriesReason, deniesAll } = open.responder;
  const endsOthers = deniesAll && hasSiblings(session, call);
  const reasonGoesAsReply = answer.decision === "deny" && (!carriesReason || endsOthers);
  const reason = reasonGoesAsReply ? pasteable(answer.reason ?? "").trim() : "";

  open.taken = true;
  // After a crash there is no telling whether the answer arrived, so the next daemon must not offer it again.
  void attempt("forget a request", () => open.responder.lasting?.forget());
  const verdict = await deliver(context, session, call, open, reason ? { decision: "deny" } : answer).catch((error) => {
    // If no key was pressed, the user can try again.
    if (open.responder.byKeys && !isFailure(error, "settled", "unconfirmed")) open.taken = false;
    else responders.change(session.id, open.token, "withdrawn");
    throw error;
  });
  responders.change(session.id, open.token, "withdrawn");
  if (verdict === "lost") throw new Failure("settled", "It was answered in the terminal first.");
  const now = ledger.get(session.id);
  if (verdict === null && now && shownRequest(now)?.request.id === id) {
    throw new Failure("unconfirmed", "The agent has not taken the answer. Look at its terminal.");
  }

  if (reason && endsOthers) await untilTurnEnds(context, session.id);
  const failed = (error: unknown): string => `It was denied, but the reason was not delivered. ${messageOf(error)}`;
  const note = reason
    ? await sendReply(context, session.id, reason, { besideRequests: true }).then(() => null, failed)
    : null;
  return { session: session.id, request, decision: answer.decision, note };
}

function hasSiblings({ calls }: SessionRecord, { id, subagent }: OpenCall): boolean {
  return calls.some((other) => other.id !== id && other.request && other.subagent === subagent);
}

/** A reply that comes while the other requests are still being dropped is refused, or lost with the turn. */
async function untilTurnEnds({ ledger }: ActionContext, id: string): Promise<void> {
  const ended = (session: SessionRecord | null): true | null => (session?.turn?.end ? true : null);
  await withEvidence(
    ledger,
    { id, limitMs: VERDICT_MS },
    async () => ended(ledger.get(id)),
    (_signal, session) => ended(session),
  );
}

/** `lost` means that an answer in the terminal came first. */
type Verdict = "taken" | "lost";

async function deliver(
  context: ActionContext,
  session: SessionRecord,
  call: OpenCall,
  { responder }: OpenResponder,
  answer: Answer,
): Promise<Verdict | null> {
  const { ledger } = context;
  const { id } = session;
  const request = call.request?.id;
  const isOpen = (): boolean => ledger.get(id)?.calls.some((open) => open.request?.id === request) ?? false;
  const keyboard = responder.byKeys ? await guardedKeyboard(context, session, isOpen) : {};
  const act = async (): Promise<Verdict | null> => {
    const confirmed = (await responder.deliver(answer, keyboard)) === true;
    // Where the agent does not report its dialogs, nothing else would close this one until its tool ends.
    const silent = responder.byKeys
      ? answer.decision === "allow" && call.kind === "approval"
      : call.subagent !== null || !session.dialog;
    if (silent && !confirmed && isOpen())
      ledger.apply(id, [{ kind: "call-started", id: call.id, source: "user", at: Date.now() }]);
    // Calls that ask together may not end before the last is answered.
    else if (responder.byKeys && hasSiblings(session, call) && isOpen())
      ledger.apply(id, [{ kind: "answered", id: call.id, source: "user", at: Date.now() }]);
    return confirmed ? "taken" : null;
  };
  return withEvidence(ledger, { id, limitMs: VERDICT_MS }, act, (signal) =>
    responder.byKeys ? (isOpen() ? null : "taken") : verdictOn(signal, call, answer),
  );
}

/** Returns a keyboard that refuses to read once the request is over, since the next dialog may look just like it. */
async function guardedKeyboard(
  { machine, catchUp }: ActionContext,
  session: SessionRecord,
  isOpen: () => boolean,
): Promise<Keyboard> {
  const pane = await paneOf(machine, session);
  await requireForeground(machine, session);
  await pane.scrollToEnd?.();
  const read = async (): Promise<string> => {
    const screen = (await pane.read?.()) ?? "";
    await catchUp();
    if (isOpen()) return screen;
    throw new Failure("settled", "It was answered in the terminal first.");
  };
  return { ...pane, read };
}

function verdictOn(signal: Signal, call: OpenCall, { decision }: Answer): Verdict | null {
  if ((signal.kind !== "call-started" && signal.kind !== "call-finished") || signal.id !== call.id) return null;
  // A subagent's transcript is not followed, so nothing more will be heard.
  if (signal.source === "user") return call.subagent === null ? null : "taken";
  if (signal.kind === "call-started") return decision === "allow" ? "taken" : "lost";
  return signal.inTerminal === undefined ? null : signal.inTerminal ? "lost" : "taken";
}
