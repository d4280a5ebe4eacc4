// The reasons for which an action is not possible. An action refuses with them, and monitors/abilities.ts stores them.
import { agentNamed } from "../agents";
import type { KeyMap, ReplyTransport } from "../agents/agent";
import type { SessionRecord } from "../core/state/record";
import { tilde } from "../system/paths";
import type { Machine } from "../terminals/terminal";
import type { Pane } from "./context";

function unpressable({ file }: KeyMap, job: string): string {
  return `${tilde(file ?? "")} leaves no key that Beckon can press to ${job}. Bind Ctrl with a letter to it too.`;
}

/** Returns why no reply can be typed, or null if one can. */
export function whyNoText({ agent, details }: SessionRecord, { terminal, fix, send, read }: Pane): string | null {
  const typing = agentNamed(agent)?.typing;
  if (!typing) return `${agent} takes no replies.`;
  if (!send || !read) return `${terminal} cannot take a reply from Beckon. ${fix}`;
  const keys = typing.keysOf(details);
  return keys.submit ? null : unpressable(keys, "send a prompt");
}

/** Returns why no key can stop a turn, or null if one can. */
export function whyNoInterrupt(session: SessionRecord, pane: Pane): string | null {
  const keys = pane.press && agentNamed(session.agent)?.typing?.keysOf(session.details);
  if (!keys) return whyNoKeys(session, pane);
  return keys.interrupt ? null : unpressable(keys, "stop a turn");
}

/** Returns why the agent's reply transport would not pass on a reply, or null if it would. */
export async function obstacleTo(
  { obstacle }: ReplyTransport,
  session: SessionRecord,
  { processes }: Machine,
): Promise<string | null> {
  if (!obstacle) return null;
  return obstacle(session.details, session.process ? await processes.commandLine(session.process.pid) : "");
}

export function whyNoKeys({ agent }: SessionRecord, { terminal, fix }: Pane): string {
  return agentNamed(agent)?.typing
    ? `${terminal} cannot take keys from Beckon. ${fix}`
    : `${agent} cannot be interrupted.`;
}
