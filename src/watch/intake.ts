// The last steps that every source's signals take on their way to the ledger.
import { agentNamed } from "../agents";
import { filesEditedBy } from "../agents/edits";
import { agentOf } from "../core/model/session";
import type { Details, Origin, ProcessId, Signal } from "../core/state/signal";
import type { Ledger } from "../store/ledger";
import { describeProject } from "../system/project";

/**
 * An event waits this long for its project's name. After that, the folder's name stands in until the real one comes.
 */
const NAME_MS = 100;

/** Settles which folder a session is in. If the folder has changed, it adds a signal that names the project. */
export async function withProject<Given extends Signal>(
  ledger: Ledger,
  id: string,
  signals: Given[],
): Promise<(Given | Signal)[]> {
  const known = ledger.get(id)?.details.cwd;
  const opened = signals.some(({ kind }) => kind === "opened");
  let cwd = known;
  const settled = signals.map((signal) => {
    if (signal.kind !== "described" || !signal.details.cwd) return signal;
    // A hook's folder follows each `cd` of the agent's shell, which must not rename the project.
    if (!known || opened || signal.source === "registry") cwd = signal.details.cwd;
    return { ...signal, details: { ...signal.details, cwd } };
  });
  const last = signals.at(-1);
  return cwd && last && cwd !== known ? [...settled, described(await describeProject(cwd, NAME_MS), last)] : settled;
}

/** Applies what an agent's adapter has read, and ends any session that this one replaces. */
export function admit(ledger: Ledger, id: string, signals: Signal[], alongside?: () => void): void {
  ledger.apply(
    id,
    signals.map((signal) => withEdits(id, signal)),
    alongside,
  );
  const opened = signals.find((signal) => signal.kind === "opened");
  if (opened?.replaces) retirePredecessors(ledger, id, opened);
}

/** The reducer knows no agent's tools, so a call has to say which files it changes. */
function withEdits(id: string, signal: Signal): Signal {
  if (!("call" in signal)) return signal;
  const edits = filesEditedBy(agentNamed(agentOf(id)), signal.call.tool, signal.call.summary);
  return edits.length > 0 ? { ...signal, call: { ...signal.call, edits } } : signal;
}

export function described(details: Details, { source, at }: Origin): Signal {
  return { kind: "described", details, source, at };
}

export function sameProcess(a: ProcessId | null | undefined, b: ProcessId | null | undefined): boolean {
  return Boolean(a && b && a.pid === b.pid && a.start === b.start);
}

/** After a clear or a resume, one process goes on under a new id. */
function retirePredecessors(ledger: Ledger, id: string, { source, at }: Origin): void {
  const process = ledger.get(id)?.process;
  for (const other of ledger.live()) {
    if (other.id !== id && sameProcess(other.process, process)) {
      ledger.apply(other.id, [{ kind: "exited", pid: null, reason: `replaced by ${id}`, source, at }]);
    }
  }
}
