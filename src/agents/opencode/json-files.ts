// Before its database, OpenCode kept each session, message and part in a file of its own, under `storage`.
import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Identity } from "../history-source";
import { documentAt, documentIfAny, namesIn } from "../shared/documents";
import { type Loose, loose, moment, word } from "../shared/fields";
import type { Stored } from "./database";

/** Subagents can name each other in a circle. */
const DEEPEST = 20;

export interface InFile extends Stored {
  identity: Identity;
}

/** The folder in which the last session was found. The next one is usually there too. */
let lastFolder = "";

function sessionIn(storage: string, id: string): Loose | undefined {
  const sessions = join(storage, "session");
  const has = (folder: string): boolean => existsSync(join(sessions, folder, `${basename(id)}.json`));
  const folder = has(lastFolder) ? lastFolder : namesIn(sessions).find(has);
  if (folder === undefined) return undefined;
  lastFolder = folder;
  return documentIfAny(join(sessions, folder, `${basename(id)}.json`));
}

/** Follows a subagent's session up to the session that it belongs to. */
function rootOf(storage: string, own: string): [id: string, session: Loose] {
  let id = own;
  let session = sessionIn(storage, own);
  for (let depth = 0; depth < DEEPEST; depth += 1) {
    const parentId = word(session?.parentID);
    const parent = parentId && sessionIn(storage, parentId);
    if (!parentId || !parent) break;
    id = parentId;
    session = parent;
  }
  return [id, loose(session)];
}

/**
 * Returns the message in a file, and for the text pass its parts. Their ids and times are the same as in the database.
 */
export function recordsOfMessage(path: string, pass: "usage" | "text"): { record: InFile }[] {
  const message = documentAt(path);
  const storage = join(path, "../../..");
  const own = word(message.sessionID) ?? basename(dirname(path));
  const [session, { directory, time, title }] = rootOf(storage, own);
  const cwd = word(directory) ?? word(message.path?.cwd);
  const identity = { session, cwd, startedAt: moment(time?.created), aside: session !== own };
  const common = {
    identity,
    title: word(title),
    role: word(message.role) ?? "",
    time: moment(message.time?.created) ?? 0,
  };
  const id = basename(path, ".json");
  const parts = (pass === "text" ? namesIn(join(storage, "part", id)) : []).map((name) => ({
    id: basename(name, ".json"),
    data: JSON.stringify(documentIfAny(join(storage, "part", id, name))),
  }));
  return [{ id, data: JSON.stringify(message) }, ...parts].map((stored) => ({ record: { ...common, ...stored } }));
}
