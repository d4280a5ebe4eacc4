// Finds a terminal's window on whichever window system has it.
import { type AppWindow, unreachableWindow, type WindowSystem, windowSpot } from "./app-window";
import { macApps } from "./mac-app";
import { sway } from "./sway";
import type { Landing, Machine, Place, Spot } from "./terminal";
import { wayland } from "./wayland";
import { x11 } from "./x11";

/** Sway comes before X11, which it also offers through Xwayland. `wayland` takes any other Wayland desktop. */
export const WINDOW_SYSTEMS: WindowSystem[] = [macApps, sway, x11, wayland];

const NO_WINDOW = unreachableWindow("Beckon cannot raise windows on this desktop.");

/** A known terminal's window, and what to do when the terminal itself will not help. */
export interface OwnWindow extends AppWindow {
  /** Raises the window instead, and says why that is all. */
  fallBack(hint: string): Promise<Landing>;
  /** Returns a spot that only raises the window, for a terminal that is known not to help. */
  raiseOnlySpot(problem: string): Spot;
  /** Whether the window is active and the app runs no other terminal, so that the pane must be in front. */
  aloneInFront(): Promise<boolean>;
}

export async function windowOf(place: Place, machine: Machine): Promise<OwnWindow> {
  const window = await findWindow(place, machine);
  const fallBack = async (hint: string): Promise<Landing> => ({ precision: (await window.raise()).precision, hint });
  const aloneInFront = async (): Promise<boolean> => (await windowSpot(window, place, machine).inFront()) === true;
  return {
    ...window,
    fallBack,
    aloneInFront,
    raiseOnlySpot: (problem) => ({ problem, raisesApp: true, focus: () => fallBack(problem), inFront: aloneInFront }),
  };
}

async function findWindow(place: Place, machine: Machine): Promise<AppWindow> {
  for (const system of WINDOW_SYSTEMS) {
    const window = await system.find(place, machine);
    if (window) return window;
  }
  return NO_WINDOW;
}
