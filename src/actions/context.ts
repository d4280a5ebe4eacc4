import type { Keyboard } from "../core/keyboard";
import type { SessionRecord } from "../core/state/record";
import type { Signal } from "../core/state/signal";
import type { Ledger } from "../store/ledger";
import { Failure } from "../system/errors";
import { locate } from "../terminals/chain";
import type { Machine } from "../terminals/terminal";
import type { Responders } from "../watch/responders";
import { howToAttach } from "./attach";
import { currentPlace, processAtTerminal } from "./focus";
import { viewerOf } from "./viewers";

/** What it takes to reach back to an agent. */
export interface ActionContext {
  ledger: Ledger;
  machine: Machine;
  responders: Responders;
  /** Takes in all that agents have written so far. */
  catchUp(): Promise<void>;
}

/** A session as it is this moment. It throws if the session has ended. */
export async function freshSession({ ledger, catchUp }: ActionContext, id: string): Promise<SessionRecord> {
  await catchUp();
  const session = ledger.get(id);
  if (!session || session.state === "ended") throw new Failure("ended", `${id} has ended.`);
  return session;
}

export interface Pane extends Keyboard {
  /** The terminal's name, for saying what it cannot do. */
  terminal: string;
  /** What would let it do more. */
  fix: string;
}

/** Only a terminal that holds the agent directly: keys for one further out could go to anything between. */
export async function paneOf(machine: Machine, session: SessionRecord): Promise<Pane> {
  const place = await currentPlace(session, machine);
  const found = place?.tty ? await locate(place, machine) : null;
  const known = found?.direct && !found.anonymous;
  if (session.details.job && !place) return { terminal: "A session that no terminal shows", fix: howToAttach(session) };
  const fix = (known && found.spot.keyboardFix) || "Start the agent inside tmux for that.";
  const keyboard = (known && found.spot.keyboard) || {};
  const viewer = session.details.job ? place?.lineage[0]?.pid : undefined;
  const stillShown = async (): Promise<boolean> => (await viewerOf(session, machine)) === viewer;
  return {
    terminal: known ? found.name : "Its terminal",
    fix,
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
 * Runs `act`, and gives the first verdict that the session's evidence leads `judge` to, or null after
 * `limitMs`, unless `act` gives one itself. That something was written proves nothing; only the agent's reaction does.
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
      const session = about === id && ledger.get(id);
      for (const signal of signals) {
        const verdict = session ? judge(signal, session) : null;
        if (verdict !== null) resolve(verdict);
      }
    }),
  );
  const known = await act();
  if (known !== null) return known;
  cleanup.adopt(setTimeout(resolve, limitMs, null), clearTimeout);
  return await promise;
}
