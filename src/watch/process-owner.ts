// Two processes can have one session open. This file decides which of them the session follows.
import { ownId } from "../core/model/session";
import type { SessionRecord } from "../core/state/record";
import { shownRequest } from "../core/state/shown-request";
import type { Origin, ProcessId, Signal } from "../core/state/signal";
import { isRunning, type ProcessTable } from "../system/processes";

function isActivity(signal: Signal): boolean {
  if (signal.kind === "status") return signal.status !== null && signal.status !== "idle";
  return signal.kind === "turn-started" || signal.kind === "call-announced" || signal.kind === "asked";
}

/**
 * Returns the session's present process, if that is not `pid` and still runs. A process that has handed the
 * conversation on is no rival.
 */
export async function rivalOf(
  pid: number,
  agentsId: string,
  record: SessionRecord | null,
  processes: ProcessTable,
): Promise<ProcessId | null> {
  const owner = record?.endedAt === null && ownId(record) === agentsId ? record.process : null;
  return owner && owner.pid !== pid && (await isRunning(processes, owner)) ? owner : null;
}

/** A tool call can run the agent again as a script, on the very session that made the call. */
function isNestedRun(signals: Signal[], { details, turn }: SessionRecord): boolean {
  const byScript = signals.some((signal) => signal.kind === "described" && signal.details.headless);
  return byScript && !details.headless && turn !== null && !turn.end;
}

/**
 * Returns the signals that `process` may give about a session. A session that is resumed while it still runs has two
 * processes: it follows whichever last got to work, unless the other has a request open.
 */
export function attributeToProcess(
  process: ProcessId,
  signals: Signal[],
  { session, rival, origin }: { session: SessionRecord | null; rival: ProcessId | null; origin: Origin },
): Signal[] {
  const attached: Signal = { kind: "attached", process, ...origin };
  if (!session || !rival) return [attached, ...signals];
  if (signals.some(isActivity) && !shownRequest(session) && !isNestedRun(signals, session)) {
    const resumed = signals.filter(({ kind }) => kind !== "opened");
    return [attached, { kind: "standby", process: rival, ...origin }, ...resumed];
  }
  return [{ kind: "standby", process, ...origin }, ...signals.filter(({ kind }) => kind === "exited")];
}
