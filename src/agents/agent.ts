import type { Key, Keyboard } from "../core/keyboard";
import type { Answer, RequestDetail } from "../core/model/answer";
import type { ConversationPage, Task } from "../core/model/conversation";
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

/** A way to answer one request from outside its terminal. */
export interface Responder {
  /** Reads what `detail` needs from the project's folder, before the request is stored. It never throws. */
  prepare?(cwd: string | undefined): Promise<void>;
  /** Only the owner, on this machine, sees what a file outside the project holds. */
  detail(reader?: { forOwner?: boolean }): RequestDetail;
  /** Throws if the answer cannot have arrived. True if the agent has confirmed it; otherwise its evidence is awaited. */
  deliver(answer: Answer, keyboard: Keyboard): Promise<unknown>;
  /** The request is over, or is left to the terminal. */
  release?(): void;
  /** The terminal may show no dialog until this is released. */
  mayHideDialog?: boolean;
  /** It reads the screen and presses keys. */
  byKeys?: boolean;
  /** Whether the screen shows its dialog, which tells it from others that are open. */
  isOn?(lines: string[]): boolean;
  /** A denial takes its reason along. Otherwise the reason follows as a reply. */
  carriesReason?: boolean;
  /** A denial refuses the other open requests too. That ends the turn, so the reason has to follow as a reply. */
  deniesAll?: boolean;
  /** Given by the daemon to an offer that the next daemon can take up. */
  lasting?: Lasting;
}

export interface Lasting {
  keep(session: string, token: string): void;
  forget(): void;
  /** In place of `release`, when the daemon stops. */
  leave(): void;
}

/** A signal, which if it is a request may come with a way to answer it. */
export type AdapterSignal = Signal & { responder?: Responder };

/** The agent's own channel for replies. */
export interface ReplyTransport {
  /** True if the agent has confirmed it; otherwise its report of the prompt is awaited. */
  send(text: string): Promise<unknown>;
  interrupt?(turn: string | null): Promise<unknown>;
  /** How a reply by this way falls short of a typed one. With a caveat, typing is tried first. */
  caveat?: string;
  /** What the agent's `courierFrom` needs to make it again. */
  variables?: Record<string, string>;
  /** Why the agent would not pass on a reply by this way just now. */
  obstacle?(details: Details, commandLine: string): string | null;
}

/** What an agent's transcript says of a reply. `refused` is the reason that a hook gave, which may be empty. */
export type Receipt = "taken" | "queued" | { refused: string };

/** `records` are all that the transcript has gained since the reply was given. Null while they tell nothing. */
export type ReceiptReader = (records: unknown[], isReply: (prompt: string) => boolean) => Receipt | null;

/** The keys that do each job, as the user has bound them. Null where Beckon can press none. */
export interface KeyMap {
  /** Where they are bound. */
  file?: string;
  submit: Key | null;
  interrupt: Key[] | null;
  /** Empties the box. */
  clear: Key | null;
  /** Erases one line of the box, for use during a turn, which `clear` would stop. */
  eraseLine?: Key[];
}

/** How the agent's terminal interface takes keys. */
export interface Typing {
  /** The text in its input box. Null if the screen shows no box. */
  draftOn(lines: string[]): string | null;
  /** Whether that text is the hint of an empty box. It is asked only where the terminal does not say what is dim. */
  isHint?(draft: string, lines: string[], session: { prompted: boolean }): boolean;
  /** What the screen shows in place of the session's own conversation, such as "a subagent". */
  otherOn?(lines: string[], session: SessionRecord): string | null;
  /** For an agent that can turn to another conversation with no word to Beckon. */
  several?: {
    /** If so, the screen has to show this conversation's last words. */
    mayShowAnother(ownId: string, session: SessionRecord): boolean;
    /** The first line of the last prompt above the input box. */
    lastPromptOn(lines: string[]): string | null;
  };
  vimModeOn(lines: string[]): "insert" | "normal" | null;
  /** In vim's normal mode it drops a paste. */
  pastesOnlyInInsert?: boolean;
  /** Whether the screen says that a hook has refused a prompt, for an agent that then puts it back in the box. */
  refusedOn?(lines: string[]): boolean;
  keysOf(details: Details): KeyMap;
  /** Between a paste and its Enter. */
  pauseMs: number;
  /** Whether a reply is harmless should a dialog open just as it is typed. */
  whileWorking: boolean;
}

/** What one event says, about the session with the agent's own id `session`. */
export interface Report {
  session: string;
  signals: AdapterSignal[];
  /** It only adds to a live session, and says nothing of the process that sent it. */
  aboutKnown?: boolean;
  transport?: ReplyTransport;
}

export interface HookContext {
  at: number;
  /** The hook itself, if it waits for an answer. */
  held?: HeldHook;
  /** The hook ran in the agent's shared server. */
  inServer?: boolean;
  /** Beckon is connected to that server, which tells of requests itself. */
  linked?: boolean;
  /** The agent's own, given only if the hook waits or no session has that process. */
  commandLine?: string;
}

/** One file of an agent's own list of its live processes. */
export interface RegistryEntry extends Report {
  pid: number;
  /** The process's start in the system's own notation. */
  processStamp?: string;
  startedAt: number;
  /** Its latest status, dated by the agent. Null while it gives none that says anything. */
  status: Extract<Signal, { kind: "status" }> | null;
}

