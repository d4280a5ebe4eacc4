import * as v from "valibot";
import { AGENTS, agentNamed } from "../agents";
import { HeldHook } from "../system/held-hook";
import { HOLD_VARIABLE, type HookEvent, PROBE_FIELD, TERMINAL_VARIABLES } from "../system/hook";
import { lasting } from "./kept-requests";
import { type Reporting, takeReport } from "./reports";
import type { SinkOptions } from "./sink";

const Probe = v.object({ [PROBE_FIELD]: v.string() });

export interface HookEventResult extends Reporting {
  heldFolder: string;
  onProbe?(token: string): void;
  /** An event said nothing of the state, as one from a newer agent may not. */
  onSkipped?(): void;
}

/** Turns a spooled event into signals about its session and the process behind it. */
export function hookEventReader(reading: HookEventResult): SinkOptions["read"] {
  const { ledger, processes, responders, heldFolder, onProbe } = reading;
  return async (event, at) => {
    const { payload, pid } = event;
    const held = HeldHook.open(heldFolder, event.variables[HOLD_VARIABLE]) ?? undefined;
    using unclaimed = new DisposableStack();
    unclaimed.defer(() => held?.release());
    if (v.is(Probe, payload)) return () => onProbe?.(payload[PROBE_FIELD]);
    const agent = agentNamed(event.agent);
    if (!agent) throw new Error("it names an unknown agent");
    if (AGENTS.some((other) => other !== agent && other.claims?.(payload))) return () => {};

    const sibling = ledger.live().find(({ process }) => process?.pid === pid);
    const commandLine = !sibling || held ? await processes.commandLine(pid) : undefined;
    const inServer = Boolean(agent.server && (sibling?.details.shared ?? agent.server.is(commandLine ?? "")));
    const linked = inServer && Boolean(sibling && responders.transportOf(sibling));
    const context = { at, inServer, linked, commandLine };
    const report = agent.readHook(event, { ...context, held });
    for (const signal of report.signals)
      signal.responder &&= lasting(signal.responder, heldFolder, { event, context }, held);
    if (report.signals.some(({ responder }) => responder)) unclaimed.move();
    if (!report.aboutKnown && report.signals.every(({ kind }) => kind === "described")) reading.onSkipped?.();
    const sender = {
      agent,
      pid,
      origin: { source: "hook", at },
      terminal: inServer ? null : terminalOf(event),
    } as const;
    return (alongside) => takeReport(reading, sender, report, alongside);
  };
}

function terminalOf({ variables }: HookEvent): Record<string, string> {
  return Object.fromEntries(Object.entries(variables).filter(([name]) => TERMINAL_VARIABLES.includes(name)));
}
