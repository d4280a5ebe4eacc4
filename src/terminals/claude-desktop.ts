import { ttyOwnedByApp } from "./mac-app";
import type { Terminal } from "./terminal";
import { windowOf } from "./windows";

/** Only the app is raised: its resume link would open a stale copy of the session. */
export const claudeDesktop: Terminal = {
  name: "Claude Desktop",
  async locate(place, machine) {
    if (!ttyOwnedByApp(place, /\/Claude\.app\//)) return null;
    const window = await windowOf(place, machine);
    return { raisesApp: true, focus: window.raise, inFront: async () => false };
  },
};
