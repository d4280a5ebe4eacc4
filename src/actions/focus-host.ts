// This machine's half of a focus on a host's session. select-for-host.ts is the host's half.

import type { Focused } from "../core/model/replies";
import { sessionRoute } from "../core/model/routes";
import { oneLine } from "../core/text";
import type { MirroredSession } from "../hosts";
import { overSshInTerminal } from "../hosts/ssh";
import { attachIn } from "../hosts/tmux-attach";
import { isFailure } from "../system/errors";
import { tcpPortsOf } from "../system/tcp-ports";
import { focusPlace } from "../terminals/chain";
import { openTab } from "../terminals/new-tab";
import { placeOf } from "../terminals/place";
import type { Machine, Place } from "../terminals/terminal";
import type { ActionContext } from "./context";
import { arrived } from "./seen";

const OPEN_MS = 12_000;
const POLL_MS = 150;

type Deps = Pick<ActionContext, "hosts" | "machine">;

/** What a host has done about a session. */
interface Selection {
  inTmux: boolean;
  /** A tmux client, of whatever machine, shows its pane. */
  attached: boolean;
  attach: string | null;
  /** The client's port of each ssh connection that shows it. Version 0.1.0 cannot say. */
  ports: unknown[] | null;
  hint: string;
}

/** A terminal here, and whether it is known to show the session. */
interface Viewer {
  pid: number;
  isSure: boolean;
}

async function select({ hosts }: Deps, session: MirroredSession): Promise<Selection> {
  const ask = (action: string): Promise<Record<string, unknown>> =>
    hosts.forward(session, (id) => sessionRoute(id, action), {});
  const { terminals, precision, hint, attach, ports } = await ask("select").catch((error) => {
    // Version 0.1.0 lacks that route.
    if (!isFailure(error, "not_found")) throw error;
    return ask("focus");
  });
  const inTmux = Array.isArray(terminals) && terminals[0] === "tmux";
  return {
    inTmux,
    attached: inTmux && precision !== "none",
    attach: attachIn(attach ?? hint),
    ports: Array.isArray(ports) ? ports : null,
    hint: typeof hint === "string" ? oneLine(hint, 300) : "",
  };
}

/** Returns the pids of the user's own ssh clients for a host, the latest first. Beckon's own client has no terminal. */
async function sshClients({ hosts, machine }: Deps, { mirror }: MirroredSession): Promise<number[]> {
  const { processes } = machine;
  const host = (word: string): string => word.replace(/^ssh:\/\//, "").replace(/^.*@/, "");
  const wanted = host(hosts.destinationOf(mirror.host));
  const clients = (await processes.all())
    .filter(({ program, tty }) => tty && /(^|\/)(ssh|mosh-client)$/.test(program))
    .sort((a, b) => b.startedAt - a.startedAt);
  const pids: number[] = [];
  for (const { pid } of clients) {
    const words = (await processes.commandLine(pid)).split(/\s+/);
    if (!words.includes("BatchMode=yes") && words.slice(1).some((word) => host(word) === wanted)) pids.push(pid);
  }
  return pids;
}

/** A proxy, a shared connection, mosh or a router can hide the port. The latest client is then the best guess. */
async function viewerAmong(clients: number[], there: Selection, { platform, run }: Machine): Promise<Viewer | null> {
  for (const pid of clients) {
    const ports = await tcpPortsOf(pid, platform, run);
    if (ports.some((port) => there.ports?.includes(port))) return { pid, isSure: true };
  }
  const [latest] = clients;
  const mayBeShown = !there.inTmux || (there.ports ? there.ports.length > 0 : there.attached);
  return latest !== undefined && mayBeShown ? { pid: latest, isSure: false } : null;
}

/** Waits until the host says that a new ssh here shows the pane. It returns null if none does. */
async function newViewer(
  deps: Deps,
  session: MirroredSession,
  before: Selection,
  old: number[],
): Promise<Viewer | null> {
  let pid: number | undefined;
  for (const deadline = Date.now() + OPEN_MS; Date.now() < deadline; await Bun.sleep(POLL_MS)) {
    const fresh = (await sshClients(deps, session)).filter((client) => !old.includes(client));
    if (pid !== undefined && !fresh.includes(pid)) return null;
    pid ??= fresh[0];
    if (pid === undefined) continue;
    const { ports, attached } = await select(deps, session);
    const hasArrived = ports ? ports.some((port) => !before.ports?.includes(port)) : attached;
    if (hasArrived) return { pid, isSure: ports !== null || !before.attached };
  }
  // ssh may be asking for a password, which the user has to see.
  return pid === undefined ? null : { pid, isSure: false };
}

function attachCommand({ hosts }: Deps, host: string, attach: string): string[] {
  const socket = hosts.agentSocketOf(host);
  // A new tab may get the daemon's environment, which lacks the shell's agent.
  const withAgent = socket ? ["env", `SSH_AUTH_SOCK=${socket}`] : [];
  return [...withAgent, ...overSshInTerminal(hosts.destinationOf(host), attach)];
}

/** Selects the pane over there, and then the terminal here that shows it, opening one if need be. `places` are the user's terminals. */
export async function focusOnHost(deps: Deps, session: MirroredSession, places: Place[]): Promise<Focused> {
  const { hosts, machine } = deps;
  const { id, mirror } = session;
  const { host } = mirror;
  const missed = (hint: string): Focused => ({ session: id, precision: "none", terminals: [], hint });
  const there = await select(deps, session);
  if (there.inTmux && !there.attached && !there.attach) return missed(`${host}: ${there.hint}`);

  const clients = await sshClients(deps, session);
  let viewer = await viewerAmong(clients, there, machine);
  if (!viewer && there.inTmux) {
    const command = attachCommand(deps, host, there.attach ?? "tmux attach");
    const tab = await openTab(command, { places, needsWindow: true }, machine);
    if (tab.attach) return missed(`It is shown in a detached tmux session. Attach with: ${tab.attach}`);
    viewer = await newViewer(deps, session, there, clients);
    if (!viewer) return missed(`A new tab did not reach tmux on ${host}. Connect with ssh, and attach there.`);
  }
  if (!viewer) return missed(`No terminal here has an ssh session to ${host}.`);

  const here = await focusPlace(await placeOf(viewer.pid, machine), machine);
  const terminals = [...(there.inTmux ? ["tmux"] : []), "ssh", ...here.terminals];
  if (here.precision === "none") return { ...here, session: id, terminals };
  if (!viewer.isSure) {
    const hint = `This is the latest terminal that is connected to ${host}, but Beckon cannot tell that it shows the session.`;
    return { session: id, precision: "app", terminals, hint };
  }
  if (arrived(here) && mirror.session.state === "done") await hosts.markSeen(session);
  return { ...here, session: id, terminals };
}
