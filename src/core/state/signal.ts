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

/** What is known about a session apart from its state. The latest value wins. */
export interface Details {
  cwd?: string;
  project?: string;
  branch?: string;
  model?: string;
  /** By the agent's own name for it, as of its last hook. */
  permissionMode?: string;
  /** Chosen by the user. */
  name?: string;
  /** Given in Beckon, where it outranks the others. Empty once it is taken back. */
  alias?: string;
  pinned?: boolean;
  /** Empty once it has left its group. */
  group?: string;
  queue?: Queued[];
  /** When the turn began after which a queued prompt was last sent. */
  queueSentAfter?: number;
  limits?: AbilityBlockers;
  spend?: Spend | null;
  /** By the transcript, and by the agent's own word, which is better. */
  context?: ContextUse | null;
  reportedContext?: ContextUse | null;
  planLimits?: PlanLimit[];
  conflicts?: Conflict[];
  /** Written by the model. */
  title?: string;
  transcript?: string;
  /** Where its conversation is, if that is not a transcript to follow. */
  store?: string;
  /** The socket on which a plugin takes commands. */
  channel?: string;
  /** The command that reopens it. */
  resume?: string[];
  /** Its process is a server that many sessions share. Its terminal is then the `client`'s, where that is known. */
  shared?: boolean;
  client?: ProcessId | null;
  configFolder?: string;
  /** Run by a script, so nobody waits for its reply. */
  headless?: boolean;
  /** Run through an SDK, whose caller may be a script or an app in which a person chats. `chat` is set once that shows. */
  embedded?: boolean;
  chat?: boolean;
  /** The agent's present id for it, which differs from the row's once it has moved to the background. */
  ownId?: string;
  /** The background job that runs it. Null while it runs in a terminal of its own. */
  job?: string | null;
  /** Whether any terminal is attached to that job. */
  viewed?: boolean;
  /** The allow-listed variables that identify its terminal. */
  terminal?: Record<string, string>;
}

export interface ToolCall {
  /** Null where the agent does not say which call it means. */
  id: string | null;
  /** Equal for calls with the same tool and input. */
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
  /** It is asked once its turn has ended, and the agent is idle while it waits. */
  proposal?: boolean;
  /** The files that it changes, if it changes any. A path may be relative to the session's folder. */
  edits?: string[];
}

export type Fact =
  | { kind: "described"; details: Details }
  | { kind: "attached"; process: ProcessId }
  /** Another process has the session open too, and carries on if this one exits. */
  | { kind: "standby"; process: ProcessId }
  /**
   * `replaces`: the process has left whichever session it ran before. `duringTurn`: the first turn may have begun.
   * `unlessEnded`: it was only found loaded, as it stays for a while after its terminal closes.
   */
  | { kind: "opened"; replaces: boolean; duringTurn?: boolean; unlessEnded?: boolean }
  | { kind: "declared"; state: State; text: string | null; process?: ProcessId | null; expiresAt: number | null }
  | { kind: "exited"; pid: number | null; reason: string }
  /** `overlay`: a menu or notice covers the screen, which may be the user's own. */
  | { kind: "status"; status: Status | null; text?: string; overlay?: boolean }
  | { kind: "reminded"; of: "idle" | RequestKind; text?: string }
  /** The overlay that is open is the agent's own, and waits for the user. */
  | { kind: "overlay-asks"; text?: string }
  /** The words of a form that is about to open, or has just opened. */
  | { kind: "form-asks"; text: string }
  | { kind: "suspension"; suspended: boolean }
  /** `wakeUp`: a monitor, a schedule or a teammate began it, not the user. */
  | { kind: "turn-started"; prompt: string | null; endIsReported?: boolean; wakeUp?: boolean }
  /** What was typed for a command that the agent reports as the prompt `sent`, or with null has yet to report. */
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
  /** `offer` names a way to answer it from outside the terminal. */
  | { kind: "asked"; call: ToolCall; offer?: string }
  /** `kept`: Beckon knowingly holds its dialog back. */
  | { kind: "offer"; token: string; change: "kept" | "withdrawn" }
  | { kind: "call-started"; id: string }
  /** `inTerminal` tells where its request was answered, where the agent says. */
  | { kind: "call-finished"; id: string; key?: string; inTerminal?: boolean; failed?: boolean }
  | { kind: "subagent-started"; id: string; background: boolean; label?: string }
  /** `quietly`: this agent does not wake a parent for a result. */
  | { kind: "subagent-stopped"; id: string; quietly?: boolean }
  /** `unnamed`: tasks such as teammates run too, under ids that are not their subagents'. */
  | { kind: "subagents-listed"; running: string[]; unnamed?: boolean; team?: boolean }
  | { kind: "mirrored"; mirror: Mirror }
  | { kind: "seen" }
  | { kind: "announced"; wait: string; verdict: string }
  | { kind: "woke" }
  | { kind: "clock-set-back"; ms: number }
  | { kind: "tick" };

export interface Origin {
  source: Source;
  /** When it happened, in epoch milliseconds; not when Beckon heard of it. */
  at: number;
  /** The agent's id for the turn, where it gives one. */
  turn?: string;
  /** Set when a subagent, not the main thread, caused it. */
  subagent?: string;
  /** A script's run wrote it, which may be a child that shares the transcript of a session in a terminal. */
  byScript?: boolean;
}

/** One piece of evidence, in terms that hold for every agent. */
export type Signal = Fact & Origin;
export type SignalOf<Kind extends Fact["kind"]> = Extract<Fact, { kind: Kind }> & Origin;
