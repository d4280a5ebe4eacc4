import type { Focused } from "../core/model/replies";
import type { SessionRecord } from "../core/state/record";
import type { ProcessId } from "../core/state/signal";
import { isMirrored } from "../hosts";
import type { Ledger } from "../store/ledger";
import { Failure } from "../system/errors";
import { isRunning } from "../system/processes";
import { focusPlace, type Layer, layersOf, locate, whyNotInFront } from "../terminals/chain";
import { macAppOf } from "../terminals/mac-app";
import { placeOf } from "../terminals/place";
import type { Machine, Place } from "../terminals/terminal";
import { attachInNewTab, howToAttach, viewerOf } from "./background";
import type { ActionContext } from "./context";
import { focusOnHost } from "./focus-host";
import { arrived, markSeen } from "./seen";
import { lookAtClients } from "./server-clients";

export type { Machine };

/** For a session in a shared server, the process that has a terminal is the client that shows it. */
export function processAtTerminal({ process, details }: SessionRecord): ProcessId | null {
  return details.shared ? (details.client ?? null) : process;
}

/** Pids and ttys are reused, so the process is checked again. A caller that only looks may skip the `thorough` check. */
export async function currentPlace(
  session: SessionRecord,
  machine: Machine,
  { thorough = true } = {},
): Promise<Place | null> {
  const { details, state } = session;
  const process = processAtTerminal(session);
  if (!process || state === "ended" || !(await isRunning(machine.processes, process, { thorough }))) return null;
  if (details.job) {
    // A background job's own ancestors lead only to the terminal that happened to start the service.
    const viewer = await viewerOf(session, machine);
    return viewer === null ? null : placeOf(viewer, machine, { cwd: details.cwd });
  }
  return placeOf(process.pid, machine, { env: details.shared ? undefined : details.terminal, cwd: details.cwd });
}

/** Returns the places of the latest sessions, which are the best sign of what terminal the user prefers. */
export function recentPlaces(ledger: Ledger, machine: Machine): Promise<Place[]> {
  const latest = ledger
    .live()
    .filter(({ process }) => process)
    .sort((a, b) => b.since - a.since);
  return placesOf(latest.slice(0, 5), machine);
}

async function placesOf(sessions: SessionRecord[], machine: Machine): Promise<Place[]> {
  const places = await Promise.all(sessions.map((session) => currentPlace(session, machine)));
  return places.filter((place) => place !== null);
}

/** Takes the user to a session's terminal, and says how close that got. */
export async function focusSession({ ledger, machine, hosts }: ActionContext, wanted: SessionRecord): Promise<Focused> {
  const { session } = await lookAtClients(ledger, machine, wanted);
  if (isMirrored(session)) return focusOnHost({ hosts, machine }, session, await recentPlaces(ledger, machine));
  if (session.details.practice) {
    const hint = "A practice request has no terminal. Answer it in its notification, or with `beckon approve`.";
    return { precision: "none", terminals: [], hint, session: session.id };
  }
  let place = await currentPlace(session, machine);
  if (!place && session.details.job && session.state !== "ended") {
    if (await attachInNewTab(session, await recentPlaces(ledger, machine), machine))
      place = await currentPlace(session, machine);
    if (!place) return { precision: "none", terminals: [], hint: howToAttach(session), session: session.id };
  }
  if (!place && session.state !== "ended" && !processAtTerminal(session)) {
    const hint = session.details.shared
      ? "Beckon cannot tell which of the agent's terminals shows this session."
      : "This session has named no process.";
    return { precision: "none", terminals: [], hint, session: session.id };
  }
  if (!place) throw new Failure("ended", `${session.id} has ended, so it has no terminal to go to.`);
  const result = await focusPlace(place, machine);
  if (arrived(result)) markSeen(ledger, session);
  return { ...result, session: session.id };
}

/** Returns why the user cannot be looking at a session, or null if they are. */
export async function whyUnwatched(machine: Machine, session: SessionRecord): Promise<string | null> {
  if (machine.presence()?.away) return "you are away";
  const place = await currentPlace(session, machine, { thorough: false });
  return place ? whyNotInFront(place, machine) : "it has no terminal on this computer";
}

export async function isWatched(machine: Machine, session: SessionRecord): Promise<boolean> {
  return (await whyUnwatched(machine, session)) === null;
}

/**
 * Returns the pid of the macOS app to bring forward as a session is clicked. It is null where the terminal picks the
 * window itself, since activating it first would show the wrong one.
 */
export async function appToActivate(machine: Machine, session: SessionRecord): Promise<number | null> {
  const place =
    machine.platform === "darwin" && !session.details.job
      ? await currentPlace(session, machine, { thorough: false })
      : null;
  const app = place && macAppOf(place);
  return app && (await locate(place, machine))?.spot.raisesApp ? app.pid : null;
}

/** Finds each live session's terminal, moving nothing, and lists each kind once with any problem that it has. */
export async function inspectTerminals(ledger: Ledger, machine: Machine): Promise<Layer[]> {
  const places = await placesOf(ledger.live(), machine);
  const problems = new Map<string, string | null>();
  const layers = await Promise.all(places.map((place) => layersOf(place, machine)));
  for (const { name, problem } of layers.flat()) problems.set(name, problems.get(name) ?? problem);
  return Array.from(problems, ([name, problem]) => ({ name, problem }));
}
