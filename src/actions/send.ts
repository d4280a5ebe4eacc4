// A reply passes through these steps:
// 1. `checkedReply` removes control characters and checks the length. A host's session is forwarded from here.
// 2. If the agent has a reply transport that passes the text on as the user's own, that takes it.
// 3. Otherwise `untilReady` reads the pane until it shows an empty input box (input-box.ts, in-view.ts), and `type`
//    escapes what the agent would take for a command (plain-words.ts), and pastes it with the terminal's keyboard.
//    If typing is not possible, a transport with a caveat, such as Claude Code's inbox, takes the text.
// 4. `handOver` in receipt.ts waits until the agent's hooks or transcript show that the model has the reply.
import { agentNamed } from "../agents";
import type { ReplyTransport, Typing } from "../agents/agent";
import { pasteable } from "../core/keyboard";
import type { Sent } from "../core/model/replies";
import { sessionRoute } from "../core/model/routes";
import type { SessionRecord } from "../core/state/record";
import { shownRequest } from "../core/state/shown-request";
import { isMirrored } from "../hosts";
import { codeOf, Failure, isFailure, messageOf } from "../system/errors";
import { pollUntil } from "../system/poll";
import { obstacleTo, whyNoText } from "./abilities";
import { type ActionContext, freshSession, type Pane, paneOf, requireForeground } from "./context";
import { requireInView } from "./in-view";
import { clearInputBox, holdsOnly, type InputBox, readInputBox } from "./input-box";
import { asPlainWords } from "./plain-words";
import { handOver } from "./receipt";

export const MAX_REPLY_LENGTH = 20_000;
const MOVE_MS = 5_000;
const READY_MS = 5_000;
/** An agent puts a refused prompt back in its box within this long. */
const RETURN_MS = 600;
/** A call that was announced this recently may be about to open its dialog. */
const DIALOG_LEAD_MS = 500;

/** For each session, a promise that resolves when its latest reply is over. */
const lastReplies = new Map<string, Promise<void>>();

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
 * With `besideRequests`, the words cannot be meant as an answer, so a reply transport may take them while the agent asks.
 */
export async function sendReply(
  context: ActionContext,
  id: string,
  words: string,
  { besideRequests = false } = {},
): Promise<Sent> {
  const text = checkedReply(words);
  const session = context.ledger.get(id);
  if (isMirrored(session))
    return context.hosts.forward<Sent>(session, (there) => sessionRoute(there, "send"), { text });
  return inTurn(id, () => send(context, id, text, besideRequests));
}

/** Runs `work` once every earlier reply to the same session is over. */
function inTurn(id: string, work: () => Promise<Sent>): Promise<Sent> {
  const sent = (lastReplies.get(id) ?? Promise.resolve()).then(work);
  const over: Promise<void> = sent
    .catch(() => {})
    .then(() => {
      if (lastReplies.get(id) === over) lastReplies.delete(id);
    });
  lastReplies.set(id, over);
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

/**
 * Returns the session once any move to the background is over, or after a few seconds. While Claude Code moves a
 * session, its terminal shows a list with an input box of its own, and the new process has yet to name its inbox.
 */
async function afterMove(context: ActionContext, id: string): Promise<SessionRecord> {
  async function unlessMoving(): Promise<SessionRecord | null> {
    const session = await freshSession(context, id);
    // A new job says for a moment that a terminal shows it, so the terminal itself is looked for.
    const hasNoWayIn =
      session.details.job && !context.responders.transportOf(session) && !(await paneOf(context.machine, session)).send;
    return session.overlay || hasNoWayIn ? null : session;
  }
  return (await pollUntil(MOVE_MS, unlessMoving, 100)) ?? freshSession(context, id);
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
      // On a busy machine an agent can read the Enter together with the paste, and take it for a part of the text.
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

/** For a refused prompt, Beckon's hook has reported a turn that never began. Some agents report no end to it. */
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
