import { beyondReach, type WindowSystem } from "./app-window";
import { outerPlace } from "./place";

const NO_RAISING =
  "This Wayland desktop does not let Beckon raise a window, so switch to the terminal yourself. Beckon can raise windows under sway and on X11.";

/** Wayland has no common way for one program to find or raise another's window. Beckon can only say so. */
export const wayland: WindowSystem = {
  name: "Wayland",
  async find(place, { platform, processes }) {
    if (platform !== "linux" || !place.ttyOwner || place.env.SWAYSOCK || outerPlace(place)) return null;
    // The session's own variable may be inherited from a desktop that its host is not on.
    const { WAYLAND_DISPLAY } = await processes.environment(place.ttyOwner.pid, ["WAYLAND_DISPLAY"]);
    return place.tty && WAYLAND_DISPLAY ? beyondReach(NO_RAISING) : null;
  },
};
