import { statSync } from "node:fs";
import type { ActionContext } from "../actions/context";
import { currentPlace, isWatched } from "../actions/focus";
import { callWithResponder } from "../core/state/responders";
import { attempt } from "../system/log";
import type { OpenResponder } from "../watch/responders";

/** Long enough for an agent to report a dialog that it does show. */
const LOOK_MS = 400;
/** After a restart, the app and the page need this long to say again that the user is away. */
const RETURN_MS = 6_000;

/**
 * A background subagent's dialog stays hidden while its hook is held. So the hook is held only while
 * the user is away with a phone to answer on, and is let go at the first sign of someone at the desk.
 */
export function guardHiddenDialogs(context: ActionContext, isUserOnPhone: () => boolean): () => void {
  const { ledger, machine, responders } = context;
  let timer: Timer | undefined;
  let stopped = false;
  const startedAt = Date.now();

  async function review({ token, session: id }: OpenResponder): Promise<void> {
    const session = ledger.get(id);
    const call = session && callWithResponder(session, token);
    if (!session || !call?.request || session.dialog?.request.id === call.request.id) return;
    if (Date.now() - call.request.openedAt < LOOK_MS) return;
    const away =
      isUserOnPhone() || (call.offer?.kept && call.request.openedAt < startedAt && Date.now() - startedAt < RETURN_MS);
    const tty = away ? (await currentPlace(session, machine, { thorough: false }))?.tty : null;
    const typedAt = tty ? (statSync(tty, { throwIfNoEntry: false })?.atimeMs ?? 0) : 0;
    const atDesk = !away || typedAt > call.request.openedAt || (await isWatched(machine, session));
    if (!stopped && (atDesk || !call.offer?.kept)) responders.change(id, token, atDesk ? "withdrawn" : "kept");
  }

  function schedule(): void {
    const risky = (): OpenResponder[] => responders.all().filter(({ offer, taken }) => offer.mayHideDialog && !taken);
    if (timer || stopped || risky().length === 0) return;
    timer = setTimeout(async () => {
      for (const open of risky()) await attempt("review a held request", () => review(open));
      timer = undefined;
      schedule();
    }, LOOK_MS);
  }

  ledger.onChange(schedule);
  schedule();
  return () => {
    stopped = true;
    clearTimeout(timer);
  };
}
