import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as v from "valibot";
import { unlessMissing } from "../../system/errors";
import type { HookEvent } from "../../system/hook";
import type { HookContext, Report } from "../agent";
import type { HookSettings } from "../setup/hook-settings";
import { objectWith } from "../setup/readable";
import { type AdapterFact, parsePayload, prompted, said, stamped, summaryOf } from "../shared/facts";
import { AbsolutePath, Flag, Label, SessionId, Text } from "../shared/schemas";
import { settingsIn } from "../shared/settings-file";
import { promptIn } from "../shared/words";
import { QUESTION_TOOL, questionsOf, toolCall } from "./calls";
import { isSideChat } from "./side-chats";
import { commandByKeys, questionsByKeys } from "./terminal";
import { wordsIn } from "./words";

const EVENTS = [
  "SessionStart",
  "UserPromptSubmit",
  "PreToolUse",
  "PermissionRequest",
  "PostToolUse",
  "Stop",
  "Interrupt",
  "SessionEnd",
];

const Hook = v.variant("type", [
  v.object({
    type: v.literal("command"),
    command: v.string(),
    timeout: v.nullish(v.pipe(v.number(), v.integer(), v.minValue(0))),
  }),
  v.object({ type: v.pipe(v.string(), v.notValue("command")) }),
]);
const Groups = v.optional(v.array(objectWith({ matcher: v.nullish(v.string()), hooks: v.optional(v.array(Hook)) })));
const OTHER_EVENTS = ["PreCompact", "PostCompact", "SubagentStart", "SubagentStop"];
const HooksFile = v.strictObject({
  description: v.nullish(v.string()),
  hooks: objectWith(Object.fromEntries([...EVENTS, ...OTHER_EVENTS].map((event) => [event, Groups]))),
});

/** Codex asks the user to trust a hook again after any change to its entry, so these must stay as they are. */
export function hookSettings(configFolder: string): HookSettings {
  return {
    file: join(configFolder, "hooks.json"),
    events: Object.fromEntries(EVENTS.map((event) => [event, { timeout: 3 }])),
    rejects: { comments: true, byteOrderMark: true, repeatedKeys: true, outside: HooksFile },
  };
}

const Features = v.object({ features: v.object({ hooks: Flag, codex_hooks: Flag }) });

export function pendingStep(configFolder: string): string | null {
  const file = join(configFolder, "config.toml");
  // The search for trusted hooks must work on a file that `settingsIn` refuses, such as one with a stray byte.
  const config = unlessMissing(() => readFileSync(file, "utf8")) ?? "";
  const isTrusted = (event: string): boolean =>
    config.includes(`hooks.json:${event.replace(/\B[A-Z]/g, "_$&").toLowerCase()}:`);
  const features = settingsIn(file, Features, Bun.TOML.parse)?.features;
  if (features && (features.hooks ?? features.codex_hooks) === false)
    return "Codex runs no hook while its config.toml turns hooks off under [features]. Take that line out.";
  if (EVENTS.every(isTrusted)) return null;
  return "At its next start Codex asks you to review Beckon's hooks. Until you trust them, only sessions in its shared daemon show.";
}

const PayloadSchema = v.object({
  session_id: SessionId,
  hook_event_name: v.string(),
  transcript_path: AbsolutePath,
  cwd: AbsolutePath,
  turn_id: Label,
  agent_id: Label,
  model: Label,
  source: Label,
  prompt: Text,
  tool_name: Label,
  tool_input: v.optional(v.unknown()),
  tool_use_id: Label,
  last_assistant_message: Text,
});
type Payload = v.InferOutput<typeof PayloadSchema>;

export function readHook(event: HookEvent, { at, inServer = false, linked }: HookContext): Report {
  const payload = parsePayload(PayloadSchema, event.payload);
  const { cwd, model, transcript_path: transcript, agent_id: subagent } = payload;
  const configFolder = /^(.+)\/sessions\/\d+\/\d+\/\d+\/[^/]+$/.exec(transcript ?? "")?.[1];
  // The thread that carries out `/review` gives the session's id with a rollout of its own.
  const isOwn = !subagent && !(transcript?.includes("/rollout-") && !transcript.includes(payload.session_id));
  const described: AdapterFact = { kind: "described", details: isOwn ? { cwd, model, transcript, configFolder } : {} };
  const all = subagent && !payload.tool_name ? [] : factsOf(payload, inServer);
  if (subagent && transcript && !linked && /^(UserPromptSubmit|PreToolUse)$/.test(payload.hook_event_name))
    all.unshift({ kind: "subagent-started", id: subagent, background: true });
  // `PermissionRequest` also runs for a request that a reviewing model settles with no dialog, so the daemon's
  // own report is used where there is one.
  const facts = all.filter(({ kind }) => !linked || kind !== "asked");
  return {
    session: payload.session_id,
    signals: stamped([described, ...facts], { source: "hook", at, turn: payload.turn_id, subagent }),
  };
}

function factsOf(payload: Payload, inServer: boolean): AdapterFact[] {
  const { tool_name: tool = "", tool_input: input, tool_use_id: id } = payload;
  const call = toolCall(id, tool, input, true);
  switch (payload.hook_event_name) {
    case "SessionStart": {
      const replaces = !inServer && !(payload.source === "fork" && isSideChat(payload.transcript_path));
      // Codex holds this hook back until the first prompt, so it comes too late to mark where the backlog ends.
      return payload.source === "compact" ? [] : [{ kind: "opened", replaces, duringTurn: true }];
    }
    case "SessionEnd":
      return [{ kind: "exited", pid: null, reason: "session ended" }];
    case "UserPromptSubmit":
      // The terminal can come back to a thread that it had left, and `SessionStart` does not run again.
      return [
        ...(inServer ? [] : [{ kind: "opened", replaces: false, duringTurn: true } as const]),
        prompted(promptIn(wordsIn(payload.prompt ?? ""))),
      ];
    case "PreToolUse":
      if (tool !== QUESTION_TOOL) return [{ kind: "call-announced", call }];
      return [{ kind: "asked", call, responder: inServer ? undefined : questionsByKeys(questionsOf(input)) }];
    case "PermissionRequest":
      // Holding this hook would hide the dialog. In the daemon the socket carries the answer.
      return [
        { kind: "asked", call, responder: inServer || !call.shell ? undefined : commandByKeys(summaryOf(input)) },
      ];
    case "PostToolUse":
      return id ? [{ kind: "call-finished", id, key: call.key }] : [];
    case "Stop":
      return [{ kind: "turn-ended", outcome: "done", text: said(payload.last_assistant_message) }];
    case "Interrupt":
      return [{ kind: "turn-ended", outcome: "interrupted" }];
    default:
      return [];
  }
}
