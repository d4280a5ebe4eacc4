import * as v from "valibot";
import type { Details, Fact } from "../../core/state/signal";
import type { HeldHook } from "../../system/held-hook";
import type { HookEvent } from "../../system/hook";
import type { HookContext, Report, Responder } from "../agent";
import { parsePayload, said, stamped } from "../shared/facts";
import { AbsolutePath, fieldsOf, Label, maybe, SessionId, Text } from "../shared/schemas";
import { inboxOf } from "./inbox";
import { responderThrough } from "./permissions";
import { finishedTask, isHeadless, runBy, turnStarted, wordsOf } from "./prompts";
import { statusLineDetails } from "./status-line";
import { asSubagent, teammateOf } from "./team";
import { launchedSubagent, ToolResult, toolCall } from "./tools";

export const ENTRYPOINT_VARIABLE = "CLAUDE_CODE_ENTRYPOINT";

const MOST_SCHEDULED = 50;

const PayloadSchema = v.object({
  session_id: SessionId,
  hook_event_name: v.string(),
  transcript_path: AbsolutePath,
  cwd: AbsolutePath,
  prompt_id: Label,
  agent_id: Label,
  model: Label,
  permission_mode: Label,
  session_title: Label,
  source: Label,
  reason: Label,
  prompt: Text,
  tool_name: Label,
  tool_input: v.optional(v.unknown()),
  tool_use_id: Label,
  permission_suggestions: v.optional(v.unknown()),
  agent_type: Label,
  tool_response: ToolResult,
  notification_type: Label,
  message: Label,
  error: Text,
  last_assistant_message: Text,
  background_tasks: maybe(v.array(v.object({ id: v.string(), type: Text, status: Text }))),
  session_crons: maybe(v.array(v.object({ prompt: Text }))),
});
type Payload = v.InferOutput<typeof PayloadSchema>;

export function readHook(event: HookEvent, { at, held, commandLine }: HookContext): Report {
  if (event.variables.EVENT === "status") {
    const session = parsePayload(v.pick(PayloadSchema, ["session_id"]), event.payload).session_id;
    return {
      session,
      aboutKnown: true,
      signals: stamped([{ kind: "described", details: statusLineDetails(event.payload, at) }], { source: "hook", at }),
    };
  }
  const payload = parsePayload(PayloadSchema, event.payload);
  const teammate = teammateOf(commandLine);
  if (teammate) {
    // A teammate's own subagent must not end the teammate.
    const id = payload.agent_id ?? teammate.id;
    const facts = asSubagent(id, payload.hook_event_name, factsOf(payload, event.pid));
    return { session: teammate.lead, aboutKnown: true, signals: stamped(facts, { source: "hook", at, subagent: id }) };
  }
  const origin = { source: "hook", at, turn: payload.prompt_id, subagent: payload.agent_id } as const;
  const responder = held && responderOf(payload, event, held, commandLine);
  const facts = factsOf(payload, event.pid).map((fact) => (responder ? { ...fact, responder } : fact));
  return {
    session: payload.session_id,
    signals: stamped([{ kind: "described", details: detailsOf(payload, event) }, ...facts], origin),
    transport: inboxOf(event.variables),
    aboutKnown: mayBeService(payload),
  };
}

/** The background service's spare processes start and end as agents of some type, without ever being given a task. */
function mayBeService({ hook_event_name: name, agent_type: type, source }: Payload): boolean {
  return Boolean(type) && (name === "SessionEnd" || (name === "SessionStart" && source === "startup"));
}

/**
 * Returns no responder for a script's run, which has no dialog to fall back on and would hang while its hook is held.
 * An app that embeds Claude Code has a dialog of its own.
 */
function responderOf(payload: Payload, event: HookEvent, held: HeldHook, commandLine = ""): Responder | undefined {
  const { hook_event_name: name, tool_name: tool, permission_suggestions: suggestions } = payload;
  const hasDialog =
    !isHeadless(event.variables[ENTRYPOINT_VARIABLE]) || / --permission-prompt-tool[ =]stdio\b/.test(commandLine);
  if (name !== "PermissionRequest" || !tool || !hasDialog) return undefined;
  return responderThrough(held, {
    tool,
    input: fieldsOf(payload.tool_input),
    suggestions,
    subagent: Boolean(payload.agent_id),
  });
}

