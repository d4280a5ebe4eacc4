import { agentNamed } from "../agents";
import type { Typing } from "../agents/agent";
import { remoteRoute } from "../core/hosts";
import { screenLines } from "../core/keyboard";
import { shownRequest } from "../core/shown-request";
import type { Tracked } from "../core/tracked";
import type { Ledger } from "../store/ledger";
import { Failure } from "../system/errors";
import { whyNoKeys } from "./abilities";
import { type Controls, freshSession, type Pane, paneOf, requireForeground, withEvidence } from "./controls";

const STOPPED_MS = 5_000;
const RESTORE_MS = 800;
const BETWEEN_KEYS_MS = 150;

function isUnderWay(session: Tracked): boolean {
  return shownRequest(session) !== null || (session.turn !== null && session.turn.end === null);
}

/** Stops the turn, as Esc in the terminal does. */
export async function interruptSession(controls: Controls, id: string): Promise<void> {
  const { ledger, machine } = controls;
  const mirror = ledger.get(id)?.mirror;
  if (mirror) return void (await machine.hosts.ask(mirror.host, remoteRoute(mirror, "interrupt"), {}));
  const pane = await paneOf(machine, await freshSession(controls, id));
  const session = await freshSession(controls, id);
  const typing = agentNamed(session.agent)?.typing;
  // At rest the same key does other things, such as offering to rewind.
  if (!isUnderWay(session)) throw new Failure("not_working", "The session has no turn under way.");
  const courier = controls.offers.courierOf(session);
  if (courier?.interrupt) return confirmed(ledger, session, async () => courier.interrupt?.(session.turn?.id ?? null));

  const { press } = pane;
  if (!typing || !press) throw new Failure("unable", whyNoKeys(session, pane));
  await requireForeground(machine, session);
  const wasEmpty = (await draftIn(pane, typing)) === "";
  await confirmed(ledger, session, async () => {
    for (const [index, key] of typing.interrupt.entries()) {
      if (index > 0) await Bun.sleep(BETWEEN_KEYS_MS);
      await press(key);
    }
  });

  // An early interrupt puts the prompt back in the box, where it would block every reply from afar.
  const [opening] = session.turn?.prompt?.split(/\s/, 1) ?? [];
  for (const deadline = Date.now() + RESTORE_MS; wasEmpty && opening && Date.now() < deadline; await Bun.sleep(100)) {
    if ((await draftIn(pane, typing))?.startsWith(opening)) return press(typing.clear);
  }
}

async function draftIn({ read }: Pane, typing: Typing): Promise<string | null> {
  return read ? typing.draftOn(screenLines(await read(), { typedOnly: true })) : null;
}

async function confirmed(ledger: Ledger, { id, turn }: Tracked, act: () => Promise<unknown>): Promise<void> {
  const stopped = await withEvidence(
    ledger,
    { id, limitMs: STOPPED_MS },
    () => act().then(() => null),
    (_signal, now) => (!isUnderWay(now) || now.turn?.startedAt !== turn?.startedAt ? true : null),
  );
  if (!stopped) throw new Failure("unconfirmed", "The agent has not confirmed that it stopped. Look at the session.");
}
