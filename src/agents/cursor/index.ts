import { join } from "node:path";
import * as v from "valibot";
import type { HookEvent } from "../../system/hook";
import { userHome } from "../../system/paths";
import type { Agent, HookContext, Report } from "../agent";
import { startingWith } from "../shared/arguments";
import { mentionsTrust } from "../shared/dialogs";
import { type AdapterFact, parsePayload, prompted, said, stamped } from "../shared/facts";
import { AbsolutePath, Label, maybe, SessionId, Text } from "../shared/schemas";

// None of its gates, which would have to answer. One unknown name is reported to void the whole file.
const EVENTS = ["sessionStart", "beforeSubmitPrompt", "afterAgentResponse", "stop", "sessionEnd"];

const PayloadSchema = v.object({
  conversation_id: SessionId,
  hook_event_name: v.string(),
  workspace_roots: maybe(v.array(AbsolutePath)),
  model: Label,
  prompt: Text,
  text: Text,
  status: Label,
});

function readHook({ payload }: HookEvent, { at }: HookContext): Report {
  const {
    conversation_id: session,
    hook_event_name: event,
    workspace_roots: roots,
    model,
    prompt,
    text,
    status,
  } = parsePayload(PayloadSchema, payload);
  const facts = new Map<string, AdapterFact>([
    ["sessionStart", { kind: "opened", replaces: false, duringTurn: true }],
    ["beforeSubmitPrompt", prompted(prompt)],
    ["afterAgentResponse", { kind: "replied", text: said(text) ?? "" }],
    [
      "stop",
      { kind: "turn-ended", outcome: status === "aborted" ? "interrupted" : status === "error" ? "error" : "done" },
    ],
    ["sessionEnd", { kind: "exited", pid: null, reason: "session ended" }],
  ]);
  const described: AdapterFact = { kind: "described", details: { cwd: roots?.[0], model } };
  return { session, signals: stamped([described, facts.get(event) ?? []].flat(), { source: "hook", at }) };
}

/** It has no hook for a wait. */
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
  // It also runs the hooks in another agent's settings.
  claims: (payload) =>
    v.is(
      v.union([
        v.object({ cursor_version: v.string() }),
        v.object({ conversation_id: v.string(), generation_id: v.string() }),
      ]),
      payload,
    ),
  start: startingWith(),
  editingTools: ["Edit", "Write"],
  asksForTrust: mentionsTrust,
  resume: (session) => ["--resume", session],
};
