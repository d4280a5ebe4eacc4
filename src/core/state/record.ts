import type { Mirror } from "../model/hosts";
import type { RequestKind, State } from "../model/session";
import { agentOf } from "../model/session";
import type { Details, Outcome, ProcessId, Status, ToolCall } from "./signal";

export interface TurnEnd {
  outcome: Outcome;
  at: number;
  /** Concluded from silence, so any word from the agent overrules it. */
  inferred: boolean;
  seen: boolean;
  text: string | null;
}

export interface Turn {
  id: string | null;
  prompt: string | null;
  startedAt: number;
  /** Its start by the transcript's clock, once the transcript has reached it. */
  transcriptAt: number | null;
  /** When it began, or last carried on after seeming to end. */
  resumedAt: number;
  /** Since when the model has produced nothing at all; null once it has. */
  emptySince: number | null;
  asked: boolean;
  /** The agent woke by itself. */
  wakeUp?: boolean;
  /** The `done` that the user had not seen when it began. */
  unseenWait?: string | null;
  /** The id of the unfinished turn that it replaced, for as long as no prompt with an id has confirmed it. */
  displaced?: string;
  end: TurnEnd | null;
}

/** A request's identity, which holds however many sources go on to describe it. */
export interface RequestIdentity {
  id: string;
  openedAt: number;
}

export interface OpenCall extends ToolCall {
  id: string;
  subagent: string | null;
  at: number;
  /** False when only a request revealed the call, and Beckon made up its id. */
  announced: boolean;
  /** Hooks fire as each call's turn comes; the transcript lists a whole reply's calls at once. */
  hookedAt: number | null;
  startedAt: number | null;
  request: RequestIdentity | null;
  /** For which request a way to answer was offered. The token is null once that is gone. */
  offer?: { request: string; token: string | null; kept: boolean; voided?: boolean };
}

export interface ClosedCall {
  id: string;
  key: string | null;
  announced: boolean;
  at: number;
}

/** The agent says that it waits, without saying for which call. */
export interface Dialog {
  request: RequestIdentity;
  kind: RequestKind;
  text: string | null;
  at: number;
}

export interface Subagent {
  id: string;
  label?: string;
  running: boolean;
  background: boolean;
  at: number;
}

export interface AgentStatus {
  status: Status;
  at: number;
}

/** What one run of the agent has shown. A resume starts afresh. */
export interface Evidence {
  turn: Turn | null;
  pastTurns: string[];
  calls: OpenCall[];
  closedCalls: ClosedCall[];
  dialog: Dialog | null;
  /** The request that its terminal was last seen to show. */
  inFront: string | null;
  lastAnswerAt: number;
  subagents: Subagent[];
  /** It leads a team. An agent says busy for as long as its teammates live, even at rest. */
  hasTeam: boolean;
  /** A menu or notice covers its screen. */
  overlay: boolean;
  /** What a tool's form asks. The agent's status says only that something does. */
  form: { text: string; at: number } | null;
  /** Its process is stopped, as by Ctrl-Z. */
  suspended: boolean;
  /** The prompts that it will give itself later. */
  scheduled: string[];
  /** The files that it changed last. */
  edited: string[];
  /** A finished subagent wakes its parent: until then the session still works. */
  wakeBy: number | null;
  reported: AgentStatus | null;
  /** A newer report that may yet prove to be a flicker. */
  unsettled: AgentStatus | null;
  /** What `notify` last said, which outranks the rest. */
  declared: { state: State; text: string | null; wait: string; expiresAt: number | null } | null;
}

/** A session as the reducer knows it. It is stored as JSON, so new fields need a default here. */
export interface SessionRecord extends Evidence {
  id: string;
  agent: string;
  state: State;
  since: number;
  /** Names the current wait, so that it is announced once however often it is reported. */
  wait: string | null;
  announced: string[];
  details: Details;
  firstPrompt: string | null;
  lastReply: string | null;
  process: ProcessId | null;
  standby: ProcessId[];
  openedAt: number;
  endedAt: number | null;
  requestCount: number;
  /** Set for another machine's session, and then the only evidence. */
  mirror: Mirror | null;
}

export function noEvidence(): Evidence {
  return {
    turn: null,
    pastTurns: [],
    calls: [],
    closedCalls: [],
    dialog: null,
    inFront: null,
    lastAnswerAt: 0,
    subagents: [],
    hasTeam: false,
    overlay: false,
    form: null,
    suspended: false,
    scheduled: [],
    edited: [],
    wakeBy: null,
    reported: null,
    unsettled: null,
    declared: null,
  };
}

export function newSession(id: string, at: number): SessionRecord {
  return {
    id,
    agent: agentOf(id),
    state: "idle",
    since: at,
    wait: null,
    announced: [],
    details: {},
    firstPrompt: null,
    lastReply: null,
    process: null,
    standby: [],
    openedAt: 0,
    endedAt: null,
    requestCount: 0,
    mirror: null,
    ...noEvidence(),
  };
}

const MEMORY = 32;

/** Appends to a list that keeps only its newest entries, so that a session stays small for ever. */
export function remember<T>(list: T[], entry: T, most = MEMORY): void {
  list.push(entry);
  if (list.length > most) list.shift();
}
