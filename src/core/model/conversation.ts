/** One item of a conversation. A later entry with the same id replaces an earlier one. */
export interface Entry {
  id: string;
  time: string | null;
  role: "user" | "assistant" | "call" | "result" | "note";
  text: string;
  /** On a call. Its `text` is a summary, and `input` the whole. */
  tool?: string;
  input?: string;
  /** On a result: the id of its call. */
  call?: string;
  failed?: boolean;
  /** A subagent's. */
  aside?: boolean;
}

export interface ConversationPage {
  /** Oldest first. */
  entries: Entry[];
  /** Asks for the page before this one. Null at the beginning. */
  before: number | null;
}

export interface Task {
  text: string;
  status: "pending" | "in_progress" | "completed";
}

export type EntryDraft = Omit<Entry, "id"> & { id?: string };
