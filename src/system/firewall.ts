import { appleProgram } from "./platform";
import type { Run } from "./run";

const TOOL = "/usr/libexec/ApplicationFirewall/socketfilterfw";
const OPTIONS = "System Settings > Network > Firewall > Options";
const PROMPT = `Choose Allow when macOS asks whether beckon may accept incoming connections, as it does again after each upgrade. If a phone times out, allow beckon in ${OPTIONS}.`;

export interface Firewall {
  /** Whether the firewall is sure to keep phones out. */
  blocks: boolean;
  detail: string;
  advice: string;
}

/** Says whether macOS's firewall may keep a phone out, or returns null if it is off. This needs no administrator. */
export async function macFirewall(run: Run): Promise<Firewall | null> {
  const ask = async (flag: string): Promise<string> => (await run([appleProgram(TOOL), flag])).stdout;
  const [global = "", blockAll = "", apps = ""] = await Promise.all(
    ["--getglobalstate", "--getblockall", "--listapps"].map(ask),
  );
  // The words around the number differ between releases.
  const state = /\(State = (\d)\)/.exec(global)?.[1];
  if (state === "0") return null;
  if (!state) return { blocks: false, detail: "The firewall may be on.", advice: PROMPT };
  if (state === "2" || /set to (enabled|block all)/.test(blockAll))
    return {
      blocks: true,
      detail: "The firewall blocks all incoming connections, so no phone can get in.",
      advice: `Turn off "Block all incoming connections" in ${OPTIONS}, or pair through a tunnel with --url.`,
    };
  const blocked = Array.from(apps.matchAll(/^\d+ : +(.*?)\s*\n\s*\( ?Block incoming/gm), ([, path]) => path);
  if (blocked.includes(process.execPath))
    return {
      blocks: true,
      detail: "The firewall blocks Beckon, so no phone can get in.",
      advice: `Allow incoming connections for beckon in ${OPTIONS}.`,
    };
  // An entry that allows this path proves nothing, since it holds only for the build that the user allowed.
  return { blocks: false, detail: "The firewall is on.", advice: PROMPT };
}
