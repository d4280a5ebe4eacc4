import { agentNamed } from "../agents";
import type { Courier, KeyMap } from "../agents/agent";
import type { Limits } from "../core/model/session";
import type { Tracked } from "../core/state/record";
import { attempt } from "../system/log";
import { tilde } from "../system/paths";
import type { Machine } from "../terminals/terminal";
import { type Controls, type Pane, paneOf } from "./context";
import { findClient } from "./server-clients";

function unpressable({ file }: KeyMap, job: string): string {
  return `${tilde(file ?? "")} leaves no key that Beckon can press to ${job}. Bind Ctrl with a letter to it too.`;
}

/** Why no reply can be typed. Null if one can. */
export function whyNoText({ agent, details }: Tracked, { terminal, fix, send, read }: Pane): string | null {
  const typing = agentNamed(agent)?.typing;
  if (!typing) return `${agent} takes no replies.`;
  if (!send || !read) return `${terminal} cannot take a reply from Beckon. ${fix}`;
  const keys = typing.keysOf(details);
  return keys.submit ? null : unpressable(keys, "send a prompt");
}

/** Why no key can stop a turn. Null if one can. */
export function whyNoInterrupt(session: Tracked, pane: Pane): string | null {
  const keys = pane.press && agentNamed(session.agent)?.typing?.keysOf(session.details);
  if (!keys) return whyNoKeys(session, pane);
  return keys.interrupt ? null : unpressable(keys, "stop a turn");
}

/** Why the agent's own channel would not pass on a reply. */
export async function obstacleTo(
  { obstacle }: Courier,
  session: Tracked,
  { processes }: Machine,
): Promise<string | null> {
  if (!obstacle) return null;
  return obstacle(session.details, session.process ? await processes.commandLine(session.process.pid) : "");
}

function whyNoKeys({ agent }: Tracked, { terminal, fix }: Pane): string {
  return agentNamed(agent)?.typing
    ? `${terminal} cannot take keys from Beckon. ${fix}`
    : `${agent} cannot be interrupted.`;
}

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
