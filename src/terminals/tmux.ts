import { shellWord } from "../core/text";
import type { ProcessInfo } from "../system/processes";
import type { RunResult } from "../system/run";
import { causeOf } from "../system/run-output";
import { outputOf } from "./keyboard";
import { ProcessCache, serverProgram } from "./program";
import { type Landing, type Machine, type Place, type Terminal, ttyOwnedBy, unreachable } from "./terminal";
import { tmuxKeyboard } from "./tmux-keyboard";

type Tmux = (...args: string[]) => Promise<RunResult>;

interface Pane {
  id: string;
  window: string;
  session: string;
}

interface Client {
  name: string;
  pid: number;
  activity: number;
  session: string;
  controlMode: boolean;
}

// One run of tmux makes both lists, since what is in front is polled for as long as a session is done.
const LIST_PANES = ["list-panes", "-a", "-F", "#{pane_tty} #{pane_id} #{window_id} #{session_id}"];
const LIST_SHOWN = ["list-clients", "-F", "shown #{pane_id} #{client_control_mode} #{client_pid}"];

export const TMUX_PROGRAM = /(^|\/)tmux(:|$)/;

const RESTART = "If tmux was upgraded after its server started, restart the server.";

/** This holds the program of each server that turned away the tmux on the PATH. */
const ownPrograms = new ProcessCache<string>();

export const tmux: Terminal = {
  name: "tmux",
  async locate(place, machine) {
    const server = ttyOwnedBy(place, TMUX_PROGRAM);
    if (!server) return null;
    const socket = await socketOf(server, place, machine);
    if (!socket) return unreachable("tmux did not say where its socket is.");
    const { program, listing } = await connect(server, socket, machine);
    if (listing.outcome !== "ok") return unreachable(`tmux could not be reached: ${causeOf(listing)}. ${RESTART}`);
    const command = commandOf(program, socket);
    const tmux: Tmux = (...args) => machine.run([...command, ...args]);
    // The tty decides, not TMUX_PANE, which programs started from a pane inherit. A window can be in several sessions.
    const panes = panesOn(place.tty, listing);
    const [pane] = panes;
    if (!pane) return unreachable("tmux no longer lists the session's pane.");
    return {
      keyboard: tmuxKeyboard(pane.id, (args, input) => outputOf("tmux", machine.run([...command, ...args], { input }))),
      open: (line) => outputOf("tmux", tmux("new-window", "-d", "-t", `${pane.session}:`, "--", ...line)),
      client: async () => (await bestClient(tmux, panes))?.pid ?? null,
      focus: () => focus(tmux, [program, "-S", socket], pane, panes),
      inFront: async () => clientsShowing(pane, listing),
    };
  },
};

/** Without -u, a tmux that starts with no locale mangles its own output. */
function commandOf(program: string, socket: string): string[] {
  return [program, "-u", "-S", socket];
}

/** Lists the panes with the tmux on the PATH. A server turns away another version, so its own program is tried next. */
async function connect(
  server: ProcessInfo,
  socket: string,
  machine: Machine,
): Promise<{ program: string; listing: RunResult }> {
  const list = (program: string): Promise<RunResult> =>
    machine.run([...commandOf(program, socket), ...LIST_PANES, ";", ...LIST_SHOWN]);
  const program = ownPrograms.get(server) ?? "tmux";
  const listing = await list(program);
  if (listing.outcome === "ok" || listing.outcome === "timeout") return { program, listing };
  const own = await serverProgram(server, program, machine);
  if (own === program) return { program, listing };
  ownPrograms.set(server, own);
  return { program: own, listing: await list(own) };
}

/**
 * Finds the server's socket in TMUX. A nested client has had TMUX unset, but its pane's shell still began with it. If
 * the client is itself the pane's command, only the server's open sockets tell.
 */
async function socketOf(
  server: ProcessInfo,
  { lineage, env }: Place,
  { processes }: Machine,
): Promise<string | undefined> {
  const shell = lineage.find(({ parent }) => parent === server.pid);
  const variable = (shell && (await processes.environment(shell.pid, ["TMUX"])).TMUX) ?? env.TMUX;
  return /^(\/.*),\d+,-?\d+$/s.exec(variable ?? "")?.[1] ?? (await processes.sockets(server.pid))[0];
}

function rows({ stdout }: RunResult, beginning = ""): string[][] {
  return stdout
    .split("\n")
    .filter((line) => line !== "" && line.startsWith(beginning))
    .map((line) => line.split(" "));
}

function panesOn(tty: string | null, listing: RunResult): Pane[] {
  return rows(listing, `${tty} `).map(([_tty, id = "", window = "", session = ""]) => ({ id, window, session }));
}

/** The tab of a client in control mode never shows the pane, so only clients whose mode is 0 count. */
function clientsShowing(pane: Pane, listing: RunResult): number[] {
  return rows(listing, `shown ${pane.id} 0 `).map(([_shown, _pane, _controlMode, pid]) => Number(pid));
}

async function clients(tmux: Tmux): Promise<Client[]> {
  const format = "#{client_name} #{client_pid} #{client_activity} #{session_id} #{client_control_mode}";
  return rows(await tmux("list-clients", "-F", format)).map(([name = "", pid, activity, session = "", control]) => ({
    name,
    pid: Number(pid),
    activity: Number(activity),
    session,
    controlMode: control === "1",
  }));
}

/**
 * Picks the client to switch to the pane: an ordinary one before one in control mode, then one that is already in the
 * pane's session, then the one used last. `linked` lists the same pane once for each session that has its window.
 */
async function bestClient(tmux: Tmux, linked: Pane[]): Promise<Client | undefined> {
  const isThere = (client: Client): boolean => linked.some(({ session }) => session === client.session);
  const rank = (client: Client): number => (isThere(client) ? 1 : 0) + (client.controlMode ? 0 : 2);
  return (await clients(tmux)).sort((a, b) => rank(b) - rank(a) || b.activity - a.activity)[0];
}

/** `command` is how the user would run this server's tmux. */
async function focus(tmux: Tmux, command: string[], pane: Pane, linked: Pane[]): Promise<Landing> {
  const client = await bestClient(tmux, linked);
  const { session, window, id } = linked.find(({ session }) => session === client?.session) ?? pane;
  const target = `${session}:${window}.${id}`;

  const result = client
    ? await tmux("switch-client", "-c", client.name, "-t", target)
    : await tmux("select-window", "-t", target, ";", "select-pane", "-t", target);
  if (result.outcome !== "ok")
    return { precision: "none", hint: `tmux could not select the pane: ${causeOf(result)}.` };
  if (client) return { precision: "pane", client: client.pid, controlMode: client.controlMode };
  const attach = [...command, "attach", "-t", id].map(shellWord).join(" ");
  return { precision: "none", hint: `The pane is selected, but tmux is detached. Attach with: ${attach}` };
}
