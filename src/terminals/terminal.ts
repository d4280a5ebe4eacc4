import type { Keyboard } from "../core/keyboard";
import type { ProcessInfo, ProcessTable } from "../system/processes";
import type { Run } from "../system/run";

/** How close focus can get to a session, from the closest to the furthest. */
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
  /** The process and its ancestors, nearest first. They are better evidence than `env`, which may be inherited. */
  lineage: ProcessInfo[];
  tty: string | null;
  /** The ancestor that provides the tty. That process is the place's terminal, whatever started it in turn. */
  ttyOwner: ProcessInfo | null;
  env: Record<string, string>;
  /** The session's working folder. */
  cwd: string | null;
}

/** How far an attempt to focus got in one terminal. */
export interface Landing {
  precision: Precision;
  /** The hint says why focus got no closer, and what would help. */
  hint?: string;
  /** A multiplexer gives the pid of the client that now shows the pane, whose own terminal is focused next. */
  client?: number;
  /** That client is tmux in control mode. Its app shows the panes as tabs of its own, and its own tab shows none. */
  controlMode?: boolean;
}

/** A place as one terminal has found it, with what that terminal can do there. */
export interface Spot {
  /** What is already known to keep focus from going all the way, and what would help. */
  problem?: string;
  /** Focus only raises the app, and chooses none of its windows. */
  raisesApp?: boolean;
  keyboard?: Keyboard;
  /** This tells the user how to get a `keyboard` here. Without it, the advice is to move to tmux. */
  keyboardFix?: string;
  /** Runs a command in a new tab beside the place, and throws if the terminal refuses. */
  open?(command: string[]): Promise<unknown>;
  focus(): Promise<Landing>;
  /** Raises the app and selects nothing in it, for a terminal that knows its app better than the window system does. */
  raise?(): Promise<Landing>;
  /** A multiplexer returns the pid of the client that focus would go on to, without moving anything. */
  client?(): Promise<number | null>;
  /**
   * Whether the user can see the pane. A terminal that cannot tell returns false. A multiplexer returns the pids of the
   * clients that show the pane, one of which must be in front itself.
   */
  inFront(): Promise<boolean | number[]>;
}

export interface Terminal {
  name: string;
  /** This entry stands for any terminal on a window system, so `name` is the window system's. */
  anonymous?: boolean;
  /** Returns null unless the place really runs in this terminal. */
  locate(place: Place, machine: Machine): Promise<Spot | null>;
}

/** Returns the spot for a terminal that was recognised but cannot be driven. */
export function unreachable(hint: string): Spot {
  return {
    problem: hint,
    keyboardFix: hint,
    focus: async () => ({ precision: "none", hint }),
    inFront: async () => false,
  };
}

/** Returns `ttyOwner` if its program matches. Linux gives a program's name, and macOS usually its whole path. */
export function ttyOwnedBy(place: Place, program: RegExp): ProcessInfo | null {
  return place.ttyOwner && program.test(place.ttyOwner.program) ? place.ttyOwner : null;
}
