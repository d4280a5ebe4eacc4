import type { Agent } from "./agent";

/** Several agents take patches in this format, under tool names of their own. */
const PATCHED_FILE = /^\*\*\* (?:Add|Update|Delete) File: (.+)$/gm;

/** The files that a call changes, as it names them. Beckon cannot know what a shell command changes. */
export function filesEditedBy(agent: Agent | undefined, tool: string, summary: string): string[] {
  const patched = Array.from(summary.matchAll(PATCHED_FILE), ([, path = ""]) => path);
  if (patched.length > 0) return patched;
  const isEditing = agent?.editingTools.some((name) => name.toLowerCase() === tool.toLowerCase());
  return isEditing ? summary.split("\n").filter(Boolean) : [];
}
