import type { SessionRecord } from "../core/state/record";
import { shownRequest } from "../core/state/shown-request";
import type { ProcessId } from "../core/state/signal";
import type { Ledger } from "../store/ledger";
import { isSettled, type ProcessTable } from "../system/processes";
import { wasTypedAt } from "./terminal-use";

const START_SLACK_MS = 1_000;
const SHORTEST_MARKER = 3;
const LONGEST_PAUSE_MS = 60_000;

interface AskedCommand {
  session: string;
  process: ProcessId;
  call: string;
  askedAt: number;
  /** A part of the command that its process is sure to show. */
  marker: string;
}

/**
 * No hook tells that the user has approved a command in the terminal. Where the agent's own status does not tell
 * either, this class looks for the command's process.
 */
export class ApprovedCommands {
  readonly #ledger: Ledger;
  readonly #processes: ProcessTable;
  #lastLook = 0;
  /** The children that are known to run something else, such as the request's own hook. */
  readonly #ruledOut = new Set<string>();

  constructor(ledger: Ledger, processes: ProcessTable) {
    this.#ledger = ledger;
    this.#processes = processes;
  }

  async check(now: number): Promise<void> {
    const asked = this.#ledger.live().flatMap((session) => askedCommand(session) ?? []);
    if (asked.length === 0) this.#ruledOut.clear();
    if (asked.length === 0 || !(await this.#isDue(asked, now))) return;
    this.#lastLook = now;
    const running = await Promise.all(asked.map((command) => this.#runs(command)));
    for (const { session, call } of asked.filter((_, index) => running[index]))
      this.#ledger.apply(session, [{ kind: "call-started", id: call, source: "process", at: now }]);
  }

  /**
   * Where the process table is costly, a look is due after a key in the terminal, or once the wait's age has doubled.
   */
  async #isDue(asked: AskedCommand[], now: number): Promise<boolean> {
    if (!this.#processes.costly) return true;
    const ageAtLastLook = this.#lastLook - Math.max(...asked.map(({ askedAt }) => askedAt));
    if (Math.abs(now - this.#lastLook) >= Math.min(ageAtLastLook, LONGEST_PAUSE_MS)) return true;
    for (const { process } of asked) if (await wasTypedAt(this.#processes, process, now)) return true;
    return false;
  }

  async #runs({ process, call, askedAt, marker }: AskedCommand): Promise<boolean> {
    for (const child of await this.#processes.children(process.pid)) {
      const key = `${call} ${child.pid} ${child.start}`;
      if (child.startedAt <= askedAt - START_SLACK_MS || this.#ruledOut.has(key)) continue;
      if ((await this.#processes.commandLine(child.pid)).includes(marker)) return true;
      if (isSettled(child)) this.#ruledOut.add(key);
    }
    return false;
  }
}

function askedCommand(session: SessionRecord): AskedCommand | null {
  if (session.calls.length === 0) return null;
  // With a second request behind the first, the agent goes on saying that it waits.
  const statusTells = session.reported && session.calls.filter(({ request }) => request).length < 2;
  const shown = statusTells ? null : shownRequest(session);
  if (!shown?.call?.shell || !session.process) return null;
  // The agent wraps the command in quotes of its own, so only a part without any is sure to appear.
  const [longestPart] = shown.call.summary.split(/[^\w ./=:-]+/).sort((a, b) => b.length - a.length);
  const marker = longestPart?.trim();
  if (!marker || marker.length < SHORTEST_MARKER) return null;
  return { session: session.id, process: session.process, call: shown.call.id, askedAt: shown.openedAt, marker };
}
