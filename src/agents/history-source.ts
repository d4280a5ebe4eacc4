import type { EntryDraft } from "../core/model/conversation";
import type { Counts, PlanLimit } from "../core/model/usage";
import type { Environment } from "../system/paths";
import type { Words } from "./shared/words";

/** Whose rows these are. */
export interface Identity {
  /** The agent's own id. A subagent's rows have their parent's. */
  session?: string;
  cwd?: string;
  startedAt?: number;
  /** It is a subagent's file, so it does not speak for the session's folder or context. */
  aside?: boolean;
}

/** How a session with a file and an id of its own is part of another's conversation. */
export interface Tie {
  /**
   * `helps`: it works for the session with this id, or for the one that spawned this name.
   * `spawned`: it started a helper under this name. `moved`: it goes on under this id.
   */
  kind: "helps" | "spawned" | "moved";
  name: string;
  at: number;
}

/** What only some requests have. It is stored with them. */
export interface Particulars {
  /**
   * How it stands to the session's other records, where its key does not tell.
   * `final`: it replaces its reply's earlier rows, even larger ones. `echo`: it is likely a copy of another reply.
   * `ledger`: it is from a second record of all requests. `sum`: it is the total of a run, which began at `since`.
   * `blank`: a reply with no figures. `stub`: one with its output at most, unless a sum or a ledger has it.
   * `silent`: a reply that matters only while its session has no usage at all.
   */
  kind?: "final" | "echo" | "ledger" | "sum" | "blank" | "stub" | "silent";
  since?: number;
  /** How many requests a sum is of. */
  calls?: number;
  /** Each tier that is not the usual one, such as `service_tier=flex`. */
  tiers?: string[];
  searches?: number;
  /** The passes that the counts add up. Each is long context or not by itself. */
  passes?: Counts[];
  /** Another key under which it may be stored already, with the same time. */
  alias?: string;
}

/** One request to a model. Of several with one key, the largest counts, once. */
export interface UsageRecord extends Counts {
  key: string;
  at: number;
  model: string;
  /** Outside the main conversation, so that any other copy outranks it. */
  aside?: boolean;
  approximate?: boolean;
  /** Its file does not say which tier it had. */
  tierUnrecorded?: boolean;
  more?: Particulars;
}

export interface UsageFindings {
  spent(request: UsageRecord): void;
  /** A model has replied. Until it has, or there is usage, `readUsage` gets every line of the file. */
  replied(at: number): void;
  /** A record has usage but no time, and so belongs to no day. */
  undated(): void;
  /** How full the context is. Null after a compaction. */
  context(at: number, tokens: number | null, window?: number, percent?: number): void;
}

/** Where a record stands in its file. */
export interface Span {
  start: number;
  end: number;
}

/** Each has a state for every copy of a file that was ever read. Siblings and children are given only in place of a missing thread. */
export type RelatedThreads<State> = Record<"own" | "parent" | "siblings" | "children", State[]>;

/** For an agent whose files can replay each other, so that none can be counted alone. */
export interface Lineage<State> {
  /** The thread that a file holds, and the one that it may replay. */
  threadOf(state: State): { id: string; parent: string | null } | null;
  /** One thread's own requests and limits. */
  settle(related: RelatedThreads<State>): { spent: UsageRecord[]; limits: PlanLimit[] };
}

/** What the price list does not say of the models of an agent's maker. Names are in lower case, with no dots. */
export interface ModelFamily {
  prefix: string;
  /** A name without what gateways add to it that does not change its price. */
  plain(name: string): string;
  /** What a tier multiplies a request's cost by. */
  factor?(name: string, tier: string): number | undefined;
  /** Dollars for a thousand web searches. */
  searches?: number;
}

/** How an agent's stored sessions are read. `State` is kept as JSON between reads of one file. */
export interface HistorySource<State = unknown> {
  /** Where its history is. A file may be named too. */
  folders(configFolder: string, env: Environment): string[];
  /** The config folder that one of those is in, where that may not be the one that it was found through. */
  configFolderOf?(folder: string): string | undefined;
  holds(fileName: string, folder: string): boolean;
  /** Whether a subfolder may have history, for an agent whose others are vast. */
  enters?(folder: string): boolean;
  /** A sentence for each of the agent's settings that makes its figures wrong or incomplete. */
  caveats?(configFolder: string, env: Environment, hasUnrecordedTier: () => boolean): string[];
  /** For a file that is not JSONL: the records that changed since `cursor`, which it moves on. */
  recordsIn?(
    path: string,
    pass: "usage" | "text",
    cursor: { since: number },
  ): Iterable<{ record: unknown; identity?: Identity }> | null;
  /** Called with a file's first records, until it has filled in the session, folder and start. */
  identify(record: unknown, identity: Identity, path: string): void;

  /** Sees a file's first records, and those with a needle. `first` holds until the file is identified. */
  tieIn?(record: unknown, first: boolean): Tie | undefined;

  /** Only lines with one of these in them are parsed for usage. */
  needles: string[];
  /** Whether the line at `offset` is needed even without one. */
  wantsNext?(state: State, offset: number): boolean;
  newState?(): State;
  readUsage(record: unknown, found: UsageFindings, state: State, span: Span, path: string): void;
  lineage?: Lineage<State>;
  family?: ModelFamily;

  /** Lines with no words in them, such as long tool results, which are not worth parsing. */
  isBulk?(line: Buffer): boolean;
  entriesOf(record: unknown, session: string): EntryDraft[];
  /** Corrects a prompt that an older Beckon stored with its markup. */
  wordsIn?(message: string): Words;
  titleOf?(record: unknown): string | undefined;
}
