// A background session has no terminal of its own. It is reached through whichever terminal is attached to it now.
import { agentNamed } from "../agents";
import { screenLines } from "../core/screen";
import type { SessionRecord } from "../core/state/record";
import { locate } from "../terminals/chain";
import { placeOf } from "../terminals/place";
import type { Machine } from "../terminals/terminal";

/** The process that shows a background session. Null if none does, or if Beckon cannot be sure which. */
export async function viewerOf({ agent, details }: SessionRecord, machine: Machine): Promise<number | null> {
  const screenOf = async (pid: number): Promise<string[]> => {
    const found = await locate(await placeOf(pid, machine), machine);
    return screenLines((found?.direct && (await found.spot.keyboard?.read?.().catch(() => ""))) || "");
  };
  return (await agentNamed(agent)?.background?.viewerOf(details, machine.processes, screenOf)) ?? null;
}
