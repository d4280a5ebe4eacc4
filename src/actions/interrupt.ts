import { agentNamed } from "../agents";
import type { Keyboard } from "../core/keyboard";
import { hostRoute } from "../core/model/hosts";
import type { SessionRecord } from "../core/state/record";
import { shownRequest } from "../core/state/shown-request";
import type { Ledger } from "../store/ledger";
import { Failure } from "../system/errors";
import { whyNoInterrupt } from "./abilities";
import { type ActionContext, freshSession, paneOf, requireForeground, withEvidence } from "./context";
import { requireInView } from "./in-view";
import { clearInputBox, type InputBox, readInputBox } from "./input-box";

const STOPPED_MS = 5_000;
/** Long enough that two presses of Esc do not count as the double one that offers to rewind. */
const AGAIN_MS = 2_500;
const RESTORE_MS = 800;
const BETWEEN_KEYS_MS = 150;

function isUnderWay(session: SessionRecord): boolean {
  return shownRequest(session) !== null || (session.turn !== null && session.turn.end === null);
}

/** Stops the turn, as Esc in the terminal does. */
export async function interruptSession(context: ActionContext, id: string): Promise<void> {
  const { ledger, machine } = context;
  const mirror = ledger.get(id)?.mirror;
  if (mirror) return void (await machine.hosts.ask(mirror.host, hostRoute(mirror, "interrupt"), {}));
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
  for (const deadline = Date.now() + RESTORE_MS; wasEmpty && opening && Date.now() < deadline; await Bun.sleep(100)) {
    if ((await look()).draft?.startsWith(opening)) return void (await clearInputBox(pane, look, clear ? [clear] : []));
  }
}

/** Two Escs in quick succession would be read as one key. */
async function leaveInsertMode({ press }: Keyboard, look: () => Promise<InputBox>): Promise<void> {
  await press?.("Escape");
  const deadline = Date.now() + AGAIN_MS;
  do await Bun.sleep(BETWEEN_KEYS_MS);
  while ((await look()).vimMode === "insert" && Date.now() < deadline);
}

function isOver({ turn }: SessionRecord, now: SessionRecord): boolean {
  return !isUnderWay(now) || now.turn?.startedAt !== turn?.startedAt;
}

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
