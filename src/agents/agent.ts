// The contract between Beckon and an agent. Start with `Agent`, at the end of the file: the other types are its parts.
// An adapter only turns what its agent says into signals. The reducer in core/state decides what state they add up to.
// cursor/index.ts is a short example, with only hooks as its evidence.
import type { Key, Keyboard } from "../core/keyboard";
import type { Answer, RequestDetail } from "../core/model/answer";
import type { ConversationPage, Image, Task } from "../core/model/conversation";
import type { SessionRecord } from "../core/state/record";
import type { Details, Signal } from "../core/state/signal";
import type { HeldHook } from "../system/held-hook";
import type { HookCaller, HookEvent } from "../system/hook";
import type { Environment } from "../system/paths";
import type { ProcessTable } from "../system/processes";
import type { HistorySource } from "./history-source";
import type { FolderVariable } from "./resume";
import type { HookSettings } from "./setup/hook-settings";
import type { OwnFile } from "./setup/own-file";

/** A live handle that can answer one request from outside its terminal. */
export interface Responder {
  /** Reads what `detail` needs from the project's folder. It runs before the request is stored, and never throws. */
  prepare?(cwd: string | undefined): Promise<void>;
  /**
   * Returns the request in full. The content of a file outside the project is included only `forOwner`, on this
   * machine.
   */
  detail(reader?: { forOwner?: boolean }): RequestDetail;
  /**
   * Gives the answer to the agent, and throws if it cannot have arrived. Resolves to true if the agent has confirmed
   * it. After any other result, Beckon waits for evidence that the agent has reacted.
   */
  deliver(answer: Answer, keyboard: Keyboard): Promise<unknown>;
  /** Beckon calls this when the request is over, or is left to the terminal. */
  release?(): void;
  /** The terminal may show no dialog until `release` is called. */
  mayHideDialog?: boolean;
  /** `deliver` works by reading the screen and pressing keys. */
  byKeys?: boolean;
  /** Returns whether the screen shows this request's dialog. That tells it from other open requests. */
  isOn?(lines: string[]): boolean;
  /** `deliver` passes on the reason for a denial. Without this, Beckon sends the reason afterwards as a reply. */
  carriesReason?: boolean;
  /** A denial refuses the other open requests too. That ends the turn, so the reason has to follow as a reply. */
  deniesAll?: boolean;
  /** The daemon sets this on a responder that the next daemon can take over. Adapters leave it out. */
  lasting?: Lasting;
}

/** Keeps a responder on disk across a restart of the daemon. */
export interface Lasting {
  keep(session: string, token: string): void;
  forget(): void;
  /** Beckon calls this in place of `release` when the daemon stops. */
  leave(): void;
}

/** A signal. If it tells of a request, it may bring a responder along. */
export type AdapterSignal = Signal & { responder?: Responder };

/** An agent's own way to take a reply, such as a socket. The other way is to type into its terminal. */
export interface ReplyTransport {
  /**
   * Resolves to true if the agent has confirmed the reply. After any other result, Beckon waits for the agent to report
   * the prompt.
   */
  send(text: string): Promise<unknown>;
  interrupt?(turn: string | null): Promise<unknown>;
  /**
   * Tells the user how a reply sent this way falls short of a typed one. If there is a caveat, Beckon tries typing
   * first.
   */
  caveat?: string;
  /** The values from which `Agent.transportFrom` can make this transport again. */
  variables?: Record<string, string>;
  /** Returns why the agent would not pass on a reply sent this way just now, or null if it would. */
  obstacle?(details: Details, commandLine: string): string | null;
}

/** What an agent's transcript says of a reply. `refused` is the reason that a hook gave, which may be empty. */
export type Receipt = "taken" | "queued" | { refused: string };

/**
 * Looks for a reply in `records`, which are all that the transcript has gained since the reply was sent. Returns null
 * while they tell nothing.
 */
export type ReceiptReader = (records: unknown[], isReply: (prompt: string) => boolean) => Receipt | null;

/** The keys that do each job, as the user has bound them. A job is null if Beckon can press none of its keys. */
export interface KeyMap {
  /** The file in which the user binds keys. */
  file?: string;
  submit: Key | null;
  interrupt: Key[] | null;
  /** This key empties the input box. */
  clear: Key | null;
  /** These keys erase one line of the input box. They are used during a turn, which `clear` would stop. */
  eraseLine?: Key[];
}

