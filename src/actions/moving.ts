import type { SessionRecord } from "../core/state/record";
import { type ActionContext, freshSession, paneOf } from "./context";

const MOVE_MS = 5_000;

/**
 * The session, once any move to the background is over or a moment has passed. During a move its terminal shows a list
 * with an input box of its own, and the new process has yet to name its inbox.
 */
export async function afterMove(context: ActionContext, id: string): Promise<SessionRecord> {
  for (const deadline = Date.now() + MOVE_MS; ; await Bun.sleep(100)) {
    const session = await freshSession(context, id);
    // A new job says for a moment that a terminal shows it, so the terminal itself is looked for.
    const hasNoWayIn =
      session.details.job && !context.responders.transportOf(session) && !(await paneOf(context.machine, session)).send;
    if (!(session.overlay || hasNoWayIn) || Date.now() > deadline) return session;
  }
}
