// The contract by which history reads an agent's stored sessions. Start with `HistorySource`, at the end of the file.
// History reads each file in two separate passes: "usage" counts tokens, and "text" collects words for search.
// pi/history.ts is a short example.
import type { EntryDraft } from "../core/model/conversation";
import type { Counts, PlanLimit } from "../core/model/usage";
import type { Environment } from "../system/paths";
import type { Words } from "./shared/words";

/** Says which session a file or a record belongs to. */
export interface Identity {
  /** The agent's own id for the session. A subagent's records have their parent's id. */
  session?: string;
  cwd?: string;
  startedAt?: number;
  /** The records are a subagent's, so they do not set the session's folder or its context use. */
  aside?: boolean;
}

/** Says that a session with a file and an id of its own is part of another session's conversation. */
export interface Tie {
  /**
   * - `helps`: this session works for the session whose id is `name`, or for the one that spawned `name`.
   * - `spawned`: this session started a helper called `name`.
   * - `moved`: this session goes on under the id `name`.
   */
  kind: "helps" | "spawned" | "moved";
  name: string;
  at: number;
}

/** The fields that only some usage records have. They are stored with the record. */
export interface Particulars {
  /**
   * How the record overlaps with the session's other records, where its key does not tell.
   * - `final`: it replaces the earlier records of its reply, even larger ones.
   * - `echo`: it is probably a copy of another reply.
   * - `ledger`: it comes from a second list of all model calls that the agent keeps.
   * - `sum`: it is the total of a run that began at `since`.
   * - `blank`: it is a reply with no token counts.
   * - `stub`: it is a reply of which at most the output is known, and is dropped if a sum or a ledger covers it.
   * - `silent`: it is a reply that matters only while its session has no usage at all.
   */
  kind?: "final" | "echo" | "ledger" | "sum" | "blank" | "stub" | "silent";
  since?: number;
  /** How many model calls a `sum` adds up. */
  calls?: number;
  /** Each tier that is not the usual one, such as `service_tier=flex`. */
  tiers?: string[];
  /** How many web searches the call made. */
  searches?: number;
  /** The passes of the model that the counts add up. Each is priced by itself, as long context or not. */
  passes?: Counts[];
  /** Another key under which the record may be stored already, with the same time. */
  alias?: string;
}

/** The usage of one model call. Of several records with the same key, only the largest counts. */
export interface UsageRecord extends Counts {
  key: string;
  at: number;
  model: string;
  /** The record is from outside the main conversation, so any other copy of it wins. */
  aside?: boolean;
  approximate?: boolean;
  /** The file does not say which tier the call had. */
  tierUnrecorded?: boolean;
  more?: Particulars;
}

/** The callbacks through which `readUsage` hands over what it finds. */
export interface UsageFindings {
  spent(record: UsageRecord): void;
  /** Notes that a model has replied. Until this is called or there is usage, `readUsage` gets every line of the file. */
  replied(at: number): void;
  /** Notes a record that has usage but no time, and so belongs to no day. */
  undated(): void;
  /** Notes how full the context is. `tokens` is null after a compaction. */
  context(at: number, tokens: number | null, window?: number, percent?: number): void;
}

/** The byte offsets of a record in its file. */
export interface Span {
  start: number;
  end: number;
}

/**
 * The reader's states for a thread and its relatives, with one state for every copy of a file that was ever read.
 * `siblings` is filled only if the parent's file is missing, and `children` only if the thread's own file is.
 */
export type RelatedThreads<State> = Record<"own" | "parent" | "siblings" | "children", State[]>;

/** An agent has a `Lineage` if one of its files can start with a copy of another, so that none can be counted alone. */
export interface Lineage<State> {
  /** Returns the thread that a file holds, and the parent that it may have copied. */
  threadOf(state: State): { id: string; parent: string | null } | null;
  /** Returns one thread's own usage and plan limits, without what it copied. */
  settle(related: RelatedThreads<State>): { spent: UsageRecord[]; limits: PlanLimit[] };
}

/** What the price list does not say about the models of an agent's maker. Names are in lower case, with no dots. */
export interface ModelFamily {
  /** A model belongs to the family if its name starts with this. */
  prefix: string;
  /** Strips the parts of a name that gateways add and that do not change the price. */
  plain(name: string): string;
  /** Returns what a tier multiplies the cost of a call by, if that is known. */
  factor?(name: string, tier: string): number | undefined;
  /** The price of a thousand web searches, in dollars. */
  searches?: number;
}

/**
 * Finds and reads an agent's stored sessions. Files are read a piece at a time, and `State` is what `readUsage` needs
 * to remember between pieces. It is stored as JSON.
 */
export interface HistorySource<State = unknown> {
  /** Returns the folders to search, with their subfolders. A path may also name a single file. */
  folders(configFolder: string, env: Environment): string[];
  /**
   * Returns the config folder that one of `folders` belongs to. By default that is the one that was given to `folders`.
   */
  configFolderOf?(folder: string): string | undefined;
  /** Returns whether a file holds history. */
  holds(fileName: string, folder: string): boolean;
  /** Returns whether to search a subfolder. It is for an agent that keeps vast folders beside its history. */
  enters?(folder: string): boolean;
  /** Returns a warning for each of the agent's settings that makes its figures wrong or incomplete. */
  caveats?(configFolder: string, env: Environment, hasUnrecordedTier: () => boolean): string[];
  /**
   * Reads a file that is not JSONL: returns the records that have changed since `cursor`, and moves `cursor` on.
   * Returns null for a file that is to be read as JSONL.
   */
  recordsIn?(
    path: string,
    pass: "usage" | "text",
    cursor: { since: number },
  ): Iterable<{ record: unknown; identity?: Identity }> | null;
  /** Fills in `identity`. It is called with a file's first records, until the session, folder and start are known. */
  identify(record: unknown, identity: Identity, path: string): void;

  /**
   * Returns a tie that a record tells of. It sees a file's first records, and those with a needle. `first` is true
   * until the file is identified.
   */
  tieIn?(record: unknown, first: boolean): Tie | undefined;

  /** The usage pass parses only the lines that contain one of these strings. */
  needles: string[];
  /** Returns whether the usage pass needs the line at `offset` even if it has no needle. */
  wantsNext?(state: State, offset: number): boolean;
  newState?(): State;
  /**
   * Reports a record's usage to `found`. It runs for millions of records, so it should use shared/fields.ts and no
   * schema.
   */
  readUsage(record: unknown, found: UsageFindings, state: State, span: Span, path: string): void;
  lineage?: Lineage<State>;
  family?: ModelFamily;

  /** Returns whether the text pass can skip a line unparsed, such as a long tool result. */
  isBulk?(line: Buffer): boolean;
  /** Turns a record into the entries of a conversation, for the text pass. */
  entriesOf(record: unknown, session: string): EntryDraft[];
  /** Strips the agent's markup from a prompt that an older Beckon stored with it. */
  wordsIn?(message: string): Words;
  /** The tool by which the model loads a skill. `beckon review` lists the skills that it was called for. */
  skillTool?: string;
  /** Returns the session's title, if the record gives one. */
  titleOf?(record: unknown): string | undefined;
}
