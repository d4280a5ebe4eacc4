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
import { type OpenedTab, openTab } from "../terminals/new-tab";
import { placeOf } from "../terminals/place";
import type { Machine } from "../terminals/terminal";
import type { InstalledAgents } from "./installed";
import { LaunchScript } from "./launch-script";

const START_MS = 40_000;
const POLL_MS = 200;
/** A screen has to stay the same for this long before Beckon trusts what it shows. */
const STEADY_MS = 1_500;

/** The `beckon` command that asked for the launch. The new session gets its terminal and its environment. */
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

interface PendingLaunch extends Launch {
  startedAt: number;
  /** The sessions that cannot be this launch's, because they were running before it or another launch claimed them. */
  ruledOut: Set<string>;
  /** The session that the launch became, once that is known. */
  session?: string;
  /** What the new tab last showed, and since when. */
  screen: { kind: ScreenKind; since: number };
}

/** An agent's screen is ready for a prompt, asks whether to trust the folder, or shows something else. */
type ScreenKind = "ready" | "trust" | "other";

type Outcome = Pick<Started, "session" | "note">;

/** Opens agents in new tabs, and finds the session that each becomes. */
export class Launcher {
  readonly #context: ActionContext;
  readonly #paths: Paths;
  readonly #installed: InstalledAgents;
  /** The key is the pid of the launch's shell. A launch that stops at a dialog stays here, to get its name later. */
  readonly #pending = new Map<number, PendingLaunch>();

  constructor(context: ActionContext, paths: Paths, installed: InstalledAgents) {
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

    const pending: PendingLaunch = {
      ...launch,
      startedAt: Date.now(),
      ruledOut: new Set(ledger.live().map(({ id }) => id)),
      screen: { kind: "other", since: 0 },
    };
    const places = caller ? [await placeOf(caller.pid, machine)] : await recentPlaces(ledger, machine);
    using script = new LaunchScript(this.#paths.held, {
      command,
      cwd,
      env: caller?.env ?? process.env,
      usesLoginShell: !caller,
      folders: (source && agent.folderVariables?.(source)) ?? [],
    });
    const tab = await script.start((line) =>
      openTab(line, { places, needsWindow: !caller, env: caller?.env }, machine),
    );
    const { session, note } = await this.#waitForSession(pending, script, tab);
    return { session, cwd, ...tab, note };
  }

  async #waitForSession(pending: PendingLaunch, script: LaunchScript, tab: OpenedTab): Promise<Outcome> {
    for (; Date.now() < pending.startedAt + START_MS; await Bun.sleep(POLL_MS)) {
      const { pid, status } = script.progress();
      if (pid === undefined) continue;
      await this.#lookForSession(pending, pid);
      const lines = await screenOf(pid, this.#context.machine);
      const hasExited = status !== undefined || !this.#context.machine.processes.exists(pid);
      if (hasExited) throw exitedAtOnce(pending.agent, status, lines);
      const outcome = this.#outcomeOnScreen(pending, lines, tab);
      if (outcome) return outcome;
    }
    return outcomeAfterTimeout(pending, tab);
  }

  async #lookForSession(pending: PendingLaunch, shellPid: number): Promise<void> {
    if (!pending.session) this.#pending.set(shellPid, pending);
    for (const { id } of this.#context.ledger.live()) await this.#claim(id);
  }

  /** Returns null while the launch has to be watched further. It throws if the agent has stopped at a trust dialog. */
  #outcomeOnScreen(pending: PendingLaunch, lines: string[], tab: OpenedTab): Outcome | null {
    const { agent, expected, prompted } = pending;
    const kind = screenKindOf(agent, lines);
    const session = pending.session ? this.#context.ledger.get(pending.session) : null;
    const cannotJudgeScreen = lines.length === 0 || !agent.typing;
    if (session && (kind === "ready" || session.turn || cannotJudgeScreen)) return { session: session.id, note: null };

    if (kind !== pending.screen.kind) pending.screen = { kind, since: Date.now() };
    const steadyMs = Date.now() - pending.screen.since;
    if (kind === "other" || steadyMs < STEADY_MS) return null;
    if (kind === "trust") throw stoppedAtTrustDialog(agent, tab);

    // The agent is ready for a prompt, but has reported no session.
    if (expected) this.#reopenIfShared(expected);
    if (prompted || steadyMs <= 2 * STEADY_MS) return null;
    return { session: expected ?? null, note: `${agent.label} is listed from its next prompt.` };
  }

  /** A shared server that still has the session loaded reports nothing when a terminal takes the session up. */
  #reopenIfShared(id: string): void {
    const { ledger } = this.#context;
    if (ledger.get(id)?.details.shared)
      ledger.apply(id, [{ kind: "opened", replaces: false, source: "user", at: Date.now() }]);
  }

  /** Gives the session to the pending launch that started it, if there is one. */
  async #claim(id: string): Promise<void> {
    const { ledger, machine } = this.#context;
    const session = ledger.get(id);
    for (const [pid, launch] of this.#pending) {
      if (!machine.processes.exists(pid)) this.#pending.delete(pid);
      else if (session && !launch.ruledOut.has(id) && (await this.#wasStartedBy(session, launch, pid))) {
        // Another claim may have been settled while the process table answered.
        if (launch.session || launch.ruledOut.has(id)) return;
        launch.session = id;
        this.#pending.delete(pid);
        for (const other of this.#pending.values()) other.ruledOut.add(id);
        if (launch.details) ledger.describe(id, launch.details, "user");
        return;
      }
    }
  }

  async #wasStartedBy(session: SessionRecord, { agent, cwd, expected }: Launch, shellPid: number): Promise<boolean> {
    if (session.state === "ended" || session.agent !== agent.name) return false;
    const process = processAtTerminal(session);
    // A shared server does not say which terminal a session is in.
    if (!process)
      return Boolean(session.details.shared) && (expected ? session.id === expected : session.details.cwd === cwd);
    return (await this.#context.machine.processes.lineage(process.pid)).some(({ pid }) => pid === shellPid);
  }
}

