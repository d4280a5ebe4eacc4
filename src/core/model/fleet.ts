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
