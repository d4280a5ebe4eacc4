import { TERMINAL_VARIABLES } from "../system/hook";
import type { ProcessInfo } from "../system/processes";
import type { Machine, Place } from "./terminal";

/**
 * Describes where a process runs. `known.env` is what a hook saw. Without that, the process's own environment is read
 * where the system allows.
 */
export async function placeOf(
  pid: number,
  machine: Machine,
  known: { env?: Record<string, string>; cwd?: string } = {},
): Promise<Place> {
  const env = known.env ?? (await machine.processes.environment(pid, TERMINAL_VARIABLES));
  return placeAt(await machine.processes.lineage(pid), { env, cwd: known.cwd ?? null });
}

/** A hook has no tty of its own, and neither has an agent that an app runs, so the tty may be an ancestor's. */
function placeAt(lineage: ProcessInfo[], known: Pick<Place, "env" | "cwd">): Place {
  const tty = lineage.find((process) => process.tty)?.tty ?? null;
  return { lineage, tty, ttyOwner: ttyOwnerIn(lineage, tty) ?? null, env: known.env, cwd: known.cwd };
}

/** The owner is the parent of the outermost process on the tty. With no tty it is the nearest app or the parent. */
function ttyOwnerIn(lineage: ProcessInfo[], tty: string | null): ProcessInfo | undefined {
  if (tty) return lineage[lineage.findLastIndex((process) => process.tty === tty) + 1];
  const ancestors = lineage.slice(1);
  return ancestors.find(({ program }) => program.includes(".app/Contents/")) ?? ancestors[0];
}

/** Returns the place of `ttyOwner` itself, if that runs in a terminal too, as an editor or `script` may. */
export function outerPlace(place: Place): Place | null {
  const outer = place.ttyOwner && place.tty ? place.lineage.slice(place.lineage.indexOf(place.ttyOwner)) : [];
  return outer.some(({ tty }) => tty) ? placeAt(outer, place) : null;
}

/** Returns `ttyOwner` and the ancestors that may be parts of the same app. One of them owns the app's windows. */
export function ownerFamily({ lineage, ttyOwner }: Place): ProcessInfo[] {
  const upwards = ttyOwner ? lineage.slice(lineage.indexOf(ttyOwner)) : [];
  const firstOutside = upwards.findIndex(({ tty }) => tty !== ttyOwner?.tty);
  return firstOutside < 0 ? upwards : upwards.slice(0, firstOutside);
}
