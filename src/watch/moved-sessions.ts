// A conversation that moves to the background gets a new id from its agent, but stays the same session in Beckon.
// `agentsId` here is the agent's present id for a conversation, and `id` is Beckon's.
import type { Agent } from "../agents/agent";
import { detailsAfter } from "../agents/resume";
import { ownId } from "../core/model/session";
import type { SessionRecord } from "../core/state/record";
import type { Details, Signal } from "../core/state/signal";
import type { Ledger } from "../store/ledger";

/**
 * Returns the id of the session that these signals are about, or null if they are from the process that it has left.
 */
export function sessionIdFor(ledger: Ledger, agent: Agent, agentsId: string, signals: Signal[]): string | null {
  const id = `${agent.name}:${agentsId}`;
  const record = ledger.get(id);
  if (record) {
    const hasMovedAway = ownId(record) !== agentsId;
    // The process that was left may exit after the conversation has ended, which must not bring the old id back.
    const isLeftOver = record.endedAt === null || signals.some(({ kind }) => kind === "exited");
    return hasMovedAway && isLeftOver ? null : id;
  }
  if (!agent.background) return id;
  const movedTo = (newId: string): SessionRecord | undefined =>
    ledger.live().find((other) => other.agent === agent.name && other.details.ownId === newId);
  const moved = movedTo(agentsId);
  if (moved) return moved.id;
  const predecessor = agent.background.predecessorOf(agentsId, detailsAfter(undefined, signals));
  if (!predecessor) return id;
  const earlier = movedTo(predecessor) ?? ledger.get(`${agent.name}:${predecessor}`);
  return earlier?.id ?? id;
}

/** The new process of a conversation that has moved says that a session opens, but the old one's state still holds. */
export function withoutReopening(signals: Signal[], record: SessionRecord | null, agentsId: string): Signal[] {
  const hasMoved = record?.endedAt === null && record.id !== `${record.agent}:${agentsId}`;
  return hasMoved ? signals.filter(({ kind }) => kind !== "opened") : signals;
}

/** Returns the details that note the agent's id for a session. They are empty if that id is known already. */
export function ownIdDetails(id: string, record: SessionRecord | null, agentsId: string): Details {
  return ownId(record ?? { id }) === agentsId ? {} : { ownId: agentsId };
}
