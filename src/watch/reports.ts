import type { Agent, Report } from "../agents/agent";
import { detailsAfter, resumeCommand } from "../agents/resume";
import type { Origin, Signal } from "../core/state/signal";
import type { Ledger } from "../store/ledger";
import { identify, type ProcessTable } from "../system/processes";
import { admit, described, withProject } from "./intake";
import { attributeToProcess, rivalOf } from "./process-owner";
import type { Responders } from "./responders";
import { ownIdOf, rowOf, withoutReopening } from "./rows";

export interface Reporting {
  ledger: Ledger;
  processes: ProcessTable;
  responders: Responders;
}

export interface Sender {
  agent: Agent;
  pid: number;
  origin: Origin;
  /** The terminal variables that it ran with. Null in a shared server, where they are some other session's. */
  terminal: Record<string, string> | null;
}

/** Stores what one of an agent's processes says about a session. */
export async function takeReport(
  { ledger, processes, responders }: Reporting,
  sender: Sender,
  report: Report,
  alongside?: () => void,
): Promise<void> {
  const { agent, pid, origin, terminal } = sender;
  const id = rowOf(ledger, agent, report.session, report.signals);
  if (id === null) return releaseResponders(report);
  const session = ledger.get(id);
  if (report.aboutKnown) return void (session?.endedAt === null && ledger.apply(id, report.signals, alongside));
  const known = session?.endedAt === null && session.process?.pid === pid ? session.process : null;
  const process = known ?? (await identify(processes, pid, origin.at));
  const resume = resumeCommand(agent, report.session, detailsAfter(session?.details, report.signals));
  const lead: Signal[] = [
    described(
      { ...ownIdOf(id, session, report.session), terminal: terminal ?? undefined, shared: !terminal, resume },
      origin,
    ),
  ];
  // A server's session ends for Beckon with its terminal, and another can take it up before the server lets it go.
  const atWork = report.signals.some(
    (signal) => signal.kind === "turn-started" || (signal.kind === "status" && signal.status === "busy"),
  );
  if (!terminal && session?.state === "ended" && atWork)
    lead.push({ kind: "opened", replaces: false, duringTurn: true, ...origin });

  const readings = await withProject(ledger, id, [
    ...lead,
    ...withoutReopening(report.signals, session, report.session),
  ]);
  const { cwd } = detailsAfter(session?.details, readings);
  for (const { responder } of report.signals) await responder?.prepare?.(cwd);
  const rival = await rivalOf(pid, report.session, ledger.get(id), processes);
  responders.adopt(id, readings, (signals) =>
    admit(ledger, id, attributeToProcess(process, signals, { session: ledger.get(id), rival, origin }), alongside),
  );
  const after = ledger.get(id);
  const speaks = after?.endedAt === null && after.process?.pid === pid;
  if (speaks && (report.transport || origin.source === "server")) responders.setTransport(id, report.transport);
}

function releaseResponders({ signals }: Report): void {
  for (const { responder } of signals) responder?.release?.();
}
