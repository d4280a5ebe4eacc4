import { agentNamed } from "../agents";
import type { Keyboard } from "../core/keyboard";
import { sessionRoute } from "../core/model/routes";
import type { SessionRecord } from "../core/state/record";
import { shownRequest } from "../core/state/shown-request";
import { isMirrored } from "../hosts";
import type { Ledger } from "../store/ledger";
import { Failure } from "../system/errors";
import { pollUntil } from "../system/poll";
import { whyNoInterrupt } from "./abilities";
import { type ActionContext, freshSession, paneOf, requireForeground, withEvidence } from "./context";
import { requireInView } from "./in-view";
import { clearInputBox, type InputBox, readInputBox } from "./input-box";

const STOPPED_MS = 5_000;
/** Claude Code offers to rewind after two quick presses of Esc, so a second try waits this long. */
const AGAIN_MS = 2_500;
const RESTORE_MS = 800;
const BETWEEN_KEYS_MS = 150;

function isUnderWay(session: SessionRecord): boolean {
  return shownRequest(session) !== null || (session.turn !== null && session.turn.end === null);
}

/** Stops the turn, as Esc in the terminal does. */
export async function interruptSession(context: ActionContext, id: string): Promise<void> {
  const session = context.ledger.get(id);
  if (isMirrored(session)) await context.hosts.forward(session, (there) => sessionRoute(there, "interrupt"), {});
  else await interruptHere(context, id);
}

async function interruptHere(context: ActionContext, id: string): Promise<void> {
  const { ledger, machine } = context;
  const pane = await paneOf(machine, await freshSession(context, id));
  const session = await freshSession(context, id);
  const typing = agentNamed(session.agent)?.typing;
  // At rest the same key does other things, such as offering to rewind.
  if (!isUnderWay(session)) throw new Failure("not_working", "The session has no turn under way.");
  const transport = context.responders.transportOf(session);
  if (transport?.interrupt) {
    if (await stops(ledger, session, STOPPED_MS, async () => transport.interrupt?.(session.turn?.id ?? null))) return;
    throw unconfirmed();
  }

  const why = whyNoInterrupt(session, pane);
  if (why || !typing) throw new Failure("unable", why ?? "");
  const { interrupt, clear } = typing.keysOf(session.details);
  const look = (): Promise<InputBox> => readInputBox(pane, typing, session);
  await pane.scrollToEnd?.();
  const wasEmpty = (await look()).draft === "";
  const pressKeys = async (): Promise<void> => {
    await requireForeground(machine, session);
    const box = await look();
    requireInView(box, typing, await freshSession(context, id));
    if (box.vimMode === "insert" && interrupt?.[0] === "Escape") await leaveInsertMode(pane, look);
    for (const [index, key] of interrupt?.entries() ?? []) {
      if (index > 0) await Bun.sleep(BETWEEN_KEYS_MS);
      if (!isOver(session, await freshSession(context, id))) await pane.press?.(key);
    }
  };
  // The first press may only close a menu, or leave an insert mode that the screen does not show.
  const stopped =
    (await stops(ledger, session, AGAIN_MS, pressKeys)) || (await stops(ledger, session, STOPPED_MS, pressKeys));
  if (!stopped) throw unconfirmed();

  // An early interrupt puts the prompt back in the box, where it would block every reply from afar.
  const [opening] = session.turn?.prompt?.split(/\s/, 1) ?? [];
  if (!wasEmpty || !opening) return;
  const cameBack = await pollUntil(RESTORE_MS, async () => (await look()).draft?.startsWith(opening), 100);
  if (cameBack) await clearInputBox(pane, look, clear ? [clear] : []);
}

/** Two Escs in quick succession would be read as one key. */
async function leaveInsertMode({ press }: Keyboard, look: () => Promise<InputBox>): Promise<void> {
  await press?.("Escape");
  await Bun.sleep(BETWEEN_KEYS_MS);
  await pollUntil(AGAIN_MS, async () => (await look()).vimMode !== "insert", BETWEEN_KEYS_MS);
}

function isOver({ turn }: SessionRecord, now: SessionRecord): boolean {
  return !isUnderWay(now) || now.turn?.startedAt !== turn?.startedAt;
}

/** Runs `act`, and returns whether the turn ended within `limitMs`. */
async function stops(
  ledger: Ledger,
  session: SessionRecord,
  limitMs: number,
  act: () => Promise<unknown>,
): Promise<boolean> {
  const verdict = (now: SessionRecord | null): true | null => (now && isOver(session, now) ? true : null);
  const acted = (): Promise<true | null> => act().then(() => verdict(ledger.get(session.id)));
  return (await withEvidence(ledger, { id: session.id, limitMs }, acted, (_signal, now) => verdict(now))) === true;
}

function unconfirmed(): Failure {
  return new Failure("unconfirmed", "The agent has not confirmed that it stopped. Look at the session.");
}
