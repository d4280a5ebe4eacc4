import { basename, join } from "node:path";
import * as v from "valibot";
import type { HookEvent } from "../../system/hook";
import { member } from "../../system/jsonc";
import type { HookContext, Report } from "../agent";
import type { HookSettings } from "../setup/hook-settings";
import { editOf, unifiedHunks } from "../shared/diffs";
import { type AdapterFact, parsePayload, prompted, said, stamped } from "../shared/facts";
import { AbsolutePath, Label, maybe, SessionId, Text } from "../shared/schemas";
import { notesOn } from "../shared/subjects";
import { promptIn } from "../shared/words";
import { QUESTION_TOOL, questionsOf, SHELL_TOOL, toolCall } from "./calls";
import { approvalByKeys, questionsByKeys } from "./terminal";
import { wordsIn } from "./words";

const EVENTS = ["SessionStart", "BeforeAgent", "BeforeTool", "Notification", "AfterTool", "AfterAgent", "SessionEnd"];

export function hookSettings(configFolder: string): HookSettings {
  return {
    file: join(configFolder, "settings.json"),
    // Gemini CLI shows a running hook's name, or its whole command if it has none. The timeout is in milliseconds.
    events: Object.fromEntries(EVENTS.map((event) => [event, { name: "beckon", timeout: 5_000 }])),
    rejects: { byteOrderMark: true },
    caveat: (root) =>
      member(member(root, "hooksConfig"), "enabled")?.value === false ? "hooksConfig.enabled is off there." : null,
  };
}

const Confirmation = v.looseObject({ type: v.string(), title: Text, command: Text, filePath: Text, fileDiff: Text });
const PayloadSchema = v.object({
  session_id: SessionId,
  hook_event_name: v.string(),
  transcript_path: AbsolutePath,
  cwd: AbsolutePath,
  source: Label,
  prompt: Text,
  prompt_response: Text,
  tool_name: Label,
  tool_input: v.optional(v.unknown()),
  notification_type: Label,
  details: maybe(Confirmation),
});
type Payload = v.InferOutput<typeof PayloadSchema>;

export function readHook(event: HookEvent, { at }: HookContext): Report {
  const payload = parsePayload(PayloadSchema, event.payload);
  // On a resume, the first event names the wrong transcript.
  const details = { cwd: payload.cwd, transcript: payload.source === "resume" ? undefined : payload.transcript_path };
  return {
    session: payload.session_id,
    signals: stamped([{ kind: "described", details }, ...factsOf(payload)], { source: "hook", at }),
  };
}

function factsOf(payload: Payload): AdapterFact[] {
  const { tool_name: tool = "", tool_input: input, prompt_response: reply, details } = payload;
  const call = toolCall(tool, input);
  switch (payload.hook_event_name) {
    case "SessionStart":
      return [{ kind: "opened", replaces: true }];
    case "SessionEnd":
      return [{ kind: "exited", pid: null, reason: "session ended" }];
    case "BeforeAgent":
      return [prompted(promptIn(wordsIn(payload.prompt ?? "")))];
    case "BeforeTool": {
      // Further calls start only once the dialogs before them are answered, which nothing else tells.
      const next: AdapterFact =
        tool === QUESTION_TOOL
          ? { kind: "asked", call, responder: questionsByKeys(questionsOf(input)) }
          : { kind: "call-announced", call };
      return [{ kind: "moved-on" }, next];
    }
    case "Notification":
      // Calls that run side by side all ask at once, in any order.
      return payload.notification_type === "ToolPermission" && details && details.type !== QUESTION_TOOL
        ? [asked(details)]
        : [];
    case "AfterTool":
      return [{ kind: "call-finished", id: crypto.randomUUID(), key: call.key }];
    case "AfterAgent":
      // A failed turn ends the same way. The transcript tells them apart a moment later.
      return [
        {
          kind: "turn-ended",
          outcome: "done",
          ...(reply === "[no response text]" ? { tentative: true } : { text: said(reply) }),
        },
      ];
    default:
      return [];
  }
}

function asked(details: v.InferOutput<typeof Confirmation>): AdapterFact {
  const { type, title = type, command, filePath: path, fileDiff } = details;
  if (type === "exec" && command) {
    return {
      kind: "asked",
      call: toolCall(SHELL_TOOL, { command }),
      responder: approvalByKeys({ kind: "command", command }, command),
    };
  }
  if (type === "edit" && path && fileDiff) {
    const responder = approvalByKeys(editOf(path, unifiedHunks(fileDiff)), basename(path));
    return { kind: "asked", call: toolCall("Edit", path), responder };
  }
  // The hook says too little about other dialogs for the user to approve them from outside the terminal.
  return { kind: "asked", call: toolCall(type, [title, ...notesOn(details, ["type", "title"])].join(" · ")) };
}
