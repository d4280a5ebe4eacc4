import type { Subject } from "./answer";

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
  /** What a call does, if it is a command, an edit, a plan or questions. A result may correct its call's subject. */
  subject?: Subject;
  /** The user refused the call of this result. `reason` has their words, if they gave any. */
  denied?: { reason: string | null };
  /** The result of questions has the user's answer to each. */
  answers?: string[];
  /** The ids of the pictures in a prompt or a result. */
  images?: string[];
  /** The entry is a subagent's. */
  aside?: boolean;
}

export interface Image {
  /** The media type: PNG, JPEG, GIF or WebP. */
  type: string;
  /** The file's bytes, in base64. */
  data: string;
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
