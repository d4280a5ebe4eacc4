import { basename } from "node:path";
import { macAppOf } from "./mac-app";
import type { Place } from "./terminal";

/** These terminals' processes go by other names than they do. Linux may cut a process's name to 15 characters. */
const NAMES: [RegExp, string][] = [
  [/^gnome-terminal/, "GNOME Terminal"],
  [/^kgx$/, "Console"],
  [/^konsole$/, "Konsole"],
  [/^ptyxis/, "Ptyxis"],
  [/^xfce4-terminal$/, "Xfce Terminal"],
  [/^sshd/, "ssh"],
];

/** Names a terminal that Beckon has no driver for, by its app or its process. It runs no program. */
export function nameByProcess(place: Place): string | null {
  const program = place.ttyOwner && basename(place.ttyOwner.program);
  return macAppOf(place)?.name ?? (program && (NAMES.find(([pattern]) => pattern.test(program))?.[1] ?? program));
}
