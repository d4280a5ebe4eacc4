import type { AgentRequest, State } from "./session";

export interface EventBody {
  time: string;
  type: "state" | "alert" | "action";
  session: string;
  state: State;
  project: string;
  request: AgentRequest | null;
  /** On `state` events: null for a new session. */
  previous?: State | null;
  /** On `alert` events: alerts of one burst share a banner. */
  banner?: string;
  /** On an `alert` that is not about a wait. Its `session` is empty if it is about none. */
  notice?: { kind: string; text: string };
  /** On `action` events: what a paired device or an agent asked for, and how that ended. `device` names either. */
  action?: { name: string; device: string; outcome: string };
}

export interface LoggedEvent extends EventBody {
  cursor: number;
}

/** One line of a session's history, as `explain` prints it. */
export interface ExplainStep {
  time: string;
  source: Source;
  evidence: string;
  state: State;
}

export type Source = "hook" | "registry" | "server" | "transcript" | "process" | "user" | "daemon";
