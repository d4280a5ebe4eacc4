// The bodies of the API's replies. The command line and the page read them, and actions return some as they are.
import type { Answer, RequestDetail } from "./answer";
import type { ConversationPage, Task } from "./conversation";
import type { NotificationServer, NotifierChoice, PresenceReport } from "./desktop";
import type { ExplainStep } from "./event";
import type { AgentRequest, Session } from "./session";
import type { PlanLimit } from "./usage";

export interface OpenRequest {
  session: string;
  request: AgentRequest;
  /** The detail is null if only the terminal can answer. */
  detail: RequestDetail | null;
}

export interface Answered {
  session: string;
  request: AgentRequest;
  decision: Answer["decision"];
  note: string | null;
}

export interface Sent {
  session: string;
  /** `queued` means that the agent has the reply, and takes it up when its current step ends. */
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
  /** The version changes whenever the screen does, apart from a blinking bullet. */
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
  /** Whether Beckon can repair the hooks. If not, the user has to edit the file. */
  repairable: boolean;
}

export interface Health extends Counters {
  version: string;
  pid: number;
  startedAt: string;
  /** The cursor of the newest event. */
  cursor: number;
}

export interface Diagnosis {
  /** The terminals of live sessions, each with what keeps a click from going all the way. */
  terminals: { name: string; problem: string | null }[];
  app: PresenceReport | null;
  notifications: NotifierChoice;
  bannerProblem: string | null;
  /** This is null on a Mac, and if no notification server answers. */
  notificationServer: NotificationServer | null;
}

export interface SessionList {
  sessions: Session[];
  /** Plan limits are present only once an agent has reported any. */
  limits?: PlanLimit[];
  /** Warnings are present only when something needs fixing, such as a broken config file. */
  warnings?: string[];
}

export interface Snapshot {
  time: string;
  sessions: Session[];
  limits: PlanLimit[];
  hookProblems: HookProblem[];
  /** For each session, a number that changes when its conversation may have. */
  revisions: Record<string, number>;
  /** When the user asked for a test alert on this device. Only the next snapshot has it. */
  testAlert?: string;
}

export interface NextSnapshot {
  version: string;
  /** The snapshot is null if nothing has changed. */
  snapshot: Snapshot | null;
}

export interface Conversation extends ConversationPage {
  session: Session;
  subagents: { id: string; label: string; running: boolean }[];
  tasks: Task[];
}

export interface Explanation {
  session: Session;
  evidence: Record<string, string>;
  steps: ExplainStep[];
}

export interface SilenceReply {
  sessions: string[];
  projects: string[];
  snoozedUntil: string | null;
  warnings?: string[];
}

export interface ErrorReply {
  error: { code: string; message: string };
}
