export interface Started {
  /** The id is null for an agent that makes its session only at the first prompt. */
  session: string | null;
  cwd: string;
  terminal: string;
  /** The command that shows the session, if it runs in a detached tmux session. */
  attach: string | null;
  note: string | null;
}

export interface Project {
  name: string;
  path: string;
  branch: string | null;
  lastActive: string | null;
  pinned: boolean;
  /** The project's latest session that can be resumed. */
  lastSession: string | null;
}

/** What a new session can be started with. */
export interface StartChoices {
  projects: Project[];
  agents: string[];
  /** The agent that starts if none is named. */
  defaultAgent: string | null;
  /** For each agent, the models that its recent sessions used, and the permission modes that it can start in. */
  models: Record<string, string[]>;
  modes: Record<string, string[]>;
}

export interface Worktree {
  path: string;
  repository: string;
  branch: string;
  /** Why the worktree would not be removed, or null if nothing would be lost. */
  keptFor: string | null;
  removed?: boolean;
}

export interface Queued {
  id: string;
  text: string;
  /** When the prompt was added or last edited. */
  time: string;
  /** An `unconfirmed` prompt may or may not have arrived, so it is not sent again until it is edited. */
  status: "waiting" | "sending" | "unconfirmed";
}

export interface Queue {
  session: string;
  queue: Queued[];
  /** Why the first prompt is not being sent. */
  heldFor: string | null;
}
