// What the settings and the first run show. Their routes are for this computer alone: the socket and the plain listener.
import type { NotifierChoice, PresenceReport } from "./desktop";

export interface ConfigReply {
  path: string;
  /** Every setting, with the defaults filled in. */
  config: Record<string, unknown>;
  problems: string[];
  /** The names that `alerts.STATE.sound` can take here, besides true and false. */
  sounds: string[];
}

export interface AgentSetup {
  name: string;
  label: string;
  installed: boolean;
  setUp: boolean;
  /** The file that holds Beckon's hooks, or would. */
  file: string;
  /** What Beckon has changed in that file, as a sentence. It is null unless the agent is set up. */
  change: string | null;
  /** What the user has yet to do or should know, each as a sentence. */
  notes: string[];
}

export interface DoctorFinding {
  name: string;
  status: "ok" | "warning" | "failure";
  detail: string;
  fix?: string;
  /** `doctor --fix` would apply the fix. */
  fixable?: boolean;
}

export interface Welcome {
  /** The first run has been finished or skipped. */
  done: boolean;
  platform: "darwin" | "linux";
  /** The menu bar app's permission to notify. It is null where no app runs. */
  permission: PresenceReport["notifications"] | null;
  notifications: NotifierChoice;
  practice: Practice | null;
}

/** The practice session has this in place of an agent's name. */
export const PRACTICE_AGENT = "practice";

/** A request from no real agent, which shows the user how an alert, its click and an answer go. */
export interface Practice {
  session: string;
  /** The id of the request, until it is answered or has expired. */
  request: string | null;
  /** A notifier has shown its alert, and the user has clicked that. */
  notified: boolean;
  clicked: boolean;
  decision: "allow" | "deny" | null;
}
