import type { AgentRequest, State } from "./session";

export interface EventBody {
  time: string;
  type: "state" | "alert" | "action";
  session: string;
  state: State;
  project: string;
  request: AgentRequest | null;
  /** A `state` event names the state before, which is null for a new session. */
  previous?: State | null;
  /** An `alert` event names its banner. The alerts of one burst share a banner. */
  banner?: string;
  /** An `alert` that is not about a wait has this. The event's `session` is empty if the notice is about none. */
  notice?: { kind: string; text: string };
  /** An `action` event tells what a paired device or an agent asked for, and how that ended. `device` names either. */
  action?: { name: string; device: string; outcome: string };
}

export interface LoggedEvent extends EventBody {
  cursor: number;
}

/** One line of a session's explain log, which `beckon explain` prints. */
export interface ExplainStep {
  time: string;
  source: Source;
  evidence: string;
  state: State;
}

export type Source = "hook" | "registry" | "server" | "transcript" | "process" | "user" | "daemon";