function screenKindOf(agent: Agent, lines: string[]): ScreenKind {
  const isReady = agent.isReady?.(lines) ?? typeof agent.typing?.draftOn(lines) === "string";
  if (isReady) return "ready";
  return agent.asksForTrust?.(lines) ? "trust" : "other";
}

function exitedAtOnce({ label }: Agent, status: number | undefined, lines: string[]): Failure {
  const lastLines = oneLine(lines.filter(Boolean).slice(-4).join(" "), 400);
  const withStatus = status ? ` with status ${status}` : "";
  return new Failure("not_started", `${label} exited at once${withStatus}. ${lastLines}`.trim());
}

function stoppedAtTrustDialog({ label }: Agent, tab: OpenedTab): Failure {
  const message = `${label} has started, and asks what to trust before it goes on. ${whereToLook(tab)}`;
  return new Failure("trust_dialog", message);
}

function outcomeAfterTimeout({ agent, session }: PendingLaunch, tab: OpenedTab): Outcome {
  if (session) return { session, note: `It may be at a dialog. ${whereToLook(tab)}` };
  throw new Failure(
    "unconfirmed",
    `${agent.label} runs, but has reported no session. It may be at a dialog, or need \`beckon setup\`. ${whereToLook(tab)}`,
  );
}

function whereToLook({ attach, terminal }: OpenedTab): string {
  return attach ? `Attach with: ${attach}` : `Look at its tab in ${terminal}.`;
}

/** Returns no lines where the terminal cannot show its screen. */
async function screenOf(pid: number, machine: Machine): Promise<string[]> {
  const found = await locate(await placeOf(pid, machine), machine);
  const screen = found?.direct ? await found.spot.keyboard?.read?.().catch(() => "") : "";
  return screen ? screenLines(screen, { typedOnly: true }) : [];
}
