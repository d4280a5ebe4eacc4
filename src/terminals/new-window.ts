import { basename } from "node:path";
import { outputOf } from "./keyboard";
import { appProgram } from "./program";
import type { Machine, Place, Spot } from "./terminal";

/** These Linux terminals open a tab or a window when they are run again. The key is the name of their process. */
const COMMANDS = new Map([
  ["alacritty", ["alacritty", "-e"]],
  ["foot", ["foot", "--"]],
  ["ghostty", ["ghostty", "-e"]],
  ["gnome-terminal-", ["gnome-terminal", "--tab", "--"]],
  ["kitty", ["kitty", "--"]],
  ["konsole", ["konsole", "--new-tab", "-e"]],
  ["xterm", ["xterm", "-e"]],
]);

/** A program needs these to find the desktop. A login service may have started before any of them was set. */
export const DESKTOP_VARIABLES = [
  "DISPLAY",
  "XAUTHORITY",
  "WAYLAND_DISPLAY",
  "XDG_RUNTIME_DIR",
  "DBUS_SESSION_BUS_ADDRESS",
];

/**
 * Starts the terminal in a session of its own and with no pipes, so that it outlives the daemon. A terminal that
 * cannot reach the desktop exits at once, and then its status is the script's.
 */
const DETACHED = `setsid "$@" >/dev/null 2>&1 &
sleep 0.3
kill -0 $! 2>/dev/null || wait $! || { echo "it exited with status $?" >&2; exit 1; }`;

/** Returns the `open` of the place's terminal if that is one of `COMMANDS`, and otherwise undefined. */
export function newWindowOf(place: Place, machine: Machine): Spot["open"] {
  const { ttyOwner, lineage } = place;
  if (machine.platform !== "linux" || !ttyOwner) return undefined;
  const [name, ...options] = COMMANDS.get(ttyOwner.program) ?? [];
  if (!name) return undefined;
  return async (line) => {
    const running = await appProgram(ttyOwner, machine);
    const program = basename(running) === name ? running : name;
    // The shell inherited the terminal's variables. GNOME Terminal also tells the shell which window it is in.
    const shell = lineage[lineage.indexOf(ttyOwner) - 1] ?? ttyOwner;
    const wanted = [...DESKTOP_VARIABLES, "SWAYSOCK", "GNOME_TERMINAL_SERVICE", "GNOME_TERMINAL_SCREEN"];
    const env = await machine.processes.environment(shell.pid, wanted);
    const command = ["/bin/sh", "-c", DETACHED, "beckon", program, ...options, ...line];
    return outputOf(name, machine.run(command, { env, limitMs: 10_000 }));
  };
}
