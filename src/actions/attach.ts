import { agentNamed } from "../agents";
import type { SessionRecord } from "../core/state/record";
import { shellWord } from "../core/text";
import { findProgram } from "../system/run";
import { locate } from "../terminals/chain";
import { openTab } from "../terminals/new-tab";
import type { Machine, Place } from "../terminals/terminal";
import { viewerOf } from "./viewers";

const ATTACH_MS = 10_000;

/** The command that shows a background session in a terminal. */
function attachCommand({ agent, details }: SessionRecord, program?: string): string[] {
  const known = agentNamed(agent);
  return known?.background?.attach(program ?? known.program, details) ?? [];
}

export function howToAttach(session: SessionRecord): string {
  return `It runs in the background. Attach with: ${attachCommand(session).map(shellWord).join(" ")}`;
}

/** Attaches to a background session in a new tab beside one of `places`. False if no terminal came to show it. */
export async function attachInNewTab(session: SessionRecord, places: Place[], machine: Machine): Promise<boolean> {
  const program = findProgram(agentNamed(session.agent)?.program ?? "");
  const spots = await Promise.all(places.map((place) => locate(place, machine)));
  // A detached tmux session would show it to nobody.
  const hasTerminal = machine.platform === "darwin" || spots.some((found) => found?.spot.open);
  if (!program || !hasTerminal) return false;
  await openTab(attachCommand(session, program), { places, atDesk: true }, machine);
  for (const deadline = Date.now() + ATTACH_MS; Date.now() < deadline; await Bun.sleep(200)) {
    if ((await viewerOf(session, machine)) !== null) return true;
  }
  return false;
}
