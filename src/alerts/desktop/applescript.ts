import type { Banner } from "../../core/display/banner";
import { run } from "../../system/run";
import type { BannerEvents, Notifier } from "./notifier";

const LIMIT_MS = 10_000;

// The script is a constant, so that an agent's text stays text.
const DISPLAY = `on run argv
  if item 3 of argv is "" then
    display notification (item 2 of argv) with title (item 1 of argv)
  else
    display notification (item 2 of argv) with title (item 1 of argv) sound name (item 3 of argv)
  end if
end run`;

/**
 * AppleScript is the last resort on macOS. It needs no bundle, but its banners have no buttons, report no click and
 * cannot be withdrawn.
 */
export const appleScriptNotifier: Notifier = {
  name: "applescript",
  obstacle: async () => null,
  async show({ title, body, sound }: Banner, { onShown, onFailure }: BannerEvents) {
    const soundName = sound === true ? "default" : sound || "";
    const options = { input: DISPLAY, limitMs: LIMIT_MS };
    const { outcome, stderr } = await run(["osascript", "-", title, body, soundName], options);
    if (outcome === "ok") onShown();
    else onFailure(stderr || "osascript failed.");
  },
  withdraw() {},
};
