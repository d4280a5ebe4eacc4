// The host's half of a focus that another machine asks for. Only that machine can tell whether anybody saw the result.
import type { Focused } from "../core/model/replies";
import type { SessionRecord } from "../core/state/record";
import { shellWord } from "../core/text";
import { attachIn } from "../hosts/tmux-attach";
import type { Ledger } from "../store/ledger";
import { Failure } from "../system/errors";
import { findProgram } from "../system/run";
import { focusPlace, locate, MAX_LAYERS } from "../terminals/chain";
import { placeOf } from "../terminals/place";
import type { Machine, Place } from "../terminals/terminal";
import { attachInNewTab } from "./background";
import { currentPlace, recentPlaces } from "./focus";
import { lookAtClients } from "./server-clients";

export interface Selected extends Focused {
  /** The command that shows it in another terminal, if it is in tmux. */
  attach: string | null;
  /** The client's port of each ssh connection that shows it. */
  ports: number[];
}

/** Selects a session's pane, and marks nothing as seen. */
export async function selectSession(ledger: Ledger, machine: Machine, wanted: SessionRecord): Promise<Selected> {
  const { session } = await lookAtClients(ledger, machine, wanted);
  if (session.state === "ended") throw new Failure("ended", `${session.id} has ended, so it has no terminal to go to.`);
  if (session.details.job && !(await currentPlace(session, machine)))
    await attachInNewTab(session, await recentPlaces(ledger, machine), machine);
  const place = await currentPlace(session, machine);
  if (!place) {
    const hint = "No terminal is known to show this session.";
    return { session: session.id, precision: "none", terminals: [], hint, attach: null, ports: [] };
  }
  const focused = await focusPlace(place, machine);
  const attach = focused.terminals[0] === "tmux" ? (attachIn(focused.hint) ?? attachTo(place)) : null;
  return {
    ...focused,
    session: session.id,
    // The PATH of an ssh command may lack the tmux that this daemon runs.
    attach: attach?.replace(/^tmux(?= )/, () => shellWord(findProgram("tmux") ?? "tmux")) ?? null,
    ports: await portsShowing(place, machine),
  };
}

/** A tmux that has a client gives no hint, so the pane's variables have to do. */
function attachTo({ env }: Place): string | null {
  const socket = /^(\/.*),\d+,-?\d+$/.exec(env.TMUX ?? "")?.[1];
  return socket && env.TMUX_PANE
    ? ["tmux", "-S", socket, "attach", "-t", env.TMUX_PANE].map(shellWord).join(" ")
    : null;
}

async function portsShowing(place: Place, machine: Machine, layer = 1): Promise<number[]> {
  const found = await locate(place, machine);
  if (found && !found.anonymous) {
    // A pane's own variables are those of whatever connection started its multiplexer, so only its clients count.
    const clients = await found.spot.inFront();
    if (!Array.isArray(clients) || layer === MAX_LAYERS) return [];
    const places = await Promise.all(clients.map((client) => placeOf(client, machine)));
    return (await Promise.all(places.map((outer) => portsShowing(outer, machine, layer + 1)))).flat();
  }
  const [first] = place.lineage;
  const variables = first && (await machine.processes.environment(first.pid, ["SSH_CONNECTION"]));
  const port = Number(variables?.SSH_CONNECTION?.split(" ")[1]);
  return port > 0 ? [port] : [];
}
