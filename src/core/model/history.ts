// What history's commands and routes report.
import type { Entry } from "./conversation";
import type { Spend } from "./usage";

export const GROUPINGS = ["daily", "weekly", "monthly", "session", "project", "model", "blocks"] as const;
export type Grouping = (typeof GROUPINGS)[number];
/** What `usage` takes. `today` is the daily report of one day. */
export const REPORTS = ["today", ...GROUPINGS] as const;

export const isByTime = (grouping: Grouping): boolean => !["session", "project", "model"].includes(grouping);

export interface Totals extends Spend {
  input: number;
  output: number;
  cacheWrite: number;
  cacheRead: number;
  requests: number;
  /** The totals include a fork that was counted without its parent, or a run's total in place of its model calls. */
  approximate: boolean;
}

export interface UsageRow extends Totals {
  /** The date, week, month, session, project, model or block's start. The row repeats it under that name. */
  key: string;
  models: string[];
  agent?: string;
  project?: string;
  /** The row of a day, week or month tells how long agents waited at a request. */
  waitingSeconds?: number;
  /** Only the row of a block has the fields from here on. */
  start?: string;
  end?: string;
  active?: boolean;
  tokensPerMinute?: number | null;
}

export interface UsageReport {
  grouping: Grouping;
  timezone: string;
  rows: UsageRow[];
  totals: Totals;
  unpricedModels: string[];
  /** Lines that should have held usage, and were not JSON. */
  malformedLines: number;
  /** Sessions with replies whose usage could not be read. */
  uncountedSessions: string[];
  /** Each reason why a figure may be wrong, as a sentence. */
  warnings: string[];
}

export interface PastSession {
  session: string;
  agent: string;
  title: string;
  project: string;
  cwd: string | null;
  startedAt: string;
  lastAt: string;
  /** A shell command that reopens the session. */
  resume: string | null;
}

export interface SearchResult extends PastSession {
  time: string;
  role: Entry["role"];
  snippet: string;
  /** How many of the session's entries match. */
  matches: number;
  /** The id of the entry that the snippet is from. It is null if only the title or the name matches. */
  entry: string | null;
}

/** A stored conversation, or one page of it. */
export interface PastConversation {
  session: PastSession;
  entries: Entry[];
  /** The cursors that ask for the pages on either side. Each is null at that end of the conversation. */
  before: number | null;
  after: number | null;
}

export interface Review extends PastSession {
  prompts: string[];
  tools: Record<string, number>;
  skills: string[];
  files: string[];
  failures: string[];
  spend: Spend | null;
  /**
   * The counts are null for a session that Beckon did not watch. Its times are then estimated from the conversation.
   */
  approvals: number | null;
  questions: number | null;
  workingSeconds: number;
  waitingSeconds: number;
}

export interface SessionDiff {
  session: string;
  /** The commit that the diff starts from. */
  base: string;
  files: { path: string; diff: string }[];
  truncated: boolean;
}
