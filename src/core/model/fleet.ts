// What starting sessions and queueing prompts report.
import type { Tracked } from "../state/record";

export interface Started {
  /** Null for an agent that makes its session only at the first prompt. */
  session: string | null;
  cwd: string;
  terminal: string;
  /** The command that shows it, where it runs in a detached tmux session. */
  attach: string | null;
  note: string | null;
}

export interface Project {
  name: string;
  path: string;
  branch: string | null;
  lastActive: string | null;
  pinned: boolean;
  /** Its latest session that can be resumed. */
  lastSession: string | null;
}

export interface Worktree {
  path: string;
  repository: string;
  branch: string;
  /** Why it would not be removed. Null if nothing would be lost. */
  keptFor: string | null;
  removed?: boolean;
}

export interface Queued {
  id: string;
  text: string;
  /** When it was added or last edited. */
  time: string;
  /** `unconfirmed`: it may or may not have arrived, so it is not sent again until it is edited. */
  status: "waiting" | "sending" | "unconfirmed";
}

export interface Queue {
  session: string;
  queue: Queued[];
  /** Why the first is not being sent. */
  heldFor: string | null;
}

/** Why the first queued prompt has to wait; null if it is due. */
export function reasonToKeep({ details, state, turn, openedAt, suspended }: Tracked): string | null {
  const [first] = details.queue ?? [];
  if (!first) return "nothing is queued";
  if (first.status === "sending") return "it is being sent";
  if (first.status === "unconfirmed") return "it may have arrived already: edit it to send it, or remove it";
  if (state === "ended") return "the session has ended";
  if (suspended) return "the agent is suspended";
  if (state === "error" || turn?.end?.outcome === "error") return "the last turn failed";
  if (state !== "done" && state !== "idle") return "the turn is not finished";
  // An agent can accept a prompt a moment before it reports the turn.
  if (details.queueSentAfter === (turn?.startedAt ?? openedAt)) return "the last prompt's turn has not begun";
  if (turn?.end?.outcome === "done" || Date.parse(first.time) >= (turn?.end?.at ?? openedAt)) return null;
  return `the session was ${turn ? "interrupted" : "reopened"}: edit the prompt or finish a turn to go on`;
}
