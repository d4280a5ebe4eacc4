// The one seam between macOS and Linux. No other file in src reads `process.platform`.
import { basename } from "node:path";
import { STAMP } from "./stamp";

export const PLATFORM: NodeJS.Platform = STAMP.platform ?? process.platform;

/** The rig's build is running on a real Mac, where the tests must leave the machine alone. */
const RIG_ON_MAC = STAMP.platform !== undefined && process.platform === "darwin";

// A Mac has no private networks, so pairing would listen on the user's LAN and raise the firewall's prompt.
if (RIG_ON_MAC) Object.assign(process.getBuiltinModule("os"), { networkInterfaces: () => ({}) });

/** Returns the whole path of one of macOS's own programs. The rig gets only the name, and finds a stand-in on PATH. */
export function appleProgram(path: string): string {
  return process.platform === "darwin" && !RIG_ON_MAC ? path : basename(path);
}
