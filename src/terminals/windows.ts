import { type AppWindow, beyondReach, type WindowSystem, windowSpot } from "./app-window";
import { macApps } from "./mac-app";
import { sway } from "./sway";
import type { Landing, Machine, Place, Spot } from "./terminal";
import { wayland } from "./wayland";
import { x11 } from "./x11";

/** Sway comes before X11, which it also offers through Xwayland. The last takes what is left on Wayland. */
export const WINDOW_SYSTEMS: WindowSystem[] = [macApps, sway, x11, wayland];

const NO_WINDOW = beyondReach("Beckon cannot raise windows on this desktop.");

/** A known terminal's window, and what to do when the terminal itself will not help. */
export interface OwnWindow extends AppWindow {
  /** Raises the window instead, and says why that is all. */
  fallBack(hint: string): Promise<Landing>;
  /** For a terminal that is known not to help. */
  only(problem: string): Spot;
  /** In front, going by the window alone. */
  aloneInFront(): Promise<boolean>;
}

export async function windowOf(place: Place, machine: Machine): Promise<OwnWindow> {
  let window = NO_WINDOW;
  for (const system of WINDOW_SYSTEMS) {
    if (window === NO_WINDOW) window = (await system.find(place, machine)) ?? NO_WINDOW;
  }
  const fallBack = async (hint: string): Promise<Landing> => ({ precision: (await window.raise()).precision, hint });
  const aloneInFront = async (): Promise<boolean> => (await windowSpot(window, place, machine).inFront()) === true;
  return {
    ...window,
    fallBack,
    aloneInFront,
    only: (problem) => ({ problem, raisesApp: true, focus: () => fallBack(problem), inFront: aloneInFront }),
  };
}
