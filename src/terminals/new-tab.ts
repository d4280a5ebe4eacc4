import { shellWord } from "../core/text";
import { Failure, messageOf } from "../system/errors";
import { log } from "../system/log";
import type { Environment } from "../system/paths";
import { locate } from "./chain";
import type { Machine, Place } from "./terminal";
import { openInTerminalApp, terminalApp } from "./terminal-app";
import { openDetached } from "./tmux-open";

export interface OpenTabOptions {
  /** Processes whose terminal is the user's, the likeliest first. */
  places: Place[];
  /** Nobody is at a command line to be told how to attach, so any window is better than none. */
  atDesk: boolean;
  env?: Environment;
}

interface Opened {
  terminal: string;
  /** The command that shows a detached session. */
  attach: string | null;
}

/** Runs a command in a new tab of the user's terminal, or failing that in a detached tmux session. */
export async function openTab(
  command: string[],
  { places, atDesk, env }: OpenTabOptions,
  machine: Machine,
): Promise<Opened> {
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
  const inWindow = async (): Promise<Opened> => {
    await openInTerminalApp(command, machine);
    return { terminal: terminalApp.name, attach: null };
  };
  const inTmux = async (): Promise<Opened | null> => {
    const attach = await openDetached(command, machine, env);
    return attach && { terminal: "tmux", attach: attach.map(shellWord).join(" ") };
  };
  const onMac = machine.platform === "darwin";
  if (onMac && atDesk) {
    try {
      return await inWindow();
    } catch (error) {
      // The user may have refused Beckon the control of Terminal.
      const opened = await inTmux();
      if (opened) return opened;
      throw error;
    }
  }
  const opened = await inTmux();
  if (opened) return opened;
  if (onMac) return inWindow();
  throw new Failure("unable", "Beckon cannot open a tab in this terminal. Install tmux, and it will use that.");
}
