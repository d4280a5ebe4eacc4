// A request stays answerable across a restart of the daemon. What told of it is kept in a file for as long as it is
// open, and the next daemon reads the way to answer from that again.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { agentNamed } from "../agents";
import type { AdapterSignal, Agent, HookContext, Responder } from "../agents/agent";
import type { SessionRecord } from "../core/state/record";
import { callWithResponder } from "../core/state/responders";
import type { Ledger } from "../store/ledger";
import { unlessMissing } from "../system/errors";
import { HeldHook, KEPT } from "../system/held-hook";
import { HOLD_VARIABLE, type HookEvent } from "../system/hook";
import { attempt } from "../system/log";
import type { Responders } from "./responders";

/** How long a hook waits for the next daemon. One that hides its dialog may hold up the agent only for a restart. */
const [PATIENCE_SECONDS, HIDDEN_PATIENCE_SECONDS] = [600, 10];

/** What told of a request: a hook's event, or a record of the transcript. */
type Source = { event: HookEvent; context: Omit<HookContext, "held"> } | { record: unknown };

type Kept = Source & { session: string; token: string };

/** The same offer, made to outlast the daemon. */
export function lasting(offer: Responder, folder: string, source: Source, held?: HeldHook): Responder {
  const file = join(folder, (held?.name ?? crypto.randomUUID()) + KEPT);
  const patience = offer.mayHideDialog ? HIDDEN_PATIENCE_SECONDS : PATIENCE_SECONDS;
  return {
    ...offer,
    lasting: {
      keep(session, token): void {
        const kept: Kept = { ...source, session, token };
        // The first line is the hook's. A new pid there renews its patience.
        writeFileSync(file, `${patience} ${process.pid}\n${JSON.stringify(kept)}`, { mode: 0o600 });
      },
      forget: () => rmSync(file, { force: true }),
      leave: () => held?.leave(),
    },
  };
}

/**
 * Takes up what the last daemon left, and withdraws every other offer of its. The function that this gives is to be
 * called once all evidence has been caught up with.
 */
export async function reviveRequests(ledger: Ledger, responders: Responders, folder: string): Promise<() => void> {
  for (const name of (unlessMissing(() => readdirSync(folder)) ?? []).filter((name) => name.endsWith(KEPT)))
    await attempt("take up a waiting request", () => revive(ledger, responders, folder, name));
  responders.withdrawLost();

  // A hook outlives an answer in the terminal. If the agent has shown another dialog since, it may be such a one.
  const revived = responders
    .all()
    .map(({ session, token }) => ({ session, token, at: dialogTime(ledger.get(session)) }));
  return () => {
    for (const { session, token, at } of revived)
      if (at !== null && at !== dialogTime(ledger.get(session)) && responders.get(token))
        responders.change(session, token, "withdrawn");
  };
}

/** When the agent says that the dialog on its screen opened. */
function dialogTime(session: SessionRecord | null): number | null {
  const reported = session?.reported;
  return reported?.status === "approval" || reported?.status === "question" ? reported.at : null;
}

async function revive(ledger: Ledger, responders: Responders, folder: string, name: string): Promise<void> {
  const file = join(folder, name);
  const text = unlessMissing(() => readFileSync(file, "utf8"));
  const held = HeldHook.open(folder, basename(name, KEPT)) ?? undefined;
  using unclaimed = new DisposableStack();
  unclaimed.defer(() => held?.release());
  // A hook looks for its file every second, so that one is never missing for a moment.
  if (!held) rmSync(file, { force: true });
  if (text === null) return;

  const { session: id, token, ...source }: Kept = JSON.parse(text.slice(text.indexOf("\n")));
  const session = ledger.get(id);
  const hookHasGone = "event" in source && Boolean(source.event.variables[HOLD_VARIABLE]) && !held;
  if (!session || session.state === "ended" || !callWithResponder(session, token) || hookHasGone) return;
  const readings = reread(agentNamed(session.agent), source, held);
  const offer = readings?.find(({ kind, responder }) => kind === "asked" && responder)?.responder;
  if (!offer) return;
  await offer.prepare?.(session.details.cwd);
  responders.restore(id, token, lasting(offer, folder, source, held));
  unclaimed.move();
}

function reread(agent: Agent | undefined, source: Source, held?: HeldHook): AdapterSignal[] | undefined {
  return "event" in source
    ? agent?.readHook(source.event, { ...source.context, held }).signals
    : agent?.readTranscript?.(source.record, Date.now());
}
