import { type ActionContext, paneOf } from "../actions/context";
import type { Keyboard } from "../core/keyboard";
import { screenLines } from "../core/screen";
import type { RequestIdentity, SessionRecord } from "../core/state/record";
import { offerOf } from "../core/state/responders";
import { shownRequest } from "../core/state/shown-request";
import type { Signal } from "../core/state/signal";
import { attempt } from "../system/log";

const SOONEST_MS = 250;
const LATEST_MS = 3_000;
/** For this long after a request, its dialog may yet push aside one that nobody has answered. */
const DRAW_MS = 1_000;

interface Candidate extends RequestIdentity {
  call: string;
  isOn(lines: string[]): boolean;
}

/**
 * Agents that ask several things at once show them in an order of their own, and may not tell of an answer.
 * So the screen is polled: only while a session has more than one open, and less often the longer nothing moves.
 */
export function followFrontDialogs(
  context: ActionContext,
  keyboardOf = (session: SessionRecord): Promise<Keyboard> => paneOf(context.machine, session),
): () => void {
  const { ledger } = context;
  const followed = new Set<string>();
  let stopped = false;
  const candidates = (id: string): Candidate[] => (stopped ? [] : candidatesOf(context, ledger.get(id)));

  async function follow(session: SessionRecord): Promise<void> {
    const { id } = session;
    const { read } = await keyboardOf(session);
    let last: { request: string; since: number; at: number } | undefined;
    const startedAt = Date.now();
    while (read && candidates(id).length > 1) {
      const at = Date.now();
      const lines = screenLines(await read().catch(() => ""));
      const open = candidates(id);
      const now = open.length > 0 ? ledger.get(id) : null;
      const shown = now && shownRequest(now)?.request.id;
      const showing = open.filter(({ isOn }) => isOn(lines));
      const front = showing.find((candidate) => candidate.id === shown) ?? showing[0];
      if (front && front.id !== last?.request) {
        const origin = { source: "process", at: Date.now() } as const;
        const signals: Signal[] = [{ kind: "in-front", request: front.id, ...origin }];
        const gone = open.find((candidate) => candidate.id === last?.request);
        if (gone && last && last.at > front.openedAt + DRAW_MS)
          signals.push({ kind: "answered", id: gone.call, ...origin });
        ledger.apply(id, signals);
        last = { request: front.id, since: at, at };
      } else if (front && last) last.at = at;
      const delay = Math.min(Math.max(SOONEST_MS, (at - (last?.since ?? startedAt)) / 20), LATEST_MS);
      // An answer from afar brings the next dialog forward, which should not wait for a slow poll.
      for (let waited = 0; waited < delay && candidates(id).length === open.length; waited += SOONEST_MS)
        await Bun.sleep(SOONEST_MS);
    }
  }

  function consider(session: SessionRecord): void {
    if (stopped || followed.has(session.id) || candidatesOf(context, session).length < 2) return;
    followed.add(session.id);
    void attempt("see which request a terminal shows", () => follow(session)).then(() => followed.delete(session.id));
  }

  ledger.onChange((_before, after) => consider(after));
  for (const session of ledger.live()) consider(session);
  return () => {
    stopped = true;
  };
}

function candidatesOf({ responders }: ActionContext, session: SessionRecord | null): Candidate[] {
  return (session?.calls ?? []).flatMap((call) => {
    const isOn = responders.get(offerOf(call))?.offer.isOn;
    return isOn && call.request ? { ...call.request, call: call.id, isOn } : [];
  });
}
