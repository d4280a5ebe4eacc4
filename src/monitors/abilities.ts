import { obstacleTo, whyNoInterrupt, whyNoKeys, whyNoText } from "../actions/abilities";
import { type ActionContext, paneOf } from "../actions/context";
import { findClient } from "../actions/server-clients";
import type { AbilityBlockers } from "../core/model/session";
import { attempt } from "../system/log";

/** Works out what can be done to each session, once for each process, so that every surface offers only that. */
export function trackAbilities(context: ActionContext): () => void {
  const { ledger, machine, responders } = context;
  const checked = new Map<string, string>();
  let queue = Promise.resolve();
  let stopped = false;

  async function check(id: string): Promise<void> {
    const before = stopped ? null : ledger.get(id);
    if (before) await findClient(context, before);
    const session = stopped ? null : ledger.get(id);
    if (!session) return;
    const transport = responders.transportOf(session);
    const pane = await paneOf(machine, session);
    const noText = whyNoText(session, pane);
    const obstacle = noText && transport && (await obstacleTo(transport, session, machine));
    const limits: AbilityBlockers = {
      send: obstacle ? `${noText} ${obstacle}` : transport ? null : noText,
      interrupt: transport?.interrupt ? null : whyNoInterrupt(session, pane),
      keys: pane.press && pane.read ? null : whyNoKeys(session, pane),
    };
    if (!stopped) ledger.describe(id, { limits }, "daemon");
  }

  function consider(id: string): void {
    const session = stopped ? null : ledger.get(id);
    if (!session || session.state === "ended" || session.mirror) return void checked.delete(id);
    const { terminal, shared, client, job, viewed, permissionMode, configFolder, transcript } = session.details;
    // A server's session can move to another terminal between any two turns.
    const turn = shared && [client, session.turn?.startedAt, session.turn?.prompt];
    const settings = [permissionMode, configFolder ?? transcript];
    const basis = JSON.stringify([
      session.process,
      terminal,
      turn,
      job,
      viewed,
      settings,
      Boolean(responders.transportOf(session)),
    ]);
    if (checked.get(id) === basis) return;
    checked.set(id, basis);
    queue = queue.then(() => attempt("find a session's terminal", () => check(id)));
  }

  // After the rest of the event, which may bring a courier.
  ledger.onEvidence((id) => queueMicrotask(() => attempt("work out what a session can do", () => consider(id))));
  for (const { id } of ledger.live()) consider(id);
  return () => {
    stopped = true;
  };
}
