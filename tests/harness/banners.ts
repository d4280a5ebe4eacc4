// Records the banners that the daemon sends to the system's notifier.
import { join } from "node:path";

/** Gives a reader of all that the system's notifier has been sent: notify-send, or on a Mac the helper or AppleScript. */
export function recordBanners(sandbox) {
  // The Mac's stand-ins write to this file already.
  const file = join(sandbox.tmp, "banners");
  if (!sandbox.isMac)
    sandbox.program(
      "notify-send",
      `[ "$1" != --version ] || exec echo notify-send 0.8.1; printf '%s\\n' "$@" >>'${file}'`,
    );
  return () => sandbox.read(file);
}
