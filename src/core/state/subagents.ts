import { closeCallsOf } from "./calls";
import type { SessionRecord, Subagent } from "./record";
import { keepingDialog } from "./requests";
import type { Outcome } from "./signal";

/** How long a finished subagent has to wake its parent. Waking takes about 150 ms. */
const WAKE_MS = 1_500;
const STOPPED_KEPT = 32;

export function runningSubagents(session: SessionRecord): Subagent[] {
  return session.subagents.filter((subagent) => subagent.running);
}

/** A stopped subagent can be sent back to work under the same id, so the later fact wins. */
export function startSubagent(session: SessionRecord, { id, background, label, at }: Omit<Subagent, "running">): void {
  const known = session.subagents.find((subagent) => subagent.id === id);
  // The launch of a background subagent describes its task. Its start gives only its type.
  if (known && label && (background || !known.label)) known.label = label;
  if (!known) session.subagents.push({ id, label, running: true, background, at });
  else if (known.running) known.background ||= background;
  else if (at > known.at) {
    known.running = true;
    known.at = at;
  }
}

export function stopSubagent(session: SessionRecord, id: string, at: number, quietly = false): void {
  const known = session.subagents.find((subagent) => subagent.id === id);
  if (known && at < known.at) return;
  if (known?.running && !quietly && session.turn?.end?.outcome === "done") session.wakeBy = at + WAKE_MS;
  keepingDialog(session, () => closeCallsOf(session, id, at));
  const stopped = session.subagents.filter((subagent) => !subagent.running && subagent !== known);
  session.subagents = [
    ...stopped.slice(1 - STOPPED_KEPT),
    { id, label: known?.label, running: false, background: known?.background ?? false, at },
    ...runningSubagents(session).filter((subagent) => subagent !== known),
  ];
}

/** The agent's own list of what runs at `at` corrects any start or stop that went unreported. */
export function listSubagents(session: SessionRecord, running: string[], at: number, unnamed = false): void {
  const { wakeBy } = session;
  // A list with unnamed tasks does not show which subagents have stopped.
  if (!unnamed) {
    for (const { id } of runningSubagents(session)) {
      if (!running.includes(id)) stopSubagent(session, id, at);
    }
  }
  session.wakeBy = wakeBy;
  for (const id of running) {
    if (!session.subagents.some((subagent) => subagent.id === id)) startSubagent(session, { id, background: true, at });
  }
}

/** Subagents that outlive a finished turn run in the background. Any other end stops those in the foreground. */
export function releaseSubagents(session: SessionRecord, outcome: Outcome, at: number): void {
  for (const subagent of runningSubagents(session)) {
    if (outcome === "done") subagent.background = true;
    else if (!subagent.background) stopSubagent(session, subagent.id, at);
  }
}
