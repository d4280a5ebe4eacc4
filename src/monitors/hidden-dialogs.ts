import { statSync } from "node:fs";
import type { ActionContext } from "../actions/context";
import { currentPlace, isWatched } from "../actions/focus";
import type { SessionRecord } from "../core/state/record";
import { callWithResponder } from "../core/state/responders";
import { attempt } from "../system/log";
import type { OpenResponder } from "../watch/responders";

/** An agent that does show a dialog has reported it within this time. */
const REVIEW_MS = 400;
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
    if (Date.now() - call.request.openedAt < REVIEW_MS) return;
    const keptBeforeRestart = call.offer?.kept && call.request.openedAt < startedAt;
    const away = isUserOnPhone() || (keptBeforeRestart && Date.now() - startedAt < RETURN_MS);
    const isUserHere = !away || (await isUserAtTerminal(session, call.request.openedAt));
    if (stopped) return;
    if (isUserHere) responders.change(id, token, "withdrawn");
    else if (!call.offer?.kept) responders.change(id, token, "kept");
  }

  /** Whether the user has typed in the session's terminal since the request opened, or has its pane in front. */
  async function isUserAtTerminal(session: SessionRecord, openedAt: number): Promise<boolean> {
    const tty = (await currentPlace(session, machine, { thorough: false }))?.tty;
    const typedAt = tty ? (statSync(tty, { throwIfNoEntry: false })?.atimeMs ?? 0) : 0;
    return typedAt > openedAt || isWatched(machine, session);
  }

  function schedule(): void {
    const mayHideDialog = (): OpenResponder[] =>
      responders.all().filter(({ responder, taken }) => responder.mayHideDialog && !taken);
    if (timer || stopped || mayHideDialog().length === 0) return;
    timer = setTimeout(async () => {
      for (const open of mayHideDialog()) await attempt("review a held request", () => review(open));
      timer = undefined;
      schedule();
    }, REVIEW_MS);
  }

  ledger.onChange(schedule);
  schedule();
  return () => {
    stopped = true;
    clearTimeout(timer);
  };
}
