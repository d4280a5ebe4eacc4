// The session record is all that the reducer knows of a session. present.ts turns it into the public `Session`.
// Records are stored as JSON, so no key may be renamed. A field that holds a time must also be named in rewind.ts.
import type { Mirror } from "../model/hosts";
import { agentOf, type RequestKind, type State } from "../model/session";
import type { Details, Outcome, ProcessId, Status, ToolCall } from "./signal";

export interface TurnEnd {
  outcome: Outcome;
  at: number;
  /** The end was concluded from silence, so any word from the agent overrules it. */
  inferred: boolean;
  seen: boolean;
  text: string | null;
}

export interface Turn {
  id: string | null;
  prompt: string | null;
  startedAt: number;
  /** The turn's start by the transcript's clock, once the transcript has reached it. */
  transcriptAt: number | null;
  /** When the turn began, or last carried on after seeming to end. */
  resumedAt: number;
  /** Since when the model has produced nothing at all. This is null once it has produced something. */
  emptySince: number | null;
  asked: boolean;
  /** The agent woke by itself. */
  wakeUp?: boolean;
  /** The id of the `done` wait that the user had not seen when this turn began. */
  unseenWait?: string | null;
  /** The id of the unfinished turn that this one replaced. It is kept until a prompt with an id confirms this turn. */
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
  /** This is false if only a request revealed the call, and Beckon made up its id. */
  announced: boolean;
  /** When a hook announced the call. Hooks fire as each call comes up; a transcript lists a reply's calls at once. */
  hookedAt: number | null;
  startedAt: number | null;
  request: RequestIdentity | null;
  /** The call's responder, and the id of the request that it answers. The token is null once the responder is gone. */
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
  /** The id of the request whose dialog the terminal was last seen to show on top. */
  inFront: string | null;
  lastAnswerAt: number;
  subagents: Subagent[];
  /** The session leads a team. An agent says busy for as long as its teammates live, even while they rest. */
  hasTeam: boolean;
  /** A menu or a message covers the agent's screen. */
  overlay: boolean;
  /** What a tool's form asks. The agent's status says only that something does. */
  form: { text: string; at: number } | null;
  /** The agent's process is stopped, as by Ctrl-Z. */
  suspended: boolean;
  /** The prompts that the agent will give itself later. */
  scheduled: string[];
  /** The files that the agent changed most recently. */
  edited: string[];
  /** The session counts as working until this time, as when a finished subagent is about to wake its parent. */
  wakeBy: number | null;
  /** The agent's own status, if it reports one. */
  reported: AgentStatus | null;
  /** A newer status that may yet prove to be a flicker. */
  unsettled: AgentStatus | null;
  /** What `beckon notify` last said, which outranks the other evidence. */
  declared: { state: State; text: string | null; wait: string; expiresAt: number | null } | null;
}

/** A session as the reducer knows it. It is stored as JSON, so new fields need a default here. */
export interface SessionRecord extends Evidence {
  id: string;
  agent: string;
  state: State;
  since: number;
  /** The id of the current wait, which lets it be announced once however often it is reported. */
  wait: string | null;
  /** The ids of the latest waits that have been announced. */
  announced: string[];
  details: Details;
  firstPrompt: string | null;
  lastReply: string | null;
  process: ProcessId | null;
  /** Other processes that have the session open. The last of them takes over if `process` exits. */
  standby: ProcessId[];
  openedAt: number;
  endedAt: number | null;
  requestCount: number;
  /** Another host's session has a mirror, which is then its only evidence. */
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

const ENTRIES_KEPT = 32;

/** Appends to a list that keeps only its newest entries, so that a session stays small for ever. */
export function remember<T>(list: T[], entry: T, most = ENTRIES_KEPT): void {
  list.push(entry);
  if (list.length > most) list.shift();
}