/** How Beckon reads the agent's input box and types into it. `lines` are always the lines of the screen. */
export interface Typing {
  /** Returns the text in the input box, or null if the screen shows no box. */
  draftOn(lines: string[]): string | null;
  /**
   * Returns whether `draft` is the placeholder of an empty box. Beckon asks only if the terminal cannot say which text
   * is dim.
   */
  isHint?(draft: string, lines: string[], session: { prompted: boolean }): boolean;
  /**
   * Names what the screen shows in place of the session's own conversation, such as "a subagent". Otherwise returns
   * null.
   */
  otherOn?(lines: string[], session: SessionRecord): string | null;
  /** An agent needs this if it can switch to another conversation without telling Beckon. */
  several?: {
    /** If this returns true, Beckon types only when the screen shows this conversation's last words. */
    mayShowAnother(ownId: string, session: SessionRecord): boolean;
    /** Returns the first line of the last prompt above the input box. */
    lastPromptOn(lines: string[]): string | null;
  };
  vimModeOn(lines: string[]): "insert" | "normal" | null;
  /** The agent drops a paste in vim's normal mode. */
  pastesOnlyInInsert?: boolean;
  /**
   * Returns whether the screen says that a hook refused a prompt. Only an agent that puts such a prompt back in the box
   * needs it.
   */
  refusedOn?(lines: string[]): boolean;
  keysOf(details: Details): KeyMap;
  /** How long to wait between a paste and its Enter. */
  pauseMs: number;
  /** Beckon may type during a turn, because a reply does no harm even if a dialog opens at that moment. */
  whileWorking: boolean;
}

/** All that one event says about one session. */
export interface Report {
  /** The agent's own id for the session. */
  session: string;
  signals: AdapterSignal[];
  /** The report only adds to a session that is already live, and says nothing of the process that sent it. */
  aboutKnown?: boolean;
  transport?: ReplyTransport;
}

export interface HookContext {
  at: number;
  /** The hook's process, if it is waiting for an answer. */
  held?: HeldHook;
  /** The hook ran in the agent's shared server. */
  inServer?: boolean;
  /** Beckon is connected to that server, which reports requests itself. */
  linked?: boolean;
  /** The agent's command line. It is given only if the hook is held or no session has that process. */
  commandLine?: string;
}

/** What one file of a `Registry` says. */
export interface RegistryEntry extends Report {
  pid: number;
  /** When the process started, in the operating system's own notation. */
  processStamp?: string;
  startedAt: number;
  /** The process's latest status, dated by the agent. It is null while the entry gives none. */
  status: Extract<Signal, { kind: "status" }> | null;
}

/** The entry of a process that runs no session, or no longer does. */
export interface VacantEntry {
  session: null;
  pid: number;
}

/** An agent's own list of its live processes: a folder with a file for each. */
export interface Registry {
  folder(configFolder: string): string;
  isEntry(fileName: string): boolean;
  /** Throws if the content is not an entry. */
  read(content: unknown, configFolder: string, writtenAt: number): RegistryEntry | VacantEntry;
}

/** Collects the evidence of one config folder in the background. */
export interface Watcher {
  /** The files that the watcher has had to skip. */
  readonly unknown?: Set<string>;
  /** Checks everything again, in case a change was missed. */
  sweep(): Promise<void>;
  /** Beckon calls this every second, so that the watcher notices a folder that did not exist. */
  check(): void;
  stop(): void;
}

/** An agent has a `Server` if its sessions run in one shared process, of which each terminal is only a client. */
export interface Server {
  /** Returns whether a command line is the server's. */
  is(commandLine: string): boolean;
  connect(configFolder: string, onReport: (pid: number, report: Report) => Promise<void>): Watcher;
  /**
   * Returns the pids of the clients that could be showing a session, and of the one that is, if the process table
   * tells.
   */
  clientsOf(
    session: string,
    details: Details,
    processes: ProcessTable,
  ): Promise<{ all: number[]; likely: number | null }>;
  /** Returns when the session was created. */
  createdAt(session: string): number;
  /** Matches a line of a client's screen on which one of the user's prompts begins, after a mark of one character. */
  promptLine: RegExp;
}

/**
 * An agent has a `Background` if it can move a session into a service of its own, to which terminals attach as viewers.
 */
export interface Background {
  /** Returns the session whose conversation this one carries on, if that was moved to the background. */
  predecessorOf(session: string, details: Details): string | undefined;
  /** Returns the pid of the viewer that shows the session now. Returns null if none does, or if in doubt. */
  viewerOf(
    details: Details,
    processes: ProcessTable,
    screenOf: (pid: number) => Promise<string[]>,
  ): Promise<number | null>;
  /** Returns the command that attaches a terminal to the session. */
  attach(program: string, details: Details): string[];
}

