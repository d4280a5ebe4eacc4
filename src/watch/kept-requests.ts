// A request stays answerable across a restart of the daemon. The hook event or transcript record that opened it is kept
// in a file while the request is open, and the next daemon rebuilds the responder from that file.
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

/** How long a held hook waits for the next daemon. */
const PATIENCE_SECONDS = 600;
/** A hook that hides its dialog holds the agent up, so it waits only as long as a restart takes. */
const HIDDEN_PATIENCE_SECONDS = 10;

/** What opened a request: a hook's event, or a record of the transcript. */
type RequestSource = { event: HookEvent; context: Omit<HookContext, "held"> } | { record: unknown };

type KeptRequest = RequestSource & { session: string; token: string };

/** Returns the same responder, made to outlast the daemon. */
export function lasting(responder: Responder, folder: string, source: RequestSource, held?: HeldHook): Responder {
  const file = join(folder, (held?.name ?? crypto.randomUUID()) + KEPT);
  const patience = responder.mayHideDialog ? HIDDEN_PATIENCE_SECONDS : PATIENCE_SECONDS;
  return {
    ...responder,
    lasting: {
      keep(session, token): void {
        const kept: KeptRequest = { ...source, session, token };
        // The hook reads the first line, and starts its wait anew when the pid there changes.
        writeFileSync(file, `${patience} ${process.pid}\n${JSON.stringify(kept)}`, { mode: 0o600 });
      },
      forget: () => rmSync(file, { force: true }),
      leave: () => held?.leave(),
    },
  };
}

/**
 * Restores the responders that the last daemon kept, and withdraws its others. It returns a function that drops those
 * which have gone stale, and which has to be called once the daemon has caught up.
 */
export async function reviveRequests(ledger: Ledger, responders: Responders, folder: string): Promise<() => void> {
  for (const name of (unlessMissing(() => readdirSync(folder)) ?? []).filter((name) => name.endsWith(KEPT)))
    await attempt("take up a waiting request", () => revive(ledger, responders, folder, name));
  responders.withdrawLost();

  // A hook goes on waiting after its request was answered in the terminal. If the agent has shown another dialog since,
  // that may have happened, so the responder is withdrawn.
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
  // A waiting hook looks for its file every second, so its file must not go missing even for a moment.
  if (!held) rmSync(file, { force: true });
  if (text === null) return;

  const { session: id, token, ...source }: KeptRequest = JSON.parse(text.slice(text.indexOf("\n")));
  const session = ledger.get(id);
  const hookHasGone = "event" in source && Boolean(source.event.variables[HOLD_VARIABLE]) && !held;
  if (!session || session.state === "ended" || !callWithResponder(session, token) || hookHasGone) return;
  const signals = reread(agentNamed(session.agent), source, held);
  const responder = signals?.find((signal) => signal.kind === "asked" && signal.responder)?.responder;
  if (!responder) return;
  await responder.prepare?.(session.details.cwd);
  responders.restore(id, token, lasting(responder, folder, source, held));
  unclaimed.move();
}

function reread(agent: Agent | undefined, source: RequestSource, held?: HeldHook): AdapterSignal[] | undefined {
  return "event" in source
    ? agent?.readHook(source.event, { ...source.context, held }).signals
    : agent?.readTranscript?.(source.record, Date.now());
}
