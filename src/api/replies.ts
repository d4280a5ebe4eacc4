import type { NotificationServer } from "../alerts/desktop/notification-server";
import type { NotifierChoice } from "../alerts/desktop/notifier-chain";
import type { ConversationPage, Task } from "../core/model/conversation";
import type { Step } from "../core/model/event";
import type { Counters, HookProblem } from "../core/model/replies";
import type { Session } from "../core/model/session";
import type { PlanLimit } from "../core/model/usage";
import type { PresenceReport } from "../monitors/presence";

export interface Health extends Counters {
  version: string;
  pid: number;
  startedAt: string;
  /** The newest event. */
  cursor: number;
}

export interface Diagnosis {
  /** The terminals of live sessions, each with what keeps a click from going all the way. */
  terminals: { name: string; problem: string | null }[];
  app: PresenceReport | null;
  notifications: NotifierChoice;
  bannerProblem: string | null;
  /** Null on a Mac, and where none answers. */
  notificationServer: NotificationServer | null;
}

export interface SessionList {
  sessions: Session[];
  /** Present only once an agent has reported any. */
  limits?: PlanLimit[];
  /** Present only when something needs fixing, such as a broken config file. */
  warnings?: string[];
}

export interface Snapshot {
  time: string;
  sessions: Session[];
  limits: PlanLimit[];
  hookProblems: HookProblem[];
  /** For each session, a number that changes when its conversation may have. */
  revisions: Record<string, number>;
}

export interface NextSnapshot {
  version: string;
  /** Null if nothing has changed. */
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
  steps: Step[];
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
