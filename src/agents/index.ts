// The adapters, which hold all that Beckon knows of each agent. Every agent has a folder that exports an `Agent`
// (agent.ts), with a `HistorySource` (history-source.ts) if Beckon can read its past sessions.
// shared/ has the parts that adapters have in common, and setup/ installs and removes their hooks.
// To add an agent, start from cursor/index.ts and add it to `AGENTS`.
import { folded, oneLine } from "../core/text";
import type { Agent } from "./agent";
import { claude } from "./claude";
import { codex } from "./codex";
import { copilot } from "./copilot";
import { cursor } from "./cursor";
import { gemini } from "./gemini";
import { kiro } from "./kiro";
import { opencode } from "./opencode";
import { pi } from "./pi";

export const AGENTS: Agent[] = [claude, codex, gemini, copilot, opencode, pi, kiro, cursor];

export function agentNamed(name: string): Agent | undefined {
  return AGENTS.find((agent) => agent.name === name);
}

/** The agent that a person means, by its name or its label in any letter case. */
export function agentCalled(typed: string): Agent | undefined {
  return AGENTS.find(({ name, label }) => [name, folded(label)].includes(folded(typed).trim()));
}

export function noSuchAgent(typed: string): string {
  return `"${oneLine(typed, 40)}" is not an agent. Choose from ${AGENTS.map(({ name }) => name).join(", ")}.`;
}
