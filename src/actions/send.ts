import { agentNamed } from "../agents";
import type { ReplyTransport, Typing } from "../agents/agent";
import { pasteable } from "../core/keyboard";
import { hostRoute } from "../core/model/hosts";
import type { Sent } from "../core/model/replies";
import type { SessionRecord } from "../core/state/record";
import { shownRequest } from "../core/state/shown-request";
import { codeOf, Failure, isFailure, messageOf } from "../system/errors";
import { obstacleTo, whyNoText } from "./abilities";
import { type ActionContext, freshSession, type Pane, paneOf, requireForeground } from "./context";
import { requireInView } from "./in-view";
import { clearInputBox, holdsOnly, type InputBox, readInputBox } from "./input-box";
import { afterMove } from "./moving";
import { asPlainWords } from "./plain-words";
import { handOver } from "./receipt";

export const MAX_REPLY_LENGTH = 20_000;
const READY_MS = 5_000;
/** An agent puts a refused prompt back in its box within this long. */
const RETURN_MS = 600;
/** A call that was announced this recently may be about to open its dialog. */
const DIALOG_LEAD_MS = 500;

const sending = new Map<string, Promise<unknown>>();

export function checkedReply(words: string): string {
  const text = pasteable(words).trim();
  if (text === "") throw new Failure("bad_request", "The reply is empty.");
  if (text.length > MAX_REPLY_LENGTH) {
    throw new Failure("bad_request", `A reply can have at most ${MAX_REPLY_LENGTH} characters.`);
  }
  return text;
}

/**
 * Gives a session the user's words. Replies to one session go one at a time.
 * `besideRequests`: they cannot be meant as an answer, so the agent's own channel may take them while it asks.
 */
export async function sendReply(
  context: ActionContext,
  id: string,
  words: string,
  { besideRequests = false } = {},
): Promise<Sent> {
  const text = checkedReply(words);
  const mirror = context.ledger.get(id)?.mirror;
  if (mirror)
    return context.machine.hosts
      .ask<Sent>(mirror.host, hostRoute(mirror, "send"), { text })
      .then((sent) => ({ ...sent, session: id }));
  const sent = (sending.get(id) ?? Promise.resolve()).then(() => send(context, id, text, besideRequests));
  const over: Promise<unknown> = sent.catch(() => {}).then(() => sending.get(id) === over && sending.delete(id));
  sending.set(id, over);
  return sent;
}

async function send(context: ActionContext, id: string, text: string, besideRequests: boolean): Promise<Sent> {
  const session = await afterMove(context, id);
  const transport = context.responders.transportOf(session);
  if (!besideRequests || !transport || transport.caveat) requireNoDialog(session);
  const byTransport = async (way: ReplyTransport): Promise<Sent> => {
    const give = (): Promise<unknown> =>
      way.send(text).catch((error) => {
        if (error instanceof Failure) throw error;
        throw new Failure("unable", `The agent did not take the reply (${codeOf(error) ?? messageOf(error)}).`);
      });
    const delivery = await handOver(context.ledger, await freshSession(context, id), text, { give });
    return { session: id, delivery, via: "agent", note: way.caveat ?? null };
  };
  if (transport && !transport.caveat) return byTransport(transport);

  const pane = await paneOf(context.machine, session);
  const typing = agentNamed(session.agent)?.typing;
  let ready: SessionRecord;
  try {
    const why = whyNoText(session, pane);
    if (why || !typing) throw new Failure("unable", why ?? "");
    ready = await untilReady(context, id, pane, typing);
  } catch (error) {
    if (!transport || !isFailure(error, "unable", "terminal", "elsewhere")) throw error;
    const obstacle = await obstacleTo(transport, session, context.machine);
    if (obstacle) throw new Failure(error.code, `${error.message} ${obstacle}`);
    return byTransport(transport);
  }
  return { session: id, delivery: await type(context, ready, text, pane, typing), via: "terminal", note: null };
}

