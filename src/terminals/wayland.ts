import { unreachableWindow, type WindowSystem } from "./app-window";
import { outerPlace } from "./place";

const NO_RAISING =
  "This Wayland desktop does not let Beckon raise a window, so switch to the terminal yourself. Beckon can raise windows on X11, and under sway in a terminal that has SWAYSOCK set.";
const SWAY_IS_SILENT = "sway did not name this terminal's window. Check that `swaymsg -t get_tree` works in it.";

/** Wayland has no common way for one program to find or raise another's window. Beckon can only say so. */
export const wayland: WindowSystem = {
  name: "Wayland",
  async find(place, { platform, processes }) {
    if (platform !== "linux" || !place.ttyOwner || outerPlace(place)) return null;
    // The session's own variable may be inherited from a desktop that its terminal is not on.
    const { WAYLAND_DISPLAY } = await processes.environment(place.ttyOwner.pid, ["WAYLAND_DISPLAY"]);
    return place.tty && WAYLAND_DISPLAY ? unreachableWindow(place.env.SWAYSOCK ? SWAY_IS_SILENT : NO_RAISING) : null;
  },
};
