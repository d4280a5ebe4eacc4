import type { Identity } from "../history-source";
import type { PartRow } from "./database";

/** A message or a part, from any of OpenCode's three ways of storing them. `data` is its JSON. */
export interface Stored extends PartRow {
  title?: string;
  /** It is a whole message of OpenCode 2, with its parts inside. */
  whole?: number;
  /** The session's model, for a compaction that names none. */
  model?: string | null;
}

export interface Owned {
  record: Stored;
  identity?: Identity;
}
