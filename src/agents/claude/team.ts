import type { Fact } from "../../core/state/signal";

/** A teammate in a pane of its own is a process with its own session id. Only its arguments name its lead. */
export function teammateOf(commandLine = ""): { id: string; lead: string } | null {
  const id = / --agent-id (\S+)/.exec(commandLine)?.[1];
  const lead = / --parent-session-id ([\w-]+)/.exec(commandLine)?.[1];
  return id && lead ? { id, lead } : null;
}

/**
 * Turns a teammate's event into facts about a subagent of its lead. `facts` are what the event would say of a session.
 */
export function asSubagent(id: string, event: string, facts: Fact[]): Fact[] {
  if (["Stop", "StopFailure", "SubagentStop", "SessionEnd"].includes(event)) return [{ kind: "subagent-stopped", id }];
  const calls = facts.filter(({ kind }) => kind === "call-announced" || kind === "asked" || kind === "call-finished");
  const atWork = event === "UserPromptSubmit" || event === "PreToolUse";
  return atWork ? [{ kind: "subagent-started", id, background: true }, ...calls] : calls;
}
