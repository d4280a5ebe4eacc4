import { agentNamed } from "../agents";
import { runningSubagents } from "../core/state/subagents";
import type { Ledger } from "../store/ledger";

/** A subagent that was just given work has this long to begin it. Until then its last end may be an older task's. */
const BEGIN_MS = 2_000;
/** A subagent that has left no record by now cannot be followed, and must not keep its session working for ever. */
const RECORD_MS = 30_000;

/**
 * Looks for the end of each running subagent, where neither a hook nor the agent's own status will tell of it. It
 * returns whether any of them still runs.
 */
export function checkSubagents(ledger: Ledger, now: number): boolean {
  let anyRuns = false;
  for (const session of ledger.live()) {
    if (session.reported || session.subagents.length === 0) continue;
    const endOf = agentNamed(session.agent)?.subagentEnd;
    if (!endOf) continue;
    for (const { id, at: startedAt } of runningSubagents(session)) {
      const end = endOf(id, session.details, now);
      anyRuns ||= end === "running";
      if (end === "running") continue;
      const at = end === "unknown" ? startedAt : Math.max(end, startedAt);
      const patienceMs = end === "unknown" ? RECORD_MS : BEGIN_MS;
      if (at > startedAt || now >= startedAt + patienceMs)
        ledger.apply(session.id, [{ kind: "subagent-stopped", id, quietly: true, source: "transcript", at }]);
    }
  }
  return anyRuns;
}