/** A reply that fails is taken out of the box again, where it would block the next or be sent with the user's own. */
async function type(
  context: ActionContext,
  session: SessionRecord,
  text: string,
  pane: Pane,
  typing: Typing,
): Promise<Sent["delivery"]> {
  const { submit, clear, eraseLine = [] } = typing.keysOf(session.details);
  const words = asPlainWords(text);
  const look = (): Promise<InputBox> => readInputBox(pane, typing, session);
  let backSince: number | null = null;
  try {
    return await handOver(context.ledger, session, text, {
      give: async () => pane.send?.(words, typing.pauseMs, submit ?? undefined),
      // On a busy machine an agent can read its Enter with the paste, and take it for a part of that.
      async whenUnheard() {
        if (typing.pauseMs === 0 || !submit || !holdsOnly(await look(), words)) return;
        await requireForeground(context.machine, session);
        const now = await freshSession(context, session.id);
        if (now.state !== "working" && !shownRequest(now)) await pane.press?.(submit);
      },
      async cameBack() {
        const box = typing.refusedOn && (await look().catch(() => null));
        backSince = box && holdsOnly(box, words) && typing.refusedOn?.(box.lines) ? (backSince ?? Date.now()) : null;
        return backSince !== null && Date.now() - backSince > RETURN_MS;
      },
    });
  } catch (error) {
    if (!isFailure(error, "refused", "unconfirmed")) throw error;
    const refused = error.code === "refused";
    if (refused) await forgetTurn(context, session);
    if (refused && typing.refusedOn) await Bun.sleep(RETURN_MS);
    if (!holdsOnly(await look(), words)) throw error;
    await requireForeground(context.machine, session);
    const { turn } = await freshSession(context, session.id);
    const keys = clear && (!turn || turn.end) ? [clear] : eraseLine;
    const left = (await clearInputBox(pane, look, keys)) ? "" : " The text is still in its input box.";
    const why = refused ? messageOf(error) : "The agent did not send the reply, perhaps because its keys are rebound.";
    throw new Failure("refused", why + left);
  }
}

/** Beckon's hook has reported a turn that never began, and some agents report no end to it. */
async function forgetTurn(context: ActionContext, before: SessionRecord): Promise<void> {
  const { turn } = await freshSession(context, before.id);
  if (!turn || turn.end || (before.turn && !before.turn.end)) return;
  context.ledger.apply(before.id, [{ kind: "turn-ended", outcome: "interrupted", source: "daemon", at: Date.now() }]);
}

function requireNoDialog(session: SessionRecord): void {
  if (shownRequest(session)) throw new Failure("dialog_open", "The session is waiting for an answer. Give that first.");
}

async function withoutDialog(context: ActionContext, id: string): Promise<SessionRecord> {
  const session = await freshSession(context, id);
  requireNoDialog(session);
  return session;
}

/** Waits until the agent itself reads the keys, into an input box that is empty. */
async function untilReady(context: ActionContext, id: string, pane: Pane, typing: Typing): Promise<SessionRecord> {
  let busy = false;
  let inserting = false;
  await pane.scrollToEnd?.();
  for (const deadline = Date.now() + READY_MS; Date.now() < deadline; await Bun.sleep(100)) {
    const before = await withoutDialog(context, id);
    await requireForeground(context.machine, before);
    const box = await readInputBox(pane, typing, before);
    const { draft } = box;
    const session = await withoutDialog(context, id);
    if (session.overlay) continue;
    busy = session.state === "working" && !typing.whileWorking;
    // The screen is behind the transcript while a turn is being drawn.
    if (!busy) requireInView(box, typing, session);
    if (draft?.startsWith("!")) throw new Failure("draft", "Its input box is in shell mode, so nothing was typed.");
    if (draft) throw new Failure("draft", "There is unsent text in its terminal. Send or clear that first.");
    const mayAsk = session.calls.some(({ startedAt, at }) => startedAt === null && Date.now() - at < DIALOG_LEAD_MS);
    if (draft !== "" || mayAsk || busy) continue;
    if (box.vimMode !== "normal" || !typing.pastesOnlyInInsert) return session;
    if (!inserting) await pane.press?.("i");
    inserting = true;
  }
  if (busy) throw new Failure("busy", "This agent can take a reply only between turns. Wait, or interrupt it.");
  throw new Failure(
    "dialog_open",
    "Its terminal shows a menu, a dialog or another view, not the input box, so nothing was typed.",
  );
}
