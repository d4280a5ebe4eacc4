import { basename, dirname, join } from "node:path";
import { userHome } from "../../system/paths";
import type { HistorySource } from "../history-source";
import { documentIfAny } from "../shared/documents";
import { loose, moment, word } from "../shared/fields";
import { entriesOf } from "./conversation";
import { coworkFolders } from "./cowork";
import { family } from "./models";
import { readUsage, type UsageState, wantsNext } from "./usage";
import { wordsIn } from "./words";

/** A teammate's own rows name only its team. Its lead is the session in which a call had a result with this status. */
const SPAWNED = "teammate_spawned";
const SKIP_HISTORY = "CLAUDE_CODE_SKIP_PROMPT_HISTORY";

export const history: HistorySource<UsageState> = {
  folders(configFolder, env) {
    // Usage tools take a list here, and older versions kept their files under the XDG folder.
    const usual = configFolder === join(userHome(env), ".claude") && !env.CLAUDE_CONFIG_DIR;
    const others = usual ? [join(env.XDG_CONFIG_HOME || join(userHome(env), ".config"), "claude")] : [];
    const listed = configFolder.split(",").map((folder) => folder.trim());
    return [configFolder, ...listed, ...others, ...coworkFolders(env)].map((folder) => join(folder, "projects"));
  },
  configFolderOf: dirname,
  holds: (name) => name.endsWith(".jsonl"),
  caveats(configFolder, env) {
    const settings = documentIfAny(join(configFolder, "settings.json"));
    const skips = /^(1|true|yes|on)$/i.test(String(settings.env?.[SKIP_HISTORY] ?? env[SKIP_HISTORY]));
    const caveat = (cause: string): string[] => [
      `Claude Code keeps no transcripts with ${cause}, so those sessions are not counted.`,
    ];
    if (skips) return caveat(SKIP_HISTORY);
    return (settings.cleanupPeriodDays as unknown) === 0 ? caveat("a cleanupPeriodDays of 0") : [];
  },

  identify(record, identity, path) {
    const row = loose(record);
    const parent = /([^/]+)\/subagents\//.exec(path)?.[1];
    identity.aside = parent !== undefined || basename(path).startsWith("agent-");
    identity.session ??= parent ?? (identity.aside ? word(row.sessionId) : basename(path, ".jsonl"));
    identity.cwd ??= word(row.cwd);
    identity.startedAt ??= moment(row.timestamp);
  },

  tieIn(record, first) {
    const { timestamp, teamName, agentName, toolUseResult, continuedInSessionId } = loose(record);
    // Nearly every row has no tie, and need not have its time parsed.
    if (!first && !toolUseResult && !continuedInSessionId) return undefined;
    const at = moment(timestamp);
    const next = word(continuedInSessionId);
    const mate = word(agentName);
    const spawned = word(toolUseResult?.status) === SPAWNED ? word(toolUseResult?.agent_id) : undefined;
    if (!at) return undefined;
    if (next) return { kind: "moved", name: next, at };
    if (spawned) return { kind: "spawned", name: spawned, at };
    return first && mate && word(teamName) ? { kind: "helps", name: `${mate}@${teamName}`, at } : undefined;
  },

  // The endings of `compact_boundary` and `continuedInSessionId` are faster to search for than the whole words.
  needles: ['"usage"', '_boundary"', 'InSessionId"', `"${SPAWNED}"`],
  wantsNext,
  newState: () => ({ own: null, relayed: null, searching: null }),
  readUsage,
  family,

  isBulk: (line) => line.includes('"tool_use_id"') && !line.includes('"is_error":true') && !line.includes(SPAWNED),
  entriesOf,
  skillTool: "Skill",
  wordsIn,
  titleOf: (record) => word(loose(record).customTitle) ?? word(loose(record).aiTitle),
};
