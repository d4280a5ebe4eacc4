import { newWindowOf } from "./new-window";
import { type Terminal, ttyOwnedBy } from "./terminal";
import { windowOf } from "./windows";

/** Alacritty takes no commands, but on X11 it names its window, which matters when one process has several. */
export const alacritty: Terminal = {
  name: "Alacritty",
  async locate(place, machine) {
    if (!ttyOwnedBy(place, /(^|\/)alacritty$/)) return null;
    const WINDOWID = place.env.ALACRITTY_WINDOW_ID ?? place.env.WINDOWID ?? "";
    const window = await windowOf({ ...place, env: { ...place.env, WINDOWID } }, machine);
    return {
      open: newWindowOf(place, machine),
      problem: window.problem,
      raisesApp: true,
      focus: window.raise,
      inFront: async () => (window.exact ? window.isActive() : window.aloneInFront()),
    };
  },
};
