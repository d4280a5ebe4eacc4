import { followLink } from "./deep-link";
import { ttyOwnedByApp } from "./mac-app";
import type { Terminal } from "./terminal";
import { windowOf } from "./windows";

const FOCUS_LINK = /^warp[a-z]*:\/\/session\/[\w-]+$/;

export const warp: Terminal = {
  name: "Warp",
  async locate(place, machine) {
    if (!ttyOwnedByApp(place, /\/Warp[^/]*\.app\/|^warp(-terminal)?$/)) return null;
    const window = await windowOf(place, machine);
    const link = place.env.WARP_FOCUS_URL ?? "";
    if (!FOCUS_LINK.test(link)) return window.raiseOnlySpot("For the exact tab, update Warp to 2026.05.27 or later.");
    return { focus: () => followLink(link, window, machine), inFront: window.aloneInFront };
  },
};
