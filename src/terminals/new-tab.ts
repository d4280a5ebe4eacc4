import { shellWord } from "../core/text";
import { Failure, messageOf } from "../system/errors";
import { TERMINAL_VARIABLES } from "../system/hook";
import { log } from "../system/log";
import type { Environment } from "../system/paths";
import { locate } from "./chain";
import { DESKTOP_VARIABLES } from "./new-window";
import type { Machine, Place } from "./terminal";
import { openInTerminalApp, terminalApp } from "./terminal-app";
import { openDetached } from "./tmux-open";

/** Terminals and shells set these for themselves, besides the `TERMINAL_VARIABLES` that the hook reports. */
const SET_BY_TERMINAL =
  /^(_|PWD|OLDPWD|SHLVL|COLUMNS|LINES|TERM|TERM_.*|(KITTY|WEZTERM|ITERM|CMUX|ALACRITTY|GHOSTTY|GNOME_TERMINAL|KONSOLE|VSCODE|ZELLIJ).*|E?UID|PPID|SHELLOPTS|BASH.*)$/;

/** Whether a new tab or its shell sets this variable, which then must not be copied into it from another tab. */
export function isSetByTerminal(name: string): boolean {
  return SET_BY_TERMINAL.test(name) || (TERMINAL_VARIABLES.includes(name) && !DESKTOP_VARIABLES.includes(name));
}

export interface OpenTabOptions {
  /** The new tab goes beside the first of these processes whose terminal can open one. */
  places: Place[];
  /** Nobody is at a command line to be told how to attach, so any window is better than none. */
  needsWindow: boolean;
  env?: Environment;
}

export interface OpenedTab {
  terminal: string;
  /** The command that shows a detached session. */
  attach: string | null;
}

/** Runs a command in a new tab of the user's terminal, or failing that in a detached tmux session. */
export async function openTab(
  command: string[],
  { places, needsWindow, env }: OpenTabOptions,
  machine: Machine,
): Promise<OpenedTab> {
  const tab = await openBeside(places, command, machine);
  if (tab) return tab;
  const inTerminalApp = async (): Promise<OpenedTab> => {
    await openInTerminalApp(command, machine);
    return { terminal: terminalApp.name, attach: null };
  };
  const inTmux = async (): Promise<OpenedTab | null> => {
    const attach = await openDetached(command, machine, env);
    return attach && { terminal: "tmux", attach: attach.map(shellWord).join(" ") };
  };
  const onMac = machine.platform === "darwin";
  if (onMac && needsWindow) {
    try {
      return await inTerminalApp();
    } catch (error) {
      // The user may have refused Beckon the control of Terminal.
      const opened = await inTmux();
      if (opened) return opened;
      throw error;
    }
  }
  const opened = await inTmux();
  if (opened) return opened;
  if (onMac) return inTerminalApp();
  throw new Failure("unable", "Beckon cannot open a tab in this terminal. Install tmux, and it will use that.");
}

async function openBeside(places: Place[], command: string[], machine: Machine): Promise<OpenedTab | null> {
  for (const place of places.filter(({ tty }) => tty)) {
    const found = await locate(place, machine);
    if (!found?.spot.open) continue;
    try {
      await found.spot.open(command);
      return { terminal: found.name, attach: null };
    } catch (error) {
      log(`Could not open a tab: ${messageOf(error)}`);
    }
  }
  return null;
}
