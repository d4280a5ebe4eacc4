// A pane may be in several terminals at once, such as tmux inside iTerm2. These functions walk that chain outwards.
import type { Focused } from "../core/model/replies";
import { TERMINALS } from ".";
import { macAppOf } from "./mac-app";
import { outerPlace, placeOf } from "./place";
import { type Machine, type Place, PRECISIONS, type Precision, type Spot } from "./terminal";
import { windowOf } from "./windows";

/** Multiplexers nest, and can even be made to show each other, so the walk needs a limit. */
export const MAX_LAYERS = 4;

type FocusResult = Omit<Focused, "session">;

export interface Layer {
  name: string;
  problem: string | null;
}

interface Located {
  name: string;
  spot: Spot;
  /** The place runs in this terminal itself, and not in another program inside it. */
  direct: boolean;
  anonymous?: boolean;
}

/** Finds a place's terminal. From one that Beckon cannot drive, such as Vim's, it steps out to whatever holds that. */
export async function locate(place: Place, machine: Machine): Promise<Located | null> {
  for (const terminal of TERMINALS) {
    const spot = await terminal.locate(place, machine);
    if (spot) return { name: terminal.name, spot, direct: true, anonymous: terminal.anonymous };
  }
  const outer = outerPlace(place);
  const found = outer && (await locate(outer, machine));
  return found && { ...found, direct: false };
}

/** Selects the place in each layer from the inside out, and raises the last. */
export async function focusPlace(place: Place, machine: Machine, layer = 1): Promise<FocusResult> {
  const found = await locate(place, machine);
  if (!found) {
    const hint = layer === 1 ? "Beckon cannot tell which terminal this session runs in." : null;
    return { precision: "none", terminals: [], hint };
  }
  const { precision, hint = null, client, controlMode } = await found.spot.focus();
  if (client === undefined || layer === MAX_LAYERS) return { precision, terminals: [found.name], hint };

  const clientPlace = await placeOf(client, machine);
  const outer = await (controlMode ? raiseApp(clientPlace, machine) : focusPlace(clientPlace, machine, layer + 1));
  return {
    precision: combine(precision, outer),
    terminals: [found.name, ...outer.terminals],
    hint: [hint, outer.hint].filter(Boolean).join(" ") || null,
  };
}

/** In control mode the app follows tmux to the pane's tab by itself. Selecting the client's tab would undo that. */
async function raiseApp(place: Place, machine: Machine): Promise<FocusResult> {
  const found = await locate(place, machine);
  const raise = found?.spot.raise ?? (await windowOf(place, machine)).raise;
  const { precision, hint = null } = await raise();
  return { precision: precision === "none" ? "none" : "app", terminals: found ? [found.name] : [], hint };
}

/**
 * Focus is only as precise as an outer layer that fell short. Where there is no window to raise, as over SSH, nothing
 * fell short, and the selected pane counts.
 */
function combine(inner: Precision, outer: FocusResult): Precision {
  const selected = inner === "pane" || inner === "tab";
  const outerFellShort = outer.precision === "app" || outer.hint !== null;
  if (selected && !outerFellShort) return inner;
  return PRECISIONS.indexOf(inner) > PRECISIONS.indexOf(outer.precision) ? inner : outer.precision;
}

/** Lists each terminal that focus would pass through, from the inside out, with what is known to stop it there. */
export async function layersOf(place: Place, machine: Machine, layer = 1): Promise<Layer[]> {
  const found = layer > MAX_LAYERS ? null : await locate(place, machine);
  if (!found) return [];
  const client = await found.spot.client?.();
  const outer = client ? await layersOf(await placeOf(client, machine), machine, layer + 1) : [];
  return [{ name: found.name, problem: found.spot.problem ?? null }, ...outer];
}

/** Returns null only when every layer agrees that the pane is in front. A spare alert costs less than a missed one. */
export async function whyNotInFront(place: Place, machine: Machine, layer = 1): Promise<string | null> {
  const presence = machine.presence();
  if (presence?.away) return "you are away";
  // This much is known without asking the terminal anything.
  const app = presence && macAppOf(place);
  if (app && app.pid !== presence.frontmostPid) return `${app.name} is not the app in front`;

  const found = layer > MAX_LAYERS ? null : await locate(place, machine);
  if (!found) return "Beckon does not know the terminal that shows it";
  const { name, spot, direct, anonymous } = found;
  if (!direct) return `it runs inside another program in ${name}`;
  const answer = await spot.inFront();
  if (answer === true) return null;
  if (answer !== false) return whyNoClientInFront(name, answer, machine, layer);
  return (
    spot.problem ?? (anonymous ? "its window is not active, or has other tabs" : `${name} does not show it in front`)
  );
}

/** A multiplexer's pane is in front if any of the clients that show it is. */
async function whyNoClientInFront(
  name: string,
  clients: number[],
  machine: Machine,
  layer: number,
): Promise<string | null> {
  let reason = `no client of ${name} shows its pane`;
  for (const client of clients) {
    const outer = await whyNotInFront(await placeOf(client, machine), machine, layer + 1);
    if (outer === null) return null;
    reason = `${name} shows its pane, but ${outer}`;
  }
  return reason;
}
