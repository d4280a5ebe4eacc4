import type { ActionContext } from "../actions/context";
import { processAtTerminal, recentPlaces } from "../actions/focus";
import type { Agent } from "../agents/agent";
import type { Started } from "../core/model/fleet";
import { screenLines } from "../core/screen";
import type { SessionRecord } from "../core/state/record";
import type { Details } from "../core/state/signal";
import { oneLine } from "../core/text";
import { Failure } from "../system/errors";
import { attempt } from "../system/log";
import type { Environment, Paths } from "../system/paths";
import { locate } from "../terminals/chain";
import { openTab } from "../terminals/new-tab";
import { placeOf } from "../terminals/place";
import type { Machine } from "../terminals/terminal";
import type { Installed } from "./installed";
import { LaunchScript } from "./launch-script";

const START_MS = 40_000;
const POLL_MS = 200;
/** How long a screen has to stay as it is before it counts. */
const STEADY_MS = 1_500;

/** The command that asks, which has a terminal and an environment to pass on. */
export interface Caller {
  pid: number;
  env: Environment;
}

export interface Launch {
  agent: Agent;
  args: string[];
  cwd: string;
  caller?: Caller;
  /** The session that is being reopened. */
  expected?: string;
  /** What is known of the session that is reopened or forked, whose folders the agent has to use. */
  source?: Details;
  /** A prompt is among the arguments, so a session is sure to follow. */
  prompted?: boolean;
  details?: Details;
}

interface Pending extends Launch {
  at: number;
  /** The sessions that it cannot be. */
  before: Set<string>;
  session?: string;
}

/** Opens agents in new tabs, and finds the session that each becomes. */
export class Launcher {
  readonly #context: ActionContext;
  readonly #paths: Paths;
  readonly #installed: Installed;
  /** By the pid of the shell that runs it. One that waits at a dialog stays here, to get its name later. */
  readonly #pending = new Map<number, Pending>();

  constructor(context: ActionContext, paths: Paths, installed: Installed) {
    this.#installed = installed;
    this.#context = context;
    this.#paths = paths;
    context.ledger.onChange((_before, { id }) => {
      if (this.#pending.size > 0) queueMicrotask(() => attempt("find a started session", () => this.#claim(id)));
    });
  }

  async launch(launch: Launch): Promise<Started> {
    const { ledger, machine } = this.#context;
    const { agent, args, cwd, caller, source } = launch;
    const command = [await this.#installed.programOf(agent, caller?.env), ...args];

    const pending: Pending = { ...launch, at: Date.now(), before: new Set(ledger.live().map(({ id }) => id)) };
    const places = caller ? [await placeOf(caller.pid, machine)] : await recentPlaces(ledger, machine);
    using script = new LaunchScript(this.#paths.held, {
      command,
      cwd,
      env: caller?.env ?? process.env,
      yielding: !caller,
      folders: (source && agent.folderVariables?.(source)) ?? [],
    });
    const tab = await script.start((line) => openTab(line, { places, atDesk: !caller, env: caller?.env }, machine));
    const started = (session: string | null, note: string | null): Started => ({ session, cwd, ...tab, note });
    const where = tab.attach ? `Attach with: ${tab.attach}` : `Look at its tab in ${tab.terminal}.`;

    let seen = { kind: "", since: 0 };
    for (; Date.now() < pending.at + START_MS; await Bun.sleep(POLL_MS)) {
      const { pid, status } = script.progress();
      if (pid === undefined) continue;
      if (!pending.session) this.#pending.set(pid, pending);
      for (const { id } of ledger.live()) await this.#claim(id);
      const lines = await screenOf(pid, machine);
      if (status !== undefined || !machine.processes.exists(pid)) {
        const words = oneLine(lines.filter(Boolean).slice(-4).join(" "), 400);
        throw new Failure(
          "not_started",
          `${agent.label} exited at once${status ? ` with status ${status}` : ""}. ${words}`.trim(),
        );
      }
      const isReady = agent.isReady?.(lines) ?? typeof agent.typing?.draftOn(lines) === "string";
      const kind = isReady ? "ready" : agent.asksForTrust?.(lines) ? "trust" : "";
      const session = pending.session && ledger.get(pending.session);
      if (session && (kind === "ready" || session.turn || lines.length === 0 || !agent.typing))
        return started(session.id, null);
      if (kind !== seen.kind) seen = { kind, since: Date.now() };
      if (Date.now() - seen.since < STEADY_MS) continue;
      if (kind === "trust")
        throw new Failure(
          "trust_dialog",
          `${agent.label} has started, and asks what to trust before it goes on. ${where}`,
        );
      const reopened = kind === "ready" && !session ? ledger.get(launch.expected ?? "") : null;
      // A shared server that still has the session loaded says nothing when a terminal takes it up.
      if (reopened?.details.shared)
        ledger.apply(reopened.id, [{ kind: "opened", replaces: false, source: "user", at: Date.now() }]);
      if (kind === "ready" && !launch.prompted && Date.now() - seen.since > 2 * STEADY_MS)
        return started(launch.expected ?? null, `${agent.label} is listed from its next prompt.`);
    }
    if (pending.session) return started(pending.session, `It may be at a dialog. ${where}`);
    throw new Failure(
      "unconfirmed",
      `${agent.label} runs, but has reported no session. It may be at a dialog, or need \`beckon setup\`. ${where}`,
    );
  }

  async #claim(id: string): Promise<void> {
    const { ledger, machine } = this.#context;
    const session = ledger.get(id);
    for (const [pid, launch] of this.#pending) {
      if (!machine.processes.exists(pid)) this.#pending.delete(pid);
      else if (session && !launch.before.has(id) && (await this.#became(session, launch, pid))) {
        // Another claim may have been settled while the process table answered.
        if (launch.session || launch.before.has(id)) return;
        launch.session = id;
        this.#pending.delete(pid);
        for (const other of this.#pending.values()) other.before.add(id);
        if (launch.details) ledger.describe(id, launch.details, "user");
        return;
      }
    }
  }

  async #became(session: SessionRecord, { agent, cwd, expected }: Launch, shell: number): Promise<boolean> {
    if (session.state === "ended" || session.agent !== agent.name) return false;
    const process = processAtTerminal(session);
    // A shared server does not say which terminal a session is in.
    if (!process)
      return Boolean(session.details.shared) && (expected ? session.id === expected : session.details.cwd === cwd);
    return (await this.#context.machine.processes.lineage(process.pid)).some(({ pid }) => pid === shell);
  }
}

async function screenOf(pid: number, machine: Machine): Promise<string[]> {
  const found = await locate(await placeOf(pid, machine), machine);
  const screen = found?.direct ? await found.spot.keyboard?.read?.().catch(() => "") : "";
  return screen ? screenLines(screen, { typedOnly: true }) : [];
}
