// Cursor CLI's only evidence is its hooks. It has none for a request, so Beckon cannot tell when it asks for approval.
// This adapter was written from Cursor's docs alone. It is also the one to copy for a new agent: `hookSettings` says
// which hooks to install, and `readHook` turns each of their events into signals.
import { join } from "node:path";
import * as v from "valibot";
import type { HookEvent } from "../../system/hook";
import { userHome } from "../../system/paths";
import type { Agent, HookContext, Report } from "../agent";
import { startingWith } from "../shared/arguments";
import { mentionsTrust } from "../shared/dialogs";
import { type AdapterFact, parsePayload, prompted, said, stamped } from "../shared/facts";
import { AbsolutePath, Label, maybe, SessionId, Text } from "../shared/schemas";

// Cursor's blocking hooks are left out, because they must print a decision. Add names with care: Cursor is reported to
// ignore the whole file if it has one unknown event.
const EVENTS = ["sessionStart", "beforeSubmitPrompt", "afterAgentResponse", "stop", "sessionEnd"];

// A `Label` or a `Text` counts as absent if it is missing or malformed, so only the first two fields are required.
const PayloadSchema = v.object({
  conversation_id: SessionId,
  hook_event_name: v.string(),
  workspace_roots: maybe(v.array(AbsolutePath)),
  model: Label,
  prompt: Text,
  text: Text,
  status: Label,
});
type Payload = v.InferOutput<typeof PayloadSchema>;

/** No other agent's payloads have these fields. */
const OwnPayload = v.union([
  v.object({ cursor_version: v.string() }),
  v.object({ conversation_id: v.string(), generation_id: v.string() }),
]);

function readHook(event: HookEvent, { at }: HookContext): Report {
  const payload = parsePayload(PayloadSchema, event.payload);
  const described: AdapterFact = {
    kind: "described",
    details: { cwd: payload.workspace_roots?.[0], model: payload.model },
  };
  // `stamped` makes a signal of each fact, by adding its source and time.
  return {
    session: payload.conversation_id,
    signals: stamped([described, ...factsOf(payload)], { source: "hook", at }),
  };
}

function factsOf(payload: Payload): AdapterFact[] {
  switch (payload.hook_event_name) {
    case "sessionStart":
      return [{ kind: "opened", replaces: false, duringTurn: true }];
    case "beforeSubmitPrompt":
      return [prompted(payload.prompt)];
    case "afterAgentResponse":
      return [{ kind: "replied", text: said(payload.text) ?? "" }];
    case "stop":
      return [{ kind: "turn-ended", outcome: outcomeOf(payload.status) }];
    case "sessionEnd":
      return [{ kind: "exited", pid: null, reason: "session ended" }];
    default:
      return [];
  }
}

function outcomeOf(status: string | undefined): "done" | "interrupted" | "error" {
  if (status === "aborted") return "interrupted";
  return status === "error" ? "error" : "done";
}

export const cursor: Agent = {
  name: "cursor",
  label: "Cursor CLI",
  program: "cursor-agent",
  testedVersion: null,
  anyShell: true,
  configFolder: (env) => join(userHome(env), ".cursor"),
  detectionFile: "cli-config.json",
  hookSettings: (folder) => ({
    file: join(folder, "hooks.json"),
    base: { version: 1 },
    flat: true,
    events: Object.fromEntries(EVENTS.map((event) => [event, { timeout: 5 }])),
  }),
  readHook,
  // Cursor also runs the hooks in another agent's settings, so its events can arrive under that agent's name.
  claims: (payload) => v.is(OwnPayload, payload),
  start: startingWith(),
  editingTools: ["Edit", "Write"],
  asksForTrust: mentionsTrust,
  resume: (session) => ["--resume", session],
};
