import type { PEEK_KEYS } from "../core/keyboard";
import type { Peeked } from "../core/model/replies";
import { screenLines } from "../core/screen";
import type { SessionRecord } from "../core/state/record";
import { withoutControls } from "../core/text";
import { Failure } from "../system/errors";
import { type ActionContext, freshSession, paneOf, requireForeground } from "./context";
import { lookAtClients } from "./server-clients";

/** Claude Code blinks the bullet of the call that it asks about, which changes nothing that Enter would confirm. */
export function versionOf(screen: string): string {
  return Bun.hash(screen.replace(/^[⏺●]/gm, " ")).toString(36);
}

export async function peekSession({ ledger, machine }: ActionContext, wanted: SessionRecord): Promise<Peeked> {
  const { session } = await lookAtClients(ledger, machine, wanted);
  if (session.state === "ended") throw new Failure("ended", `${session.id} has ended.`);
  const { read, scrollToEnd, terminal, fix } = await paneOf(machine, session);
  if (!read) throw new Failure("unable", `${terminal} cannot show Beckon its screen. ${fix}`);
  await scrollToEnd?.();
  const screen = withoutControls(screenLines(await read()).join("\n")).trimEnd();
  return { session: session.id, screen, version: versionOf(screen) };
}

/** Presses a key in a dialog that no hook covers. Enter counts only on the screen that the user saw, since a late one could approve something else. */
export async function pressKey(
  context: ActionContext,
  id: string,
  key: (typeof PEEK_KEYS)[number],
  seen?: string,
): Promise<void> {
  const { session } = await lookAtClients(context.ledger, context.machine, await freshSession(context, id));
  const { press, terminal, fix } = await paneOf(context.machine, session);
  if (!press) throw new Failure("unable", `${terminal} cannot take keys from Beckon. ${fix}`);
  await requireForeground(context.machine, session);
  if (key === "Enter" && (await peekSession(context, session)).version !== seen)
    throw new Failure("settled", "The screen has changed, so Enter was not pressed.");
  await press(key);
}