/** The entry of a process that runs no session, or no longer does. */
export interface VacantEntry {
  session: null;
  pid: number;
}

export interface Registry {
  folder(configFolder: string): string;
  isEntry(fileName: string): boolean;
  /** Throws if the content is not an entry. */
  read(content: unknown, configFolder: string, writtenAt: number): RegistryEntry | VacantEntry;
}

/** Looks for one config folder's evidence by itself. */
export interface Watcher {
  /** What it has had to skip. */
  readonly unknown?: Set<string>;
  sweep(): Promise<void>;
  /** Called every second, to notice a folder that did not exist. */
  check(): void;
  stop(): void;
}

/** For an agent whose sessions run in one shared process, of which each terminal is only a client. */
export interface Server {
  is(commandLine: string): boolean;
  connect(configFolder: string, onReport: (pid: number, report: Report) => Promise<void>): Watcher;
  /** The clients that could be showing a session, and the one that is, as far as the process table tells. */
  clientsOf(
    session: string,
    details: Details,
    processes: ProcessTable,
  ): Promise<{ all: number[]; likely: number | null }>;
  createdAt(session: string): number;
  /** Matches a line of a client's screen on which one of the user's prompts begins, after a mark of one character. */
  promptLine: RegExp;
}

/** For an agent that can move a session into a service of its own, to which terminals attach as viewers. */
export interface Background {
  /** The session whose conversation this one carries on, if it was moved there. */
  predecessorOf(session: string, details: Details): string | undefined;
  /** The process that shows the job now. Null if none does, and in any doubt. */
  viewerOf(
    details: Details,
    processes: ProcessTable,
    screenOf: (pid: number) => Promise<string[]>,
  ): Promise<number | null>;
  /** The command that attaches to the job. */
  attach(program: string, details: Details): string[];
}

/** For an agent whose terminal asks about a plan after the turn, and tells nobody of the answer. */
export interface Proposals {
  isOn(lines: string[]): boolean;
  /** The way to answer the proposal that is this call. Null if its text cannot be found. */
  responderFor(call: string, details: Details): Responder | null;
}

/** All that Beckon knows of one agent. */
export interface Agent extends HookCaller {
  label: string;
  program: string;
  /** The version that the tests drive. Null for an agent that is built from its docs alone. */
  testedVersion: string | null;
  configFolder(env: Environment): string;
  /** The variables that point its program at the folders of a session. */
  folderVariables?(details: Details): FolderVariable[];
  /** A file in the config folder that shows the agent is there, where another program shares that folder. */
  detectionFile?: string;
  /** Where and how it is made to report. */
  hookSettings(configFolder: string): HookSettings | OwnFile;
  /** What the user should know after setting it up. */
  setupHint?: string;
  /** A step that only the user may take, for as long as they have not. */
  pendingStep?(configFolder: string): string | null;
  /** Throws if the payload is not one of this agent's events. */
  readHook(event: HookEvent, context: HookContext): Report;
  /** Whether it is the true sender of an event that came through another agent's hook. */
  claims?(payload: unknown): boolean;
  /** It closes its transcript after each append, which even FSEvents then reports. */
  closesTranscript?: boolean;
  /** Keeps a prompt from attaching what it names. By default every `@` gets a backslash. */
  escapeMentions?(text: string): string;
  /** What one transcript record says; nothing for most. */
  readTranscript?(record: unknown, now: number): AdapterSignal[];
  /** When a subagent's latest turn ended, by its own record. It is asked twice a second while one runs. */
  subagentEnd?(subagent: string, details: Details, now: number): number | "running" | "unknown";
  registry?: Registry;
  server?: Server;
  background?: Background;
  proposals?: Proposals;
  typing?: Typing;
  /** Whether a screen shows that it has started, for one with no `typing` that reports nothing until it is prompted. */
  isReady?(lines: string[]): boolean;
  /** Whether a screen shows the question, at its start, whether the user trusts the folder or its hooks. */
  asksForTrust?(lines: string[]): boolean;
  /** The tools that change files. The summary of a call to one is the files' paths, one to a line. */
  editingTools: string[];
  /** Without it, the agent's report of a prompt is the receipt. */
  receiptIn?: ReceiptReader;
  /** A courier that needs nothing from an event, and so outlasts a restart of the daemon. */
  transport?(session: string, details: Details): ReplyTransport | undefined;
  /** Makes again, after a restart of the daemon, a courier that a hook told of. */
  transportFrom?(variables: Record<string, string>): ReplyTransport | undefined;
  /** The latest page of a session's conversation, or the one `before` another. */
  conversation?(session: string, details: Details, before?: number): ConversationPage;
  tasks?(session: string, details: Details): Task[];
  history?: HistorySource;
  /** The arguments that start an interactive session. Neither value may be read as a flag. */
  start(first: { prompt?: string; model?: string }): string[];
  fork?(session: string): string[];
  /** Variables by which it tells the programs that it runs that they are its children. */
  childEnvVariables?: string[];
  /** The arguments that make its program reopen a session. */
  resume(session: string): string[];
  /** Hook payloads that make up a few sample sessions, one list each. */
  samples?: Record<string, unknown>[][];
}
