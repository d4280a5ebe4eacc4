// What actions report. The API sends these as they are.
import type { Answer, RequestDetail } from "./answer";
import type { Request } from "./session";

export interface OpenRequest {
  session: string;
  request: Request;
  /** Null where only the terminal can answer. */
  detail: RequestDetail | null;
}

export interface Answered {
  session: string;
  request: Request;
  decision: Answer["decision"];
  note: string | null;
}

export interface Sent {
  session: string;
  /** `queued`: the agent has it, and takes it up when its current step ends. */
  delivery: "delivered" | "queued";
  via: "terminal" | "agent";
  note: string | null;
}

export interface Focused {
  session: string;
  precision: "pane" | "tab" | "window" | "app" | "none";
  /** The terminals that the session is in, innermost first. */
  terminals: string[];
  hint: string | null;
}

export interface Peeked {
  session: string;
  screen: string;
  /** Differs whenever the screen does. */
  version: string;
}

/** How the watching of agents is going. */
export interface Counters {
  rejectedEvents: number;
  faultyLines: number;
  /** Hook events and transcript records that said nothing of a state, since the daemon started. */
  skippedEvents: number;
  skippedRecords: number;
  /** The system has refused a file watcher. */
  polling: boolean;
  clockJump: { at: number; ms: number } | null;
  /** The token of the last test event from `doctor`. */
  lastProbe: string | null;
}

/** What is wrong with the hooks in one of an agent's config folders. */
export interface HookProblem {
  agent: string;
  text: string;
  /** Otherwise the user has to edit the file. */
  repairable: boolean;
}
