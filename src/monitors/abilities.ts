import { obstacleTo, whyNoInterrupt, whyNoKeys, whyNoText } from "../actions/abilities";
import { type ActionContext, paneOf } from "../actions/context";
import { findClient } from "../actions/server-clients";
import type { AbilityBlockers } from "../core/model/session";
import type { SessionRecord } from "../core/state/record";
import { attempt } from "../system/log";

/**
 * Works out what can be done to each session, so that every surface offers only that. Finding out runs programs, so a
 * session is checked again only when something that the answer depends on has changed. Its terminal's name comes too.
 */
export function trackAbilities(context: ActionContext): () => void {
  const { ledger, machine, responders } = context;
  const lastInputs = new Map<string, string>();
  let queue = Promise.resolve();
  let stopped = false;
  const current = (id: string): SessionRecord | null => (stopped ? null : ledger.get(id));

  async function check(id: string): Promise<void> {
    const before = current(id);
    if (before) await findClient(context, before);
    const session = current(id);
    if (!session) return;
    const transport = responders.transportOf(session);
    const pane = await paneOf(machine, session);
    let noText = whyNoText(session, pane);
    if (noText && transport) {
      // The agent's own transport can take a reply that the terminal cannot, unless something blocks it too.
      const obstacle = await obstacleTo(transport, session, machine);
      noText = obstacle ? `${noText} ${obstacle}` : null;
    }
    const blockers: AbilityBlockers = {
      send: noText,
      interrupt: transport?.interrupt ? null : whyNoInterrupt(session, pane),
      keys: pane.press && pane.read ? null : whyNoKeys(session, pane),
    };
    if (!stopped) ledger.describe(id, { limits: blockers, terminalName: pane.name }, "daemon");
  }

  /** Sums up all that a session's abilities depend on, for comparison. */
  function inputsOf(session: SessionRecord): string {
    const { terminal, shared, client, job, viewed, permissionMode, configFolder, transcript } = session.details;
    // A shared server's session can move to another terminal between any two turns.
    const turn = shared && [client, session.turn?.startedAt, session.turn?.prompt];
    const settings = [permissionMode, configFolder ?? transcript];
    const hasTransport = Boolean(responders.transportOf(session));
    return JSON.stringify([session.process, terminal, turn, job, viewed, settings, hasTransport]);
  }

  function consider(id: string): void {
    const session = current(id);
    if (!session || session.state === "ended" || session.mirror) {
      lastInputs.delete(id);
      return;
    }
    const inputs = inputsOf(session);
    if (lastInputs.get(id) === inputs) return;
    lastInputs.set(id, inputs);
    queue = queue.then(() => attempt("find a session's terminal", () => check(id)));
  }

  // The check waits until the rest of the event has been applied, since that may bring a reply transport.
  ledger.onEvidence((id) => queueMicrotask(() => attempt("work out what a session can do", () => consider(id))));
  for (const { id } of ledger.live()) consider(id);
  return () => {
    stopped = true;
  };
}
