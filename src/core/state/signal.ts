// A signal is one piece of evidence about a session: a `Fact`, which is its content, with an `Origin`, which is its
// source and time. Each agent's adapter turns that agent's own events into signals, and `reduce` takes them in.
import type { Source } from "../model/event";
import type { Queued } from "../model/fleet";
import type { Mirror } from "../model/hosts";
import type { AbilityBlockers, Conflict, RequestKind, State } from "../model/session";
import type { ContextUse, PlanLimit, Spend } from "../model/usage";

export type Outcome = "done" | "interrupted" | "error";

/** What an agent says of itself. The request kinds mean that a dialog is open. */
export type Status = "busy" | "idle" | RequestKind;

/** A pid alone may be reused. `start` is null when the process was gone before Beckon could look. */
export interface ProcessId {
  pid: number;
  start: string | null;
}

/** What is known about a session apart from its state. The latest value wins. The keys are stored as JSON. */
export type Details = AgentDetails & UserDetails & DerivedDetails;

/** What the agent, or its process, tells about a session. */
export interface AgentDetails {
  cwd?: string;
  model?: string;
  /** The permission mode as of the last hook, by the agent's own name for it. */
  permissionMode?: string;
  /** The name that the user gave the session in the agent. It outranks `title`. */
  name?: string;
  /** The title that the model wrote. */
  title?: string;
  /** The agent's own figure for its context, which is better than `context`. */
  reportedContext?: ContextUse | null;
  planLimits?: PlanLimit[];
  transcript?: string;
  /** Where the conversation is kept, if that is not a transcript that can be followed. */
  store?: string;
  /** The socket of a plugin's reply transport. It has nothing to do with the channels that carry alerts. */
  channel?: string;
  configFolder?: string;
  /** A script runs the session, so nobody waits for its reply. */
  headless?: boolean;
  /** The session runs through an SDK, whose caller may be a script or an app in which a person chats. */
  embedded?: boolean;
  /** The agent's present id for the session. It differs from Beckon's once the session has moved to the background. */
  ownId?: string;
  /** The background job that runs the session, or null while it runs in a terminal of its own. */
  job?: string | null;
  /** Whether any terminal is attached to that job. */
  viewed?: boolean;
  /** The allow-listed environment variables that identify the session's terminal. */
  terminal?: Record<string, string>;
}

/** What the user has set in Beckon. */
export interface UserDetails {
  /** The name given in Beckon, which outranks `name` and `title`. It is empty once the user has taken it back. */
  alias?: string;
  pinned?: boolean;
  /** The group is empty once the session has left it. */
  group?: string;
  /** The prompts that wait to be sent. */
  queue?: Queued[];
  /** The start of the turn after which a queued prompt was last sent. */
  queueSentAfter?: number;
}

/** What Beckon has worked out for itself. */
export interface DerivedDetails {
  project?: string;
  branch?: string;
  /** What blocks each ability. These are not plan limits. */
  limits?: AbilityBlockers;
  terminalName?: string | null;
  spend?: Spend | null;
  /** The context as counted from the transcript. */
  context?: ContextUse | null;
  conflicts?: Conflict[];
  /** The command that reopens the session. */
  resume?: string[];
  /** The session's process is a server that many sessions share. */
  shared?: boolean;
  /** The process whose terminal shows a `shared` session, if that is known. */
  client?: ProcessId | null;
  /** An `embedded` session has turned out to be a person's chat. */
  chat?: boolean;
  /** The session is the first run's practice request, which no agent is behind. */
  practice?: boolean;
}

export interface ToolCall {
  /** The id is null if the agent does not say which call it means. */
  id: string | null;
  /** Calls with the same tool and input have the same key. */
  key: string;
  tool: string;
  summary: string;
  /** The summary leaves out nothing that bears on approving it. */
  complete: boolean;
  kind: RequestKind;
  /** Questions and plans block on the user whatever the permission rules say. */
  alwaysAsks: boolean;
  /** The summary is a shell command, so the process table can show that it runs. */
  shell: boolean;
  /** The user is asked only once the turn has ended, and the agent is idle while it waits. See proposals.ts. */
  proposal?: boolean;
  /** The files that the call changes, if any. A path may be relative to the session's folder. */
  edits?: string[];
}

