import type { Agent } from "../agents/agent";
import { ownId } from "../core/model/session";
import type { SessionRecord } from "../core/state/record";
import type { Details, Signal } from "../core/state/signal";
import type { Ledger } from "../store/ledger";

/**
 * The id of the row that an agent's session belongs to. A conversation that moves to the background gets a new id
 * from its agent, and keeps its row. Null for what the process that it left still says under the old id.
 */
export function rowOf(ledger: Ledger, agent: Agent, session: string, signals: Signal[]): string | null {
  const id = `${agent.name}:${session}`;
  const own = ledger.get(id);
  // That process may exit after the conversation has ended, which must not bring the old id back.
  const isLeftOver = own?.endedAt === null || signals.some(({ kind }) => kind === "exited");
  if (own) return isLeftOver && ownId(own) !== session ? null : id;
  if (!agent.background) return id;
  const movedTo = (own: string): SessionRecord | undefined =>
    ledger.live().find((other) => other.agent === agent.name && other.details.ownId === own);
  const moved = movedTo(session);
  if (moved) return moved.id;
  const details: Details = Object.assign({}, ...signals.map((signal) => signal.kind === "described" && signal.details));
  const predecessor = agent.background.predecessorOf(session, details);
  if (!predecessor) return id;
  return (movedTo(predecessor) ?? ledger.get(`${agent.name}:${predecessor}`))?.id ?? id;
}

/** The new process of a conversation that has moved says that a session opens, but the old one's state still holds. */
export function withoutReopening(signals: Signal[], row: SessionRecord | null, session: string): Signal[] {
  const hasMoved = row?.endedAt === null && row.id !== `${row.agent}:${session}`;
  return hasMoved ? signals.filter(({ kind }) => kind !== "opened") : signals;
}

/** Notes the agent's id for a row, where that is not the one that the row has already. */
export function ownIdOf(id: string, row: SessionRecord | null, session: string): Details {
  return ownId(row ?? { id }) === session ? {} : { ownId: session };
}
