import type { Keyboard } from "../core/keyboard";
import type { ProcessInfo, ProcessTable } from "../system/processes";
import type { Run } from "../system/run";

/** From the closest to the furthest. */
export const PRECISIONS = ["pane", "tab", "window", "app", "none"] as const;
export type Precision = (typeof PRECISIONS)[number];

/** The parts of the computer that terminals are reached through. */
export interface Machine {
  run: Run;
  processes: ProcessTable;
  platform: NodeJS.Platform;
  /** The user's home folder. */
  home: string;
  /** What the menu bar app knows, while it runs. */
  presence(): { frontmostPid: number | null; away: boolean } | null;
  /** Whether each app has allowed a script or denied it, since the daemon started. Asking any other may show a prompt. */
  scriptable: Map<string, boolean>;
}

/** A process whose terminal is wanted: an agent, or the client of a multiplexer. */
export interface Place {
  /** The process and its ancestors, nearest first. They outrank `env`, which may be inherited. */
  lineage: ProcessInfo[];
  tty: string | null;
  /** The ancestor that provides the tty. Only it is the place's terminal, whatever started that in turn. */
  ttyOwner: ProcessInfo | null;
  env: Record<string, string>;
  /** The session's working folder. */
  cwd: string | null;
}

export interface Landing {
  precision: Precision;
  /** Why it got no closer, and what would help. */
  hint?: string;
  /** For a multiplexer: the client that now shows the pane, whose own terminal is next. */
  client?: number;
  /** That client is tmux in control mode. Its app shows the panes as tabs of its own, and its own tab shows none. */
  controlMode?: boolean;
}

/** Where in one terminal a place is. */
export interface Spot {
  /** What is already known to keep focus from going all the way, and what would help. */
  problem?: string;
  /** Focus only raises the app, and chooses none of its windows. */
  raisesApp?: boolean;
  keyboard?: Keyboard;
  /** What would give it a keyboard, where that is not moving to tmux. */
  keyboardFix?: string;
  /** Runs a command in a new tab beside it. It throws if the terminal refuses. */
  open?(command: string[]): Promise<unknown>;
  focus(): Promise<Landing>;
  /** Raises the app and selects nothing in it, for a terminal that knows its app better than the window system does. */
  raise?(): Promise<Landing>;
  /** For a multiplexer: the client that focus would go on to, without moving anything. */
  client?(): Promise<number | null>;
  /** Unknown is false. A multiplexer lists the clients that show the pane, one of which must be in front itself. */
  inFront(): Promise<boolean | number[]>;
}

export interface Terminal {
  name: string;
  /** It stands for any terminal on a window system, so its name is not the terminal's. */
  anonymous?: boolean;
  /** Null unless this terminal really hosts the place. */
  locate(place: Place, machine: Machine): Promise<Spot | null>;
}

/** A terminal that was recognised but cannot be driven. */
export function unreachable(hint: string): Spot {
  return {
    problem: hint,
    keyboardFix: hint,
    focus: async () => ({ precision: "none", hint }),
    inFront: async () => false,
  };
}

/** The place's host, if its program matches. Linux gives a program's name, and macOS usually its whole path. */
export function ttyOwnedBy(place: Place, program: RegExp): ProcessInfo | null {
  return place.ttyOwner && program.test(place.ttyOwner.program) ? place.ttyOwner : null;
}