/** An agent has `Proposals` if its terminal asks about a plan after the turn, and does not report the answer. */
export interface Proposals {
  /** Returns whether the screen shows the question about a plan. */
  isOn(lines: string[]): boolean;
  /** Returns a responder for the plan with this call id, or null if the plan's text cannot be found. */
  responderFor(call: string, details: Details): Responder | null;
}

/**
 * All that Beckon knows of one agent. Each optional member adds an ability, and Beckon does without the ones that are
 * left out. `session` is always the agent's own id, without Beckon's `agent:` prefix.
 */
export interface Agent extends HookCaller {
  /** The name that people see, such as "Claude Code". */
  label: string;
  /** The name of the executable. */
  program: string;
  /** The version that the tests drive. It is null for an adapter that was written from the agent's docs alone. */
  testedVersion: string | null;
  /** Returns the folder in which the agent keeps its settings. */
  configFolder(env: Environment): string;
  /** Returns the environment variables that point the agent at a session's folders, for resuming it. */
  folderVariables?(details: Details): FolderVariable[];
  /**
   * A file in the config folder that shows that the agent is installed. It is needed if another program shares that
   * folder.
   */
  detectionFile?: string;
  /** Describes what `beckon setup` installs: entries in one of the user's files, or a whole file of Beckon's own. */
  hookSettings(configFolder: string): HookSettings | OwnFile;
  /** A sentence that is shown to the user after set-up. */
  setupHint?: string;
  /** Returns a step of set-up that only the user may take, or null once they have taken it. */
  pendingStep?(configFolder: string): string | null;
  /** Turns one hook event into a report. Throws if the payload is not one of this agent's events. */
  readHook(event: HookEvent, context: HookContext): Report;
  /** Returns whether this agent is the true sender of an event that came through another agent's hook. */
  claims?(payload: unknown): boolean;
  /** The agent closes its transcript after each append, so even FSEvents on macOS reports each one. */
  closesTranscript?: boolean;
  /** Escapes a prompt so that the agent attaches nothing that it mentions. By default every `@` gets a backslash. */
  escapeMentions?(text: string): string;
  /** Turns one transcript record into signals. Most records give none. */
  readTranscript?(record: unknown, now: number): AdapterSignal[];
  /** Returns when a subagent's latest turn ended, by its own transcript. Beckon asks twice a second while one runs. */
  subagentEnd?(subagent: string, details: Details, now: number): number | "running" | "unknown";
  registry?: Registry;
  server?: Server;
  background?: Background;
  proposals?: Proposals;
  typing?: Typing;
  /**
   * Returns whether the screen shows that the agent has started. Only an agent that has no `typing`, and reports
   * nothing until it is prompted, needs it.
   */
  isReady?(lines: string[]): boolean;
  /** Returns whether the screen shows the agent's opening question about trusting the folder or its hooks. */
  asksForTrust?(lines: string[]): boolean;
  /** The tools that change files. The summary of a call to one must be the files' paths, one to a line. */
  editingTools: string[];
  /** Finds in the transcript what became of a reply. Without it, the agent's report of a prompt is the receipt. */
  receiptIn?: ReceiptReader;
  /** Returns a reply transport that needs nothing from an event, and so outlasts a restart of the daemon. */
  transport?(session: string, details: Details): ReplyTransport | undefined;
  /** Rebuilds a reply transport that came with a hook's report, after a restart of the daemon. */
  transportFrom?(variables: Record<string, string>): ReplyTransport | undefined;
  /** Returns the latest page of a session's conversation, or the page before the position `before`. */
  conversation?(session: string, details: Details, before?: number): ConversationPage;
  /** Returns the picture with one of the ids in an entry's `images`. Throws for an id of another form. */
  image?(session: string, details: Details, id: string): Image | undefined;
  /** Returns the session's to-do list. */
  tasks?(session: string, details: Details): Task[];
  /** Reads stored sessions for usage reports and search. */
  history?: HistorySource;
  /**
   * Returns the arguments that start an interactive session. The agent must not be able to read either value as a flag.
   */
  start(first: { prompt?: string; model?: string }): string[];
  /** The flag that starts a session in a permission mode, and its values. Never list one that bypasses permissions. */
  startModes?: { flag: string; names: string[] };
  /** A session reports less of its model's name than `start` needs, so that name is not offered for a new one. */
  reportsPartOfModel?: true;
  /** Returns the arguments that start a new session from a copy of this one. */
  fork?(session: string): string[];
  /**
   * The variables by which the agent marks its child processes. Beckon unsets them, so that an agent that it starts
   * does not think it is nested.
   */
  childEnvVariables?: string[];
  /** Returns the arguments that reopen a session. */
  resume(session: string): string[];
  /** Hook payloads that make up a few sample sessions, one list each. */
  samples?: Record<string, unknown>[][];
}
