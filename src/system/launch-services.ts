// macOS refuses notifications, without asking the user, from a bundle that LaunchServices does not know. It learns
// of one that is opened or indexed, but Beckon's are started by their executables' paths.
import { appleProgram } from "./platform";
import { run } from "./run";

const LSREGISTER =
  "/System/Library/Frameworks/CoreServices.framework/Frameworks/LaunchServices.framework/Support/lsregister";

async function lsregister(flag: "-f" | "-u", bundle: string): Promise<string | null> {
  const { outcome, code, stdout, stderr } = await run([appleProgram(LSREGISTER), flag, bundle], { limitMs: 10_000 });
  return outcome === "ok" ? null : stderr || stdout.trim() || `lsregister exited with ${code}`;
}

/** Returns the system's error, or null on success. */
export function registerBundle(path: string): Promise<string | null> {
  return lsregister("-f", path);
}

/** Returns the system's error, or null on success. The bundle must still be there. */
export function unregisterBundle(path: string): Promise<string | null> {
  return lsregister("-u", path);
}
