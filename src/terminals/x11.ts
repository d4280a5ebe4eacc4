import type { RunResult } from "../system/run";
import { type AppWindow, unreachableWindow, WHICH_WINDOW, type WindowSystem } from "./app-window";
import { ownerFamily } from "./place";
import type { Place } from "./terminal";

type Xdotool = (...args: string[]) => Promise<RunResult>;

export const x11: WindowSystem = {
  name: "X11",
  async find(place, machine) {
    const { DISPLAY, XAUTHORITY } = place.env;
    // A display with a host name is forwarded over SSH, and its windows belong to another machine's pids.
    if (!DISPLAY?.startsWith(":") || machine.platform === "darwin") return null;
    const env = XAUTHORITY ? { DISPLAY, XAUTHORITY } : { DISPLAY };
    const xdotool: Xdotool = (...args) => machine.run(["xdotool", ...args], { env });

    for (const { pid } of ownerFamily(place)) {
      const search = await xdotool("search", "--all", "--pid", String(pid));
      // On a Wayland desktop most terminals have no X11 window, and xdotool would not help.
      if (search.outcome === "missing" && place.env.WAYLAND_DISPLAY) return null;
      if (search.outcome === "missing")
        return unreachableWindow("Install xdotool to have the terminal's window raised.");
      if (search.outcome === "timeout") return unreachableWindow(`The window was not raised: ${search.stderr}.`);
      const windows = await candidates(search.stdout.match(/^\d+$/gm) ?? [], place, xdotool);
      if (windows.length > 0) return windowAmong(windows, xdotool);
    }
    return null;
  },
};

/** WINDOWID may be inherited, so it only picks among the terminal's own windows. */
async function candidates(owned: string[], { env }: Place, xdotool: Xdotool): Promise<string[]> {
  if (env.WINDOWID && owned.includes(env.WINDOWID)) return [env.WINDOWID];
  // Toolkits make helper windows that are never shown. A minimised window is not shown either, but has a desktop.
  const desktops = await Promise.all(owned.map((id) => xdotool("get_desktop_for_window", id)));
  return owned.filter((_, index) => desktops[index]?.outcome === "ok");
}

function windowAmong(windows: string[], xdotool: Xdotool): AppWindow {
  const exact = windows.length === 1;
  const isActive = async (): Promise<boolean> => windows.includes((await xdotool("getactivewindow")).stdout.trim());
  return {
    exact,
    async raise() {
      const raised = await xdotool("windowactivate", "--sync", windows[0] ?? "");
      if (raised.outcome !== "ok") return { precision: "none", hint: `The window was not raised: ${raised.stderr}.` };
      // xdotool gives up in silence, as it does while GNOME's list of notifications holds the keyboard.
      if (!(await isActive())) return { precision: "none", hint: "The desktop did not give the window the keyboard." };
      return exact ? { precision: "window" } : { precision: "app", hint: WHICH_WINDOW };
    },
    isActive,
  };
}
