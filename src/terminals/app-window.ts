// The contract that each window system implements, and the terminal that Beckon falls back on when it knows only that.
import { newWindowOf } from "./new-window";
import type { Landing, Machine, Place, Spot, Terminal } from "./terminal";

/** What a window system can do for a terminal, knowing nothing of its tabs. */
export interface AppWindow {
  /** This is false when the app has several windows and the place could be in any of them. */
  exact: boolean;
  problem?: string;
  raise(): Promise<Landing>;
  /** Whether the window has the keyboard. If the window is not `exact`, any of the app's windows counts. */
  isActive(): Promise<boolean>;
}

export interface WindowSystem {
  name: string;
  find(place: Place, machine: Machine): Promise<AppWindow | null>;
}

export const WHICH_WINDOW = "This terminal does not say which of its windows is the session's.";

const WHICH_TAB = "This terminal does not let Beckon select the session's tab.";

/** Returns a stand-in for a window on a desktop that Beckon cannot drive. */
export function unreachableWindow(hint: string): AppWindow {
  return { exact: false, problem: hint, raise: async () => ({ precision: "none", hint }), isActive: async () => false };
}

/** Seeing an app means seeing the session only if the app runs no other terminal. */
export function windowSpot(window: AppWindow, place: Place, machine: Machine): Spot {
  const { processes } = machine;
  async function countTtys(): Promise<number> {
    const ttys = (place.ttyOwner ? await processes.children(place.ttyOwner.pid) : []).map(({ tty }) => tty);
    return new Set(ttys.filter((tty) => tty && tty !== place.ttyOwner?.tty)).size;
  }
  return {
    problem: window.problem,
    raisesApp: true,
    open: newWindowOf(place, machine),
    async focus() {
      const raised = await window.raise();
      return raised.precision === "window" && (await countTtys()) > 1 ? { ...raised, hint: WHICH_TAB } : raised;
    },
    inFront: async () => (await window.isActive()) && (await countTtys()) === 1,
  };
}

/** Returns the entry for any terminal that Beckon knows only by its window. */
export function anyTerminalOn(system: WindowSystem): Terminal {
  return {
    name: system.name,
    anonymous: true,
    async locate(place, machine) {
      const window = await system.find(place, machine);
      return window && windowSpot(window, place, machine);
    },
  };
}