export type Fact =
  | { kind: "described"; details: Details }
  | { kind: "attached"; process: ProcessId }
  /** Another process has the session open too, and carries on if this one exits. */
  | { kind: "standby"; process: ProcessId }
  /**
   * `replaces`: the process has left whichever session it ran before. `duringTurn`: the first turn may have begun.
   * `unlessEnded`: the session was only found loaded in a server, as it stays for a while after its terminal closes.
   */
  | { kind: "opened"; replaces: boolean; duringTurn?: boolean; unlessEnded?: boolean }
  /** A program states its own state through `beckon notify`. */
  | { kind: "declared"; state: State; text: string | null; process?: ProcessId | null; expiresAt: number | null }
  | { kind: "exited"; pid: number | null; reason: string }
  /** `overlay`: a menu or notice covers the screen, which may be the user's own. */
  | { kind: "status"; status: Status | null; text?: string; overlay?: boolean }
  /** The agent reminds the user, many seconds late, that it is idle or waits at a dialog. */
  | { kind: "reminded"; of: "idle" | RequestKind; text?: string }
  /** The overlay that is open is the agent's own, and waits for the user. */
  | { kind: "overlay-asks"; text?: string }
  /** The words of a form that is about to open, or has just opened. */
  | { kind: "form-asks"; text: string }
  | { kind: "suspension"; suspended: boolean }
  /** `wakeUp`: a monitor, a schedule or a teammate began the turn, not the user. */
  | { kind: "turn-started"; prompt: string | null; endIsReported?: boolean; wakeUp?: boolean }
  /** The user typed `text`, and the agent reports it as the prompt `sent`. That is null until the agent has done so. */
  | { kind: "typed"; text: string; sent: string | null }
  /** The prompts that the agent will give itself later. */
  | { kind: "scheduled"; prompts: string[] }
  | { kind: "model-called" }
  | { kind: "replied"; text: string }
  /** `tentative`: an error or the reply itself may follow in a moment. */
  | { kind: "turn-ended"; outcome: Outcome; text?: string; tentative?: boolean }
  /** Whatever dialogs the main thread had open for an earlier reply are over. */
  | { kind: "moved-on" }
  /** This call's dialog is over, though the call may ask again. */
  | { kind: "answered"; id: string }
  /** Of several open requests, the terminal shows this one. */
  | { kind: "in-front"; request: string }
  | { kind: "call-announced"; call: ToolCall }
  /** `responderToken` names the responder that can answer the request from outside the terminal. */
  | { kind: "asked"; call: ToolCall; responderToken?: string }
  /** `kept`: Beckon knowingly holds the request's dialog back. `withdrawn`: the responder is gone. */
  | { kind: "responder-changed"; token: string; change: "kept" | "withdrawn" }
  | { kind: "call-started"; id: string }
  /** `inTerminal` tells where its request was answered, where the agent says. */
  | { kind: "call-finished"; id: string; key?: string; inTerminal?: boolean; failed?: boolean }
  | { kind: "subagent-started"; id: string; background: boolean; label?: string }
  /** `quietly`: this agent does not wake a parent for a result. */
  | { kind: "subagent-stopped"; id: string; quietly?: boolean }
  /** `unnamed`: tasks such as teammates run too, under ids that are not their subagents'. */
  | { kind: "subagents-listed"; running: string[]; unnamed?: boolean; team?: boolean }
  /** Another host has described one of its sessions. */
  | { kind: "mirrored"; mirror: Mirror }
  /** The user has looked at the session. */
  | { kind: "seen" }
  /** The wait has had its alert, or is to get none. `verdict` says which, for the explain log. */
  | { kind: "announced"; wait: string; verdict: string }
  /** The machine has woken from sleep. */
  | { kind: "woke" }
  | { kind: "clock-set-back"; ms: number }
  /** The time that `deadlineOf` asked for has come. */
  | { kind: "tick" };

export interface Origin {
  source: Source;
  /** When the fact happened, in epoch milliseconds. Beckon may have heard of it much later. */
  at: number;
  /** The agent's id for the turn, where it gives one. */
  turn?: string;
  /** The subagent that caused the signal. It is absent for the main thread. */
  subagent?: string;
  /** The signal is from a script's run, which may be a child that shares the transcript of a session in a terminal. */
  byScript?: boolean;
}

/** One piece of evidence, in terms that hold for every agent. */
export type Signal = Fact & Origin;
export type SignalOf<Kind extends Fact["kind"]> = Extract<Fact, { kind: Kind }> & Origin;