function detailsOf(payload: Payload, event: HookEvent): Details {
  return {
    cwd: payload.cwd,
    name: payload.session_title,
    model: payload.agent_id ? undefined : payload.model,
    permissionMode: payload.agent_id ? undefined : payload.permission_mode,
    transcript: payload.transcript_path,
    configFolder: /^(.+)\/projects\/[^/]+\/[^/]+\.jsonl$/.exec(payload.transcript_path ?? "")?.[1],
    ...runBy(event.variables[ENTRYPOINT_VARIABLE]),
  };
}

function factsOf(payload: Payload, pid: number): Fact[] {
  const { agent_id: subagent, tool_name: tool, tool_use_id: callId } = payload;
  const call = tool === undefined ? null : toolCall(callId, tool, payload.tool_input);
  const text = said(payload.last_assistant_message ?? payload.error);
  switch (payload.hook_event_name) {
    case "SessionStart":
      // Compaction does not restart the session. Between turns only the user starts it, having seen the reply.
      if (payload.source === "compact") return [{ kind: "seen" }];
      return [{ kind: "opened", replaces: payload.source !== "startup" }];
    case "SessionEnd":
      return [{ kind: "exited", pid, reason: payload.reason ?? "session ended" }];
    case "UserPromptSubmit":
      return [...finishedTask(payload.prompt ?? ""), turnStarted(payload.prompt ?? "")];
    case "PreToolUse":
      return call ? [{ kind: "call-announced", call }] : [];
    case "PermissionRequest":
      return call ? [{ kind: "asked", call }] : [];
    case "PostToolUse":
    case "PostToolUseFailure":
      return [
        {
          kind: "call-finished",
          id: callId ?? crypto.randomUUID(),
          key: call?.key,
          failed: payload.hook_event_name !== "PostToolUse",
        },
        ...launchedSubagent(payload.tool_response),
      ];
    case "Notification":
      return reminderOf(payload);
    case "Elicitation":
      return payload.message ? [{ kind: "form-asks", text: payload.message }] : [];
    case "SubagentStart":
      return subagent ? [{ kind: "subagent-started", id: subagent, background: false, label: payload.agent_type }] : [];
    case "SubagentStop":
      return subagent ? [{ kind: "subagent-stopped", id: subagent }] : [];
    case "Stop":
      return subagent
        ? []
        : [...runningTasks(payload), ...schedule(payload), { kind: "turn-ended", outcome: "done", text }];
    case "StopFailure":
      return subagent ? [] : [{ kind: "turn-ended", outcome: "error", text }];
    default:
      return [];
  }
}

/** A leftover shell does not keep a session working. Older versions send no list at all. */
function runningTasks({ background_tasks: tasks }: Payload): Fact[] {
  if (!tasks) return [];
  const live = tasks.filter(({ status = "running" }) => /running|pending/.test(status));
  const running = live.filter(({ type }) => type === "subagent").map(({ id }) => id);
  const unnamed = live.some(({ type = "" }) => !["subagent", "shell", "monitor"].includes(type));
  return [{ kind: "subagents-listed", running, unnamed, team: live.some(({ type }) => type === "teammate") }];
}

/** A scheduled prompt comes through the same hook as a typed one, and can be told only by its words. */
function schedule({ session_crons: crons }: Payload): Fact[] {
  return crons
    ? [{ kind: "scheduled", prompts: crons.slice(0, MOST_SCHEDULED).map(({ prompt = "" }) => wordsOf(prompt)) }]
    : [];
}

function reminderOf({ notification_type: type, message: text }: Payload): Fact[] {
  if (type === "idle_prompt") return [{ kind: "reminded", of: "idle" }];
  // This notification also fires in a session that only watches others, so it counts only while an overlay is open.
  if (type === "agent_needs_input") return [{ kind: "overlay-asks", text }];
  if (type === "permission_prompt") return [{ kind: "reminded", of: "approval", text }];
  return type === "elicitation_dialog" ? [{ kind: "reminded", of: "question", text }] : [];
}
