import { basename, join } from "node:path";
import { userHome } from "../../system/paths";
import type { HistorySource, UsageFindings } from "../history-source";
import { documentAt } from "../shared/documents";
import { count, itemsOf, type Loose, loose, moment, UNKNOWN_MODEL, word } from "../shared/fields";
import { projectOf } from "./projects";
import { entriesOf } from "./transcript";
import { wordsIn } from "./words";

/** A record holds one message, or a whole session's, or replaces them all. A rewind takes back none of their cost. */
function messagesIn(record: unknown): Loose[] {
  const row = loose(record);
  return row.type ? [row] : itemsOf(row.$set?.messages ?? row.messages);
}

function readMessage({ id, type, tokens, model, timestamp }: Loose, found: UsageFindings): void {
  const key = word(id);
  const at = moment(timestamp);
  if (at && word(type) === "gemini") found.replied(at);
  if (tokens && !at) found.undated();
  if (!tokens || !key || !at) return;
  const all = count(tokens.input) + count(tokens.tool);
  const cacheRead = count(tokens.cached);
  const output = count(tokens.output) + count(tokens.thoughts);
  found.spent({
    key,
    at,
    model: word(model) ?? UNKNOWN_MODEL,
    input: Math.max(0, all - cacheRead),
    cacheRead,
    cacheWrite: 0,
    cacheWriteHour: 0,
    output,
  });
  found.context(at, all);
}

export const history: HistorySource = {
  // In macOS's sandbox, Gemini CLI writes under the cache folder.
  folders: (configFolder, env) =>
    [configFolder, join(env.GEMINI_CLI_HOME || userHome(env), ".cache/.gemini")].map((folder) => join(folder, "tmp")),
  holds: (name, folder) => /\.jsonl?$/.test(name) && /\/chats(\/|$)/.test(folder),
  family: {
    prefix: "gemini-",
    plain: (name) => name.replace(/-customtools$|(?<=^gemini-[3-9].*)-(low|medium|high)$/, ""),
  },

  // Older versions rewrite one JSON document.
  recordsIn: (path) => (path.endsWith(".json") ? [{ record: documentAt(path) }] : null),

  identify(record, identity, path) {
    const [, project, rest = ""] = /^(.*)\/chats\/(.*)$/.exec(path) ?? [];
    const { sessionId, startTime } = loose(record);
    if (!project || identity.session) return;
    // A subagent's file is in a folder named after its parent.
    identity.aside = rest !== basename(path);
    identity.session = identity.aside ? rest.split("/")[0] : word(sessionId);
    identity.cwd = projectOf(project);
    identity.startedAt = moment(startTime);
  },

  needles: ['"tokens"'],
  readUsage(record, found) {
    for (const message of messagesIn(record)) readMessage(message, found);
  },

  entriesOf: (record) => messagesIn(record).flatMap(entriesOf),
  skillTool: "activate_skill",
  wordsIn,
  titleOf: (record) => word(loose(record).$set?.summary) ?? word(loose(record).summary),
};
