import { basename, dirname, join } from "node:path";
import type { HistorySource } from "../history-source";
import { loose, moment, word } from "../shared/fields";
import { changedRows, LEDGER, type LedgerRow, readRow } from "./ledger";
import { entriesOf } from "./transcript";
import { newState, readEvent, type UsageState } from "./usage";
import { wordsIn } from "./words";

const SESSIONS = "session-state";
const EVENTS = "events.jsonl";
const TYPES = ["usage_record", "shutdown", "resume", "compaction_complete", "model_change"];

export const history: HistorySource<UsageState> = {
  folders: (configFolder) => [join(configFolder, SESSIONS), join(configFolder, LEDGER)],
  // Older versions kept a session in one file, with no folder.
  holds: (name, folder) => name === EVENTS || (name.endsWith(".jsonl") && basename(folder) === SESSIONS),
  recordsIn: (path, _pass, cursor) => (path.endsWith(".db") ? changedRows(path, cursor) : null),

  identify(record, identity, path) {
    const { data, timestamp } = loose(record);
    identity.session = basename(path) === EVENTS ? basename(dirname(path)) : basename(path, ".jsonl");
    identity.cwd ??= word(data?.context?.cwd);
    identity.startedAt ??= moment(timestamp);
  },

  needles: [...TYPES.map((type) => `"session.${type}"`), '"assistant.message"'],
  newState,
  readUsage: (record, found, state, _span, path) =>
    path.endsWith(".db") ? readRow(record as LedgerRow, found) : readEvent(record, found, state),

  entriesOf,
  wordsIn,
  skillTool: "skill",
};
