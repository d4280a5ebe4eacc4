import { join } from "node:path";
import type { Node } from "jsonc-parser";
import * as v from "valibot";
import { member } from "../../system/jsonc";
import { isMisspelling } from "../../system/nearest";
import type { HookSettings } from "../setup/hook-settings";
import { objectWith } from "../setup/readable";

// The hooks block, for about a millisecond, which keeps their events in order. PreCompact and
// PostCompact are left out because /compact prints their command lines at the user.
const EVENTS = [
  "SessionStart",
  "UserPromptSubmit",
  "PreToolUse",
  "PermissionRequest",
  "PostToolUse",
  "PostToolUseFailure",
  "Notification",
  "Elicitation",
  "SubagentStart",
  "SubagentStop",
  "Stop",
  "StopFailure",
  "SessionEnd",
];

const HELD = "PermissionRequest";
const HELD_SECONDS = 86_400;

const Hook = v.pipe(
  objectWith({ type: v.string(), timeout: v.optional(v.pipe(v.number(), v.gtValue(0))) }),
  v.check((hook) => !v.is(v.object({ type: v.literal("command"), command: v.optional(v.undefined()) }), hook)),
);
const Guards = v.optional(v.array(objectWith({ matcher: v.optional(v.string()), hooks: v.array(Hook) })));
const MODES = ["default", "manual", "acceptEdits", "plan", "auto", "dontAsk", "bypassPermissions"];
/** A mode that resembles none of the known ones is accepted, since a newer version may have added it. */
const Mode = v.pipe(
  v.string(),
  v.check((mode) => MODES.includes(mode) || !MODES.some((known) => isMisspelling(mode, known))),
);
const List = v.optional(v.array(v.unknown()));

/**
 * Claude Code skips the whole file if one of these is invalid, and they are the settings that people most often edit by
 * hand. A bad hook for any other event costs only that hook.
 */
const Settings = objectWith({
  hooks: objectWith({ PreToolUse: Guards, PermissionRequest: Guards }),
  permissions: v.optional(
    objectWith({ allow: List, ask: List, deny: List, additionalDirectories: List, defaultMode: v.optional(Mode) }),
  ),
  attribution: v.optional(objectWith({ commit: v.optional(v.string()), pr: v.optional(v.string()) })),
  sandbox: v.optional(objectWith({ enabled: v.optional(v.boolean()) })),
  env: v.optional(objectWith({})),
  enabledPlugins: v.optional(objectWith({})),
  statusLine: v.optional(objectWith({ type: v.string(), command: v.string() })),
  model: v.optional(v.string()),
  cleanupPeriodDays: v.optional(v.pipe(v.number(), v.gtValue(0))),
  includeCoAuthoredBy: v.optional(v.boolean()),
  disableAllHooks: v.optional(v.boolean()),
});

export function hookSettings(configFolder: string): HookSettings {
  return {
    file: join(configFolder, "settings.json"),
    events: Object.fromEntries(EVENTS.map((event) => [event, { timeout: event === HELD ? HELD_SECONDS : 5 }])),
    later: ["Elicitation"],
    held: [HELD],
    rejects: { comments: true, outside: Settings },
    statusLine: true,
    caveat,
  };
}

function caveat(root: Node): string | null {
  const disabled = member(root, "disableAllHooks")?.value === true;
  return disabled ? "disableAllHooks is on there, so Beckon sees only what Claude Code's own files show." : null;
}
