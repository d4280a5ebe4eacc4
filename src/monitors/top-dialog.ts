import { type ActionContext, paneOf } from "../actions/context";
import type { Keyboard } from "../core/keyboard";
import { screenLines } from "../core/screen";
import type { RequestIdentity, SessionRecord } from "../core/state/record";
import { responderTokenOf } from "../core/state/responders";
import { shownRequest } from "../core/state/shown-request";
import type { Signal } from "../core/state/signal";
import { attempt } from "../system/log";

const SOONEST_MS = 250;
const LATEST_MS = 3_000;
/** For this long after a request, its dialog may yet push aside one that nobody has answered. */
const DRAW_MS = 1_000;

/** An open request whose dialog Beckon can recognise on a screen. */
interface Candidate extends RequestIdentity {
  call: string;
  isOn(lines: string[]): boolean;
}

/** The request whose dialog was on top when the screen was last read. */
interface TopDialog {
  request: string;
  firstSeenAt: number;
  lastSeenAt: number;
}

/**
 * Finds out which dialog is on top. Agents that ask several things at once show them in an order of their own, and may
 * not report an answer. So the screen is polled, but only while a session has several requests open, and less often
 * the longer nothing moves.
 */
export function followTopDialogs(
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
    let last: TopDialog | undefined;
    const startedAt = Date.now();
    while (read && candidates(id).length > 1) {
      const at = Date.now();
      const lines = screenLines(await read().catch(() => ""));
      const open = candidates(id);
      const top = topDialogOn(lines, id, open);
      if (top && top.id === last?.request) {
        last.lastSeenAt = at;
      } else if (top) {
        ledger.apply(id, signalsForNewTop(top, last, open));
        last = { request: top.id, firstSeenAt: at, lastSeenAt: at };
      }
      const unchangedMs = at - (last?.firstSeenAt ?? startedAt);
      await pause(id, Math.min(Math.max(SOONEST_MS, unchangedMs / 20), LATEST_MS), open.length);
    }
  }

  /** If the screen fits several requests, the one that Beckon already shows stays on top. */
  function topDialogOn(lines: string[], id: string, open: Candidate[]): Candidate | undefined {
    const session = open.length > 0 ? ledger.get(id) : null;
    const shown = session && shownRequest(session)?.request.id;
    const onScreen = open.filter(({ isOn }) => isOn(lines));
    return onScreen.find((candidate) => candidate.id === shown) ?? onScreen[0];
  }

  /** The pause ends early if a request opens or closes, since an answer through Beckon brings the next dialog up. */
  async function pause(id: string, limitMs: number, openCount: number): Promise<void> {
    for (let waited = 0; waited < limitMs && candidates(id).length === openCount; waited += SOONEST_MS)
      await Bun.sleep(SOONEST_MS);
  }

  function consider(session: SessionRecord): void {
    if (followed.has(session.id) || candidatesOf(context, session).length < 2) return;
    followed.add(session.id);
    void attempt("see which request a terminal shows", () => follow(session)).then(() => followed.delete(session.id));
  }

  const stopListening = ledger.onChange((_before, after) => consider(after));
  for (const session of ledger.live()) consider(session);
  return () => {
    stopListening();
    stopped = true;
  };
}

/** The previous top dialog counts as answered, unless the new one may only have pushed it aside as it was drawn. */
function signalsForNewTop(top: Candidate, previous: TopDialog | undefined, open: Candidate[]): Signal[] {
  const origin = { source: "process", at: Date.now() } as const;
  const signals: Signal[] = [{ kind: "in-front", request: top.id, ...origin }];
  const replaced = open.find((candidate) => candidate.id === previous?.request);
  if (replaced && previous && previous.lastSeenAt > top.openedAt + DRAW_MS)
    signals.push({ kind: "answered", id: replaced.call, ...origin });
  return signals;
}

function candidatesOf({ responders }: ActionContext, session: SessionRecord | null): Candidate[] {
  return (session?.calls ?? []).flatMap((call) => {
    const isOn = responders.get(responderTokenOf(call))?.responder.isOn;
    return isOn && call.request ? { ...call.request, call: call.id, isOn } : [];
  });
}
