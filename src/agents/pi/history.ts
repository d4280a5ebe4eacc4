import { isAbsolute, join } from "node:path";
import { tokensOf } from "../../core/model/usage";
import { jsonOrNull } from "../../system/json";
import { type Environment, tilde, userHome } from "../../system/paths";
import type { HistorySource } from "../history-source";
import { documentIfAny, textIfAny } from "../shared/documents";
import { count, type Loose, loose, moment, UNKNOWN_MODEL, word } from "../shared/fields";
import { entriesOf } from "./transcript";
import { wordsIn } from "./words";

/** The folders that pi is told to use in place of its usual one. A relative one is in each project. */
function chosenFolders(configFolder: string, env: Environment): string[] {
  const chosen = [env.PI_CODING_AGENT_SESSION_DIR, word(documentIfAny(join(configFolder, "settings.json")).sessionDir)];
  return chosen.flatMap((folder) => (folder ? folder.replace(/^~(?=\/|$)/, () => userHome(env)) : []));
}

/** A router's name says nothing of the price, so the model that answered stands for it. */
function modelOf({ model, responseModel }: Loose): string | undefined {
  return (/(^|\/)auto$/.test(word(model) ?? "") && word(responseModel)) || word(model);
}

export const history: HistorySource<{ model: string }> = {
  folders: (configFolder, env) => [
    join(configFolder, "sessions"),
    ...chosenFolders(configFolder, env).filter(isAbsolute),
  ],
  holds: (name) => name.endsWith(".jsonl"),
  caveats(configFolder, env) {
    const path = join(configFolder, "settings.json");
    const text = textIfAny(path);
    if (text.includes('"sessionDir"') && jsonOrNull(text) === null)
      return [
        `${tilde(path, env)} is not JSON, so Beckon cannot follow its sessionDir. Sessions there are not counted.`,
      ];
    return chosenFolders(configFolder, env)
      .filter((folder) => !isAbsolute(folder))
      .map(
        (folder) =>
          `pi's sessionDir is "${folder}", inside each project, where Beckon does not look. Those sessions are not counted. Give it a full path.`,
      );
  },

  identify(record, identity) {
    const { type, id, cwd, timestamp } = loose(record);
    if (word(type) !== "session") return;
    identity.session = word(id);
    identity.cwd = word(cwd);
    identity.startedAt = moment(timestamp);
  },

  needles: ['"usage"', '"model_change"', '"compaction"'],
  newState: () => ({ model: UNKNOWN_MODEL }),
  readUsage(record, found, state) {
    const row = loose(record);
    const type = word(row.type);
    const message = loose(row.message);
    const at = moment(row.timestamp);
    const isReply = word(message.role) === "assistant";
    const summarises = type === "compaction" || type === "branch_summary";
    state.model = (isReply ? modelOf(message) : word(row.modelId)) ?? state.model;
    if (!at && (message.usage || row.usage)) found.undated();
    if (!at) return;
    if (summarises) found.context(at, null);
    const usage = loose(message.usage ?? row.usage);
    const input = count(usage.input);
    const cacheRead = count(usage.cacheRead);
    const written = count(usage.cacheWrite);
    const cacheWriteHour = Math.min(count(usage.cacheWrite1h), written);
    const counts = {
      input,
      cacheRead,
      cacheWrite: written - cacheWriteHour,
      cacheWriteHour,
      output: count(usage.output),
    };
    const isBlank = tokensOf(counts) === 0;
    if (isBlank && (!isReply || /error|aborted|pending|deferred/.test(word(message.stopReason) ?? ""))) return;
    // A summary is written by the session's model. A tool's own model call may use any.
    const named = modelOf(row) ?? modelOf(message) ?? word(message.details?.model);
    const model = named ?? (isReply || summarises ? state.model : UNKNOWN_MODEL);
    // A fork copies entries with their ids and times. The first format has no ids, and gets them when it is next opened.
    const more = { kind: isBlank ? "blank" : undefined, alias: `undefined ${at}` } as const;
    found.spent({ key: `${row.id} ${at}`, at, model, more, ...counts });
    if (isReply && input + cacheRead > 0) found.context(at, input + cacheRead + written);
  },

  entriesOf,
  wordsIn,
  titleOf: (record) => (word(loose(record).type) === "session_info" ? word(loose(record).name) : undefined),
};
