import * as v from "valibot";
import { AGENTS, agentNamed } from "../agents";
import { HeldHook } from "../system/held-hook";
import { HOLD_VARIABLE, type HookEvent, PROBE_FIELD, TERMINAL_VARIABLES } from "../system/hook";
import { lasting } from "./kept-requests";
import { type ReportDeps, takeReport } from "./reports";
import type { SinkDeps } from "./sink";

const Probe = v.object({ [PROBE_FIELD]: v.string() });

export interface HookEventDeps extends ReportDeps {
  heldFolder: string;
  onProbe?(token: string): void;
  /** An event said nothing of the state, as one from a newer agent may not. */
  onSkipped?(): void;
}

/** Turns a spooled event into signals about its session and the process behind it. */
export function hookEventReader(deps: HookEventDeps): SinkDeps["read"] {
  const { ledger, processes, responders, heldFolder, onProbe } = deps;
  return async (event, at) => {
    const { payload, pid } = event;
    // A held hook blocks its agent, so it is released unless a responder claims it.
    const held = HeldHook.open(heldFolder, event.variables[HOLD_VARIABLE]) ?? undefined;
    using unclaimed = new DisposableStack();
    unclaimed.defer(() => held?.release());
    if (v.is(Probe, payload)) return () => onProbe?.(payload[PROBE_FIELD]);
    const agent = agentNamed(event.agent);
    if (!agent) throw new Error("it names an unknown agent");
    if (AGENTS.some((other) => other !== agent && other.claims?.(payload))) return () => {};

    const sessionOfProcess = ledger.live().find(({ process }) => process?.pid === pid);
    const commandLine = !sessionOfProcess || held ? await processes.commandLine(pid) : undefined;
    const inServer = Boolean(agent.server && (sessionOfProcess?.details.shared ?? agent.server.is(commandLine ?? "")));
    const linked = inServer && Boolean(sessionOfProcess && responders.transportOf(sessionOfProcess));
    const context = { at, inServer, linked, commandLine };
    const report = agent.readHook(event, { ...context, held });
    for (const signal of report.signals) {
      if (signal.responder) signal.responder = lasting(signal.responder, heldFolder, { event, context }, held);
    }
    if (report.signals.some(({ responder }) => responder)) unclaimed.move();
    if (!report.aboutKnown && report.signals.every(({ kind }) => kind === "described")) deps.onSkipped?.();
    const sender = {
      agent,
      pid,
      origin: { source: "hook", at },
      terminal: inServer ? null : terminalOf(event),
    } as const;
    return (alongside) => takeReport(deps, sender, report, alongside);
  };
}

function terminalOf({ variables }: HookEvent): Record<string, string> {
  return Object.fromEntries(Object.entries(variables).filter(([name]) => TERMINAL_VARIABLES.includes(name)));
}
