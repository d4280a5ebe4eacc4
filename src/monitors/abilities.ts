import { obstacleTo, whyNoInterrupt, whyNoKeys, whyNoText } from "../actions/abilities";
import { type Controls, paneOf } from "../actions/context";
import { findClient } from "../actions/server-clients";
import type { Limits } from "../core/model/session";
import { attempt } from "../system/log";

/** Works out what can be done to each session, once for each process, so that every surface offers only that. */
export function trackAbilities(controls: Controls): () => void {
  const { ledger, machine, offers } = controls;
  const checked = new Map<string, string>();
  let queue = Promise.resolve();
  let stopped = false;

  async function check(id: string): Promise<void> {
    const before = stopped ? null : ledger.get(id);
    if (before) await findClient(controls, before);
    const session = stopped ? null : ledger.get(id);
    if (!session) return;
    const courier = offers.courierOf(session);
    const pane = await paneOf(machine, session);
    const noText = whyNoText(session, pane);
    const obstacle = noText && courier && (await obstacleTo(courier, session, machine));
    const limits: Limits = {
      send: obstacle ? `${noText} ${obstacle}` : courier ? null : noText,
      interrupt: courier?.interrupt ? null : whyNoInterrupt(session, pane),
      keys: pane.press && pane.read ? null : whyNoKeys(session, pane),
    };
    if (!stopped) ledger.describe(id, { limits }, "daemon");
  }

  function notice(id: string): void {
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
      Boolean(offers.courierOf(session)),
    ]);
    if (checked.get(id) === basis) return;
    checked.set(id, basis);
    queue = queue.then(() => attempt("find a session's terminal", () => check(id)));
  }

  // After the rest of the event, which may bring a courier.
  ledger.onEvidence((id) => queueMicrotask(() => attempt("work out what a session can do", () => notice(id))));
  for (const { id } of ledger.live()) notice(id);
  return () => {
    stopped = true;
  };
}
