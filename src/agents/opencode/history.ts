import { join, resolve } from "node:path";
import type { Entry } from "../../core/model/conversation";
import { tokensOf } from "../../core/model/usage";
import { jsonOrNull } from "../../system/json";
import { userHome } from "../../system/paths";
import type { HistorySource } from "../history-source";
import { count, itemsOf, loose, moment, UNKNOWN_MODEL, word } from "../shared/fields";
import { entriesOf, type Stored } from "./database";
import { type InFile, recordsOfMessage } from "./json-files";
import { changedRows } from "./tables";

const IN_MEMORY = ":memory:";
const MESSAGES = /\/storage\/message\/[^/]+$/;

/** Reads a message of OpenCode 2 as the parts that earlier versions would have stored. */
function entriesOfWhole({ id, role, time, data }: Stored): Entry[] {
  const { text, content } = loose(jsonOrNull(data));
  const replyParts = role === "assistant" ? itemsOf(content) : [];
  const parts = role === "user" ? [loose({ type: "text", text })] : replyParts;
  return parts.flatMap(({ name: tool, state, ...part }, index) => {
    const output =
      itemsOf(state?.content)
        .flatMap((item) => word(item.text) ?? [])
        .join("\n") || undefined;
    const older = { ...part, tool, state: { input: state?.input, output, error: state?.error?.message } };
    return entriesOf({ id: `${id}.${index}`, role, time, data: JSON.stringify(older) });
  });
}

export const history: HistorySource = {
  folders(_configFolder, env) {
    const data = join(env.XDG_DATA_HOME || join(userHome(env), ".local/share"), "opencode");
    const chosen = env.OPENCODE_DB && env.OPENCODE_DB !== IN_MEMORY ? [resolve(data, env.OPENCODE_DB)] : [];
    return [data, join(data, "storage/message"), ...chosen];
  },
  // One database serves every config folder.
  configFolderOf: () => undefined,
  holds: (name, folder) => (MESSAGES.test(folder) ? name.endsWith(".json") : /^opencode(-[\w.-]+)?\.db$/.test(name)),
  enters: (folder) => MESSAGES.test(folder),
  caveats: (_configFolder, env) =>
    env.OPENCODE_DB === IN_MEMORY ? ["OPENCODE_DB keeps OpenCode's sessions in memory, so they are not counted."] : [],
  recordsIn: (path, pass, cursor) =>
    path.endsWith(".json") ? recordsOfMessage(path, pass) : changedRows(path, pass, cursor),
  identify(record, identity) {
    Object.assign(identity, (record as InFile).identity);
  },

  needles: [],
  readUsage(record, found) {
    const stored = record as Stored;
    const { role, tokens, modelID, model, time, error } = loose(jsonOrNull(stored.data));
    const at = moment(time?.created) ?? moment(stored.time);
    if (!at && tokens) found.undated();
    if (!at) return;
    const input = count(tokens?.input);
    const cacheRead = count(tokens?.cache?.read);
    const cacheWrite = count(tokens?.cache?.write);
    const counts = {
      input,
      cacheRead,
      cacheWrite,
      cacheWriteHour: 0,
      output: count(tokens?.output) + count(tokens?.reasoning),
    };
    const isReply = (word(role) ?? stored.role) === "assistant";
    // A reply has no tokens until it ends. A shell command or a subagent's task is stored as a reply that never has any.
    const isBlank = tokensOf(counts) === 0 && isReply && Boolean(time?.completed || !tokens) && !error;
    found.spent({
      // A fork copies messages under new ids, but with their times.
      key: `${at} ${input} ${cacheRead} ${counts.output}`,
      at,
      model: word(modelID) ?? word(model?.id) ?? word(model?.modelID) ?? word(stored.model) ?? UNKNOWN_MODEL,
      more: isBlank ? { kind: "silent" } : undefined,
      ...counts,
    });
    if (stored.role === "compaction") found.context(at, null);
    else if (input + cacheRead > 0) found.context(at, input + cacheRead + cacheWrite);
  },

  entriesOf: (record) => ((record as Stored).whole ? entriesOfWhole(record as Stored) : entriesOf(record as Stored)),
  skillTool: "skill",
  titleOf: (record) => word(loose(record).title)?.replace(/^New session - .*/, "") || undefined,
};
