import type { Agent, Report } from "../agents/agent";
import { detailsAfter, resumeCommand } from "../agents/resume";
import type { SessionRecord } from "../core/state/record";
import type { Origin, Signal } from "../core/state/signal";
import type { Ledger } from "../store/ledger";
import { identify, type ProcessTable } from "../system/processes";
import { admit, described, withProject } from "./intake";
import { ownIdDetails, sessionIdFor, withoutReopening } from "./moved-sessions";
import { attributeToProcess, rivalOf } from "./process-owner";
import type { Responders } from "./responders";

export interface ReportDeps {
  ledger: Ledger;
  processes: ProcessTable;
  responders: Responders;
}

export interface Sender {
  agent: Agent;
  pid: number;
  origin: Origin;
  /** The terminal variables of the process. They are null in a shared server, which has some other session's. */
  terminal: Record<string, string> | null;
}

/** Stores what one of an agent's processes says about a session. */
export async function takeReport(
  { ledger, processes, responders }: ReportDeps,
  sender: Sender,
  report: Report,
  alongside?: () => void,
): Promise<void> {
  const { agent, pid, origin } = sender;
  const id = sessionIdFor(ledger, agent, report.session, report.signals);
  if (id === null) return releaseResponders(report);
  const session = ledger.get(id);
  if (report.aboutKnown) {
    if (session?.endedAt === null) ledger.apply(id, report.signals, alongside);
    return;
  }
  const known = session?.endedAt === null && session.process?.pid === pid ? session.process : null;
  const process = known ?? (await identify(processes, pid, origin.at));
  const adapterSignals = await withProject(ledger, id, [
    ...leadingSignals(id, session, sender, report),
    ...withoutReopening(report.signals, session, report.session),
  ]);
  const { cwd } = detailsAfter(session?.details, adapterSignals);
  for (const { responder } of report.signals) await responder?.prepare?.(cwd);
  const rival = await rivalOf(pid, report.session, ledger.get(id), processes);
  responders.adopt(id, adapterSignals, (signals) =>
    admit(ledger, id, attributeToProcess(process, signals, { session: ledger.get(id), rival, origin }), alongside),
  );
  const after = ledger.get(id);
  const isSessionsProcess = after?.endedAt === null && after.process?.pid === pid;
  if (isSessionsProcess && (report.transport || origin.source === "server"))
    responders.setTransport(id, report.transport);
}

/** Returns the signals that Beckon puts before the report's own. */
function leadingSignals(
  id: string,
  session: SessionRecord | null,
  { agent, origin, terminal }: Sender,
  report: Report,
): Signal[] {
  const resume = resumeCommand(agent, report.session, detailsAfter(session?.details, report.signals));
  const details = {
    ...ownIdDetails(id, session, report.session),
    terminal: terminal ?? undefined,
    shared: !terminal,
    resume,
  };
  const signals = [described(details, origin)];
  // Beckon ends a server's session when its terminal closes, but another terminal can take the session up before the
  // server lets it go.
  const atWork = report.signals.some(
    (signal) => signal.kind === "turn-started" || (signal.kind === "status" && signal.status === "busy"),
  );
  if (!terminal && session?.state === "ended" && atWork)
    signals.push({ kind: "opened", replaces: false, duringTurn: true, ...origin });
  return signals;
}

function releaseResponders({ signals }: Report): void {
  for (const { responder } of signals) responder?.release?.();
}
