import { markSeen } from "../actions/seen";
import { whyOutOfSight } from "../actions/server-clients";
import type { Ledger } from "../store/ledger";
import { coalesced } from "../system/coalesce";
import { attempt } from "../system/log";
import type { Machine } from "../terminals/terminal";

const SOONEST_MS = 2_000;
const LATEST_MS = 20_000;
/** The pause between looks is this share of the time that the newest session has been done. */
const PAUSE_SHARE = 0.3;

export interface FocusMonitor {
  /** Looks now, because the user has come back or has turned to another app. */
  look(): Promise<void>;
  stop(): void;
}

/**
 * Marks a finished session as seen when the user goes to its pane on their own. No terminal announces
 * that, so this polls: only while a session is done, and less often the longer it has been.
 */
export function markSeenOnFocus(ledger: Ledger, machine: Machine): FocusMonitor {
  let timer: Timer | undefined;
  let stopped = false;

  async function markWatched(): Promise<void> {
    const cached = withCachedAnswers(machine);
    for (const session of ledger.live().filter(({ state }) => state === "done")) {
      if (stopped) return;
      const isInFront = (await whyOutOfSight(ledger, cached, session)) === null;
      if (isInFront && !stopped) markSeen(ledger, session);
    }
  }

  const look = coalesced(() => attempt("check which pane is in front", markWatched).then(schedule));

  function schedule(): void {
    clearTimeout(timer);
    const ages = ledger.live().flatMap(({ state, since }) => (state === "done" ? Date.now() - since : []));
    if (stopped || ages.length === 0) return;
    const pauseMs = Math.min(...ages) * PAUSE_SHARE;
    timer = setTimeout(look, Math.min(Math.max(SOONEST_MS, pauseMs), LATEST_MS));
  }

  ledger.onChange((before, after) => {
    if (after.state === "done" && before?.state !== "done") schedule();
  });
  schedule();
  return {
    look,
    stop(): void {
      stopped = true;
      clearTimeout(timer);
    },
  };
}

/** Checking several sessions in one terminal runs the same commands, so each look runs each command only once. */
function withCachedAnswers(machine: Machine): Machine {
  const { all, children, commandLine } = machine.processes;
  const processes = {
    ...machine.processes,
    all: memoize(all),
    children: memoize(children),
    commandLine: memoize(commandLine),
  };
  return { ...machine, run: memoize(machine.run), processes };
}

function memoize<Args extends unknown[], Answer>(ask: (...args: Args) => Answer): (...args: Args) => Answer {
  const answers = new Map<string, Answer>();
  return (...args) => {
    const key = JSON.stringify(args);
    const answer = answers.get(key) ?? ask(...args);
    answers.set(key, answer);
    return answer;
  };
}
