import type { Keyboard } from "../core/keyboard";
import type { SessionRecord } from "../core/state/record";
import type { Signal } from "../core/state/signal";
import type { Hosts } from "../hosts";
import type { Ledger } from "../store/ledger";
import { Failure } from "../system/errors";
import { locate } from "../terminals/chain";
import { nameByProcess } from "../terminals/name";
import type { Machine } from "../terminals/terminal";
import type { Responders } from "../watch/responders";
import { howToAttach, viewerOf } from "./background";
import { currentPlace, processAtTerminal } from "./focus";

const USE_TMUX = "Start the agent inside tmux for that.";

/** What every action needs to reach back to an agent. */
export interface ActionContext {
  ledger: Ledger;
  machine: Machine;
  hosts: Hosts;
  responders: Responders;
  /** Takes in all that agents have written so far. */
  catchUp(): Promise<void>;
}

/** Catches up, and returns the session as it is now. It throws if the session has ended. */
export async function freshSession({ ledger, catchUp }: ActionContext, id: string): Promise<SessionRecord> {
  await catchUp();
  const session = ledger.get(id);
  if (!session || session.state === "ended") throw new Failure("ended", `${id} has ended.`);
  return session;
}

export interface Pane extends Keyboard {
  /** The terminal's name, for a message that says what it cannot do. */
  terminal: string;
  /** The terminal's name for a list of sessions, or null if it is not known. */
  name: string | null;
  /** A sentence on what the user can do about a missing ability. */
  fix: string;
}

/** Only a terminal that holds the agent directly gets a keyboard. Keys for one further out could go to a program in between. */
export async function paneOf(machine: Machine, session: SessionRecord): Promise<Pane> {
  const place = await currentPlace(session, machine);
  const found = place?.tty ? await locate(place, machine) : null;
  const name = found && !found.anonymous ? found.name : place && nameByProcess(place);
  if (session.details.job && !place)
    return { terminal: "A session that no terminal shows", name, fix: howToAttach(session) };
  if (!found?.direct || found.anonymous) return { terminal: "Its terminal", name, fix: USE_TMUX };
  const { keyboard = {}, keyboardFix = USE_TMUX } = found.spot;
  const viewer = session.details.job ? place?.lineage[0]?.pid : undefined;
  const stillShown = async (): Promise<boolean> => (await viewerOf(session, machine)) === viewer;
  return {
    terminal: found.name,
    name,
    fix: keyboardFix,
    ...(viewer ? whileShown(keyboard, stillShown) : keyboard),
  };
}

/** A viewer can turn to another conversation at any moment, so it is checked again just before each use. */
function whileShown(keyboard: Keyboard, stillShown: () => Promise<boolean>): Keyboard {
  const guarded = Object.entries(keyboard).map(([name, use]) => [
    name,
    async (...args: unknown[]) => {
      if (!(await stillShown()))
        throw new Failure("unable", "Its terminal now shows another conversation, so nothing was typed.");
      return use(...args);
    },
  ]);
  return Object.fromEntries(guarded);
}

/** After Ctrl-Z the screen may still show the agent, but a shell reads the keys. */
export async function requireForeground({ run }: Machine, session: SessionRecord): Promise<void> {
  const { stdout } = await run(["ps", "-o", "stat=", "-p", String(processAtTerminal(session)?.pid)]);
  if (!/^\s*[^TZ\s]\S*\+/.test(stdout)) {
    throw new Failure("background", "The agent is suspended or in the background, so nothing was typed.");
  }
}

/**
 * Runs `act`, and waits for the agent to react, since a write that succeeded proves nothing. `judge` sees each signal
 * about the session. The result is the verdict of `act` or else the first of `judge`, and null if `limitMs` passes first.
 */
export async function withEvidence<Verdict>(
  ledger: Ledger,
  { id, limitMs }: { id: string; limitMs: number },
  act: () => Promise<Verdict | null>,
  judge: (signal: Signal, session: SessionRecord) => Verdict | null,
): Promise<Verdict | null> {
  using cleanup = new DisposableStack();
  const { promise, resolve } = Promise.withResolvers<Verdict | null>();
  cleanup.defer(
    ledger.onEvidence((about, signals) => {
      const session = about === id ? ledger.get(id) : null;
      if (!session) return;
      for (const signal of signals) {
        const verdict = judge(signal, session);
        if (verdict !== null) resolve(verdict);
      }
    }),
  );
  const known = await act();
  if (known !== null) return known;
  cleanup.adopt(setTimeout(resolve, limitMs, null), clearTimeout);
  return await promise;
}
