/** One item of a conversation. A later entry with the same id replaces an earlier one. */
export interface Entry {
  id: string;
  time: string | null;
  role: "user" | "assistant" | "call" | "result" | "note";
  text: string;
  /** A call has `tool` and `input`. Its `text` is a summary, and `input` is the whole input. */
  tool?: string;
  input?: string;
  /** A result names the id of its call. */
  call?: string;
  failed?: boolean;
  /** The entry is a subagent's. */
  aside?: boolean;
}

export interface ConversationPage {
  /** The oldest entry comes first. */
  entries: Entry[];
  /** The cursor that asks for the page before this one. It is null on the conversation's first page. */
  before: number | null;
}

export interface Task {
  text: string;
  status: "pending" | "in_progress" | "completed";
}

export type EntryDraft = Omit<Entry, "id"> & { id?: string };
