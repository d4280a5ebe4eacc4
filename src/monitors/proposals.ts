import { type ActionContext, paneOf } from "../actions/context";
import { lookAtClients } from "../actions/server-clients";
import { agentNamed } from "../agents";
import type { Proposals } from "../agents/agent";
import type { Keyboard } from "../core/keyboard";
import { screenLines } from "../core/screen";
import { openProposal } from "../core/state/proposals";
import type { SessionRecord } from "../core/state/record";
import { offerOf } from "../core/state/responders";
import { attempt } from "../system/log";

const SOONEST_MS = 200;
const LATEST_MS = 2_000;
/** A dialog that has not shown this long after its turn ended is not coming. */
const DRAW_MS = 5_000;
/** A terminal that was resized is blank for a moment. */
const REDRAW_MS = 150;

/**
 * No event tells that a proposal was dismissed, so the screen is polled: only while one is open, and less often the
 * longer it stays. Where there is no screen to read, it lasts until the next turn.
 */
export function followProposals(
  context: ActionContext,
  keyboardOf = (session: SessionRecord): Promise<Keyboard> => paneOf(context.machine, session),
): () => void {
  const { ledger, responders } = context;
  const followed = new Set<string>();
  const startedAt = Date.now();
  let stopped = false;

  /** The offer is made from the transcript, so a restart loses nothing. */
  function offer(session: SessionRecord, proposals: Proposals): void {
    const call = openProposal(session);
    const responder = call && !responders.get(offerOf(call)) && proposals.responderFor(call.id, session.details);
    if (!responder) return;
    const asked = { kind: "asked", call, responder, source: "daemon", at: Date.now() } as const;
    responders.adopt(session.id, [asked], (signals) => ledger.apply(session.id, signals));
  }

  async function follow({ id, turn }: SessionRecord, call: string, proposals: Proposals): Promise<void> {
    const current = (): SessionRecord | null => {
      const session = stopped ? null : ledger.get(id);
      return session?.endedAt === null && openProposal(session)?.id === call ? session : null;
    };
    const since = Date.now();
    const first = current();
    // Only the terminal that shows a conversation asks about its plan.
    if (first?.details.shared && (await lookAtClients(ledger, context.machine, first)).isHidden && current())
      return void ledger.apply(id, [{ kind: "call-finished", id: call, source: "process", at: Date.now() }]);
    let wasOn = (turn?.end?.at ?? since) < startedAt - DRAW_MS;
    let terminal: { basis: string; read: Keyboard["read"] } | undefined;
    for (let session = current(); session; session = current()) {
      // A shared server's session may be given its terminal only later.
      const basis = JSON.stringify([session.process, session.details.client, session.details.limits]);
      if (terminal?.basis !== basis) {
        terminal = { basis, read: (await keyboardOf(session)).read };
        const unchanged = current();
        if (unchanged) offer(unchanged, proposals);
      }
      const isOn = await lookFor(proposals, terminal.read);
      const origin = { source: "process", at: Date.now() } as const;
      wasOn ||= isOn === true;
      if (isOn === false && current()) {
        if (wasOn) return void ledger.apply(id, [{ kind: "answered", id: call, ...origin }]);
        // It was never asked, so the turn is simply done.
        if (origin.at > since + DRAW_MS) return void ledger.apply(id, [{ kind: "call-finished", id: call, ...origin }]);
      }
      await Bun.sleep(Math.min(Math.max(SOONEST_MS, (origin.at - since) / 100), LATEST_MS));
    }
  }

  function consider(session: SessionRecord): void {
    const call = stopped || session.endedAt !== null ? undefined : openProposal(session)?.id;
    const proposals = call && agentNamed(session.agent)?.proposals;
    const key = `${session.id} ${call}`;
    if (!call || !proposals || followed.has(key)) return;
    followed.add(key);
    void attempt("see whether a plan still waits", () => follow(session, call, proposals)).then(() =>
      followed.delete(key),
    );
  }

  ledger.onChange((_before, after) => consider(after));
  for (const session of ledger.live()) consider(session);
  return () => {
    stopped = true;
  };
}

/** Null where the screen cannot be read. */
async function lookFor({ isOn }: Proposals, read: Keyboard["read"]): Promise<boolean | null> {
  const look = async (): Promise<boolean | null> => {
    const screen = await read?.().catch(() => "");
    return screen?.trim() ? isOn(screenLines(screen)) : null;
  };
  const first = await look();
  if (first !== false) return first;
  await Bun.sleep(REDRAW_MS);
  return look();
}
