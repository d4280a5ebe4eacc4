import { TERMINAL_VARIABLES } from "../system/hook";
import type { ProcessInfo } from "../system/processes";
import type { Machine, Place } from "./terminal";

/** `env` is what a hook saw. Without it, the process's own environment is read where the system allows. */
export async function placeOf(
  pid: number,
  machine: Machine,
  known: { env?: Record<string, string>; cwd?: string } = {},
): Promise<Place> {
  const env = known.env ?? (await machine.processes.environment(pid, TERMINAL_VARIABLES));
  return placeAt(await machine.processes.lineage(pid), { env, cwd: known.cwd ?? null });
}

/** Hooks have no tty of their own, and neither has an agent that an app runs: look further up. */
function placeAt(lineage: ProcessInfo[], known: Pick<Place, "env" | "cwd">): Place {
  const tty = lineage.find((process) => process.tty)?.tty ?? null;
  const ttyOwner = tty
    ? lineage[lineage.findLastIndex((process) => process.tty === tty) + 1]
    : (lineage.slice(1).find(({ program }) => program.includes(".app/Contents/")) ?? lineage[1]);
  return { lineage, tty, ttyOwner: ttyOwner ?? null, env: known.env, cwd: known.cwd };
}

/** The place of the host itself, if it runs in a terminal too, as an editor or `script` may. */
export function outerPlace(place: Place): Place | null {
  const outer = place.ttyOwner && place.tty ? place.lineage.slice(place.lineage.indexOf(place.ttyOwner)) : [];
  return outer.some(({ tty }) => tty) ? placeAt(outer, place) : null;
}

/** The host and the ancestors that may be parts of one app with it. One of them owns its windows. */
export function ownerFamily({ lineage, ttyOwner }: Place): ProcessInfo[] {
  const upwards = ttyOwner ? lineage.slice(lineage.indexOf(ttyOwner)) : [];
  const stranger = upwards.findIndex(({ tty }) => tty !== ttyOwner?.tty);
  return stranger < 0 ? upwards : upwards.slice(0, stranger);
}
