// A background session has no terminal of its own. It is reached through whichever terminal is attached to it now.

import { agentNamed } from "../agents";
import { screenLines } from "../core/screen";
import type { SessionRecord } from "../core/state/record";
import { shellWord } from "../core/text";
import { pollUntil } from "../system/poll";
import { findProgram } from "../system/run";
import { locate } from "../terminals/chain";
import { openTab } from "../terminals/new-tab";
import { placeOf } from "../terminals/place";
import type { Machine, Place } from "../terminals/terminal";

const ATTACH_MS = 10_000;

/** Returns the process that shows a background session. It is null if none does, or if Beckon cannot be sure which. */
export async function viewerOf({ agent, details }: SessionRecord, machine: Machine): Promise<number | null> {
  const screenOf = async (pid: number): Promise<string[]> => {
    const found = await locate(await placeOf(pid, machine), machine);
    const screen = found?.direct ? await found.spot.keyboard?.read?.().catch(() => "") : "";
    return screenLines(screen ?? "");
  };
  return (await agentNamed(agent)?.background?.viewerOf(details, machine.processes, screenOf)) ?? null;
}

/** The command that shows a background session in a terminal. */
function attachCommand({ agent, details }: SessionRecord, program?: string): string[] {
  const known = agentNamed(agent);
  return known?.background?.attach(program ?? known.program, details) ?? [];
}

export function howToAttach(session: SessionRecord): string {
  return `It runs in the background. Attach with: ${attachCommand(session).map(shellWord).join(" ")}`;
}

/** Attaches to a background session in a new tab beside one of `places`. It returns false if no terminal came to show it. */
export async function attachInNewTab(session: SessionRecord, places: Place[], machine: Machine): Promise<boolean> {
  const program = findProgram(agentNamed(session.agent)?.program ?? "");
  const spots = await Promise.all(places.map((place) => locate(place, machine)));
  // A detached tmux session would show it to nobody.
  const hasTerminal = machine.platform === "darwin" || spots.some((found) => found?.spot.open);
  if (!program || !hasTerminal) return false;
  await openTab(attachCommand(session, program), { places, needsWindow: true }, machine);
  return (await pollUntil(ATTACH_MS, () => viewerOf(session, machine), 200)) !== null;
}
