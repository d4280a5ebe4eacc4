// Some agents report their own status: busy, idle, or waiting at a dialog. The record keeps it as `reported`.
import type { SessionRecord } from "./record";
import { closeDialog, openDialog } from "./requests";
import type { SignalOf } from "./signal";
import { listSubagents } from "./subagents";
import { abandonTurn } from "./turns";

/** Agents flicker between busy and idle for up to 100 ms, around queued prompts and slash commands. */
const SETTLE_MS = 250;

/** Takes in a status. A dialog opens and closes at once, but a change between busy and idle has to last first. */
export function noteStatus(session: SessionRecord, { status, at, text, overlay = false }: SignalOf<"status">): void {
  const latest = session.unsettled ?? session.reported;
  if (latest && (at < latest.at || (at === latest.at && status === latest.status))) return;
  settleStatus(session, at);
  session.unsettled = null;
  session.overlay = overlay;
  if (status === null) {
    session.reported = null;
  } else if (status === "approval" || status === "question") {
    session.reported = { status, at };
    openDialog(session, status, at, text);
  } else {
    closeDialog(session, at, status);
    const previous = session.reported?.status;
    if (previous === "busy" || previous === "idle") session.unsettled = { status, at };
    else session.reported = { status, at };
  }
}

export function statusDeadline({ unsettled }: SessionRecord): number | null {
  return unsettled && unsettled.at + SETTLE_MS;
}

/** Accepts the `unsettled` status if it has lasted until `now`. */
export function settleStatus(session: SessionRecord, now: number): void {
  const { reported, unsettled, turn } = session;
  if (!unsettled || now < unsettled.at + SETTLE_MS) return;
  // Work after a rest, with no new turn, is a command that the user typed: they have seen the reply.
  const restedSinceReply = turn?.end && reported?.status === "idle" && reported.at >= turn.end.at;
  if (turn?.end && restedSinceReply && unsettled.status === "busy") turn.end.seen = true;
  session.reported = unsettled;
  session.unsettled = null;
}

/** Squares the agent's status with the rest of the evidence. */
export function reconcile(session: SessionRecord): void {
  // Busy is no flicker when a turn is known to be under way.
  if (session.unsettled?.status === "busy" && session.turn && !session.turn.end) settleStatus(session, Infinity);
  // An idle agent runs nothing that began earlier, whatever its hooks failed to say.
  if (session.reported?.status !== "idle") return;
  abandonTurn(session, session.reported.at);
  listSubagents(session, [], session.reported.at);
}
