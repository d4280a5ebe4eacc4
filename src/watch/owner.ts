import { shownRequest } from "../core/shown-request";
import type { Origin, ProcessId, Signal } from "../core/signal";
import type { Tracked } from "../core/tracked";
import type { ProcessTable } from "../system/processes";

function isActivity(signal: Signal): boolean {
  if (signal.kind === "status") return signal.status !== null && signal.status !== "idle";
  return signal.kind === "turn-started" || signal.kind === "call-announced" || signal.kind === "asked";
}

/**
 * What `process` may say about a session. A session that is resumed while it still runs has two
 * processes: it follows whichever last got to work, unless the other has a request open.
 */
export function spokenBy(
  process: ProcessId,
  signals: Signal[],
  context: { session: Tracked | null; processes: ProcessTable; origin: Origin },
): Signal[] {
  const { session, processes, origin } = context;
  const attached: Signal = { kind: "attached", process, ...origin };
  const owner = session?.endedAt === null ? session.process : null;
  if (!session || !owner || owner.pid === process.pid || processes.survivors([owner], true).length === 0) {
    return [attached, ...signals];
  }
  if (signals.some(isActivity) && !shownRequest(session)) {
    const resumed = signals.filter(({ kind }) => kind !== "opened");
    return [attached, { kind: "standby", process: owner, ...origin }, ...resumed];
  }
  return [{ kind: "standby", process, ...origin }, ...signals.filter(({ kind }) => kind === "exited")];
}
