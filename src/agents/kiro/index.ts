// Kiro CLI's only evidence is its hooks. It has none for a request, an interrupt or an error.
// This adapter was written from the docs of version 3 alone.
import { join, resolve } from "node:path";
import * as v from "valibot";
import type { HookEvent } from "../../system/hook";
import { userHome } from "../../system/paths";
import type { Agent, HookContext, Report } from "../agent";
import { OWN_MARK } from "../setup/own-file";
import { startingWith } from "../shared/arguments";
import { mentionsTrust } from "../shared/dialogs";
import { type AdapterFact, callOf, parsePayload, said, stamped, summaryOf } from "../shared/facts";
import { AbsolutePath, Label, SessionId, Text } from "../shared/schemas";

const TRIGGERS = ["SessionStart", "UserPromptSubmit", "PreToolUse", "PostToolUse", "Stop"];

const PayloadSchema = v.object({
  session_id: SessionId,
  cwd: AbsolutePath,
  prompt: Text,
  assistant_response: Text,
  tool_name: Label,
  tool_input: v.optional(v.unknown()),
});

function readHook({ payload, variables }: HookEvent, { at }: HookContext): Report {
  const {
    session_id: session,
    cwd,
    prompt,
    assistant_response: reply,
    tool_name: tool = "",
    tool_input: input,
  } = parsePayload(PayloadSchema, payload);
  const call = callOf(undefined, tool, summaryOf(input));
  const factsByEvent = new Map<string | undefined, AdapterFact>([
    ["SessionStart", { kind: "opened", replaces: false, duringTurn: true }],
    ["UserPromptSubmit", { kind: "turn-started", prompt: prompt?.slice(0, 200) ?? null }],
    ["PreToolUse", { kind: "call-announced", call }],
    ["PostToolUse", { kind: "call-finished", id: crypto.randomUUID(), key: call.key }],
    ["Stop", { kind: "turn-ended", outcome: "done", text: said(reply) }],
  ]);
  const facts: AdapterFact[] = [{ kind: "described", details: { cwd } }];
  const fact = factsByEvent.get(variables.EVENT);
  if (fact) facts.push(fact);
  return { session, signals: stamped(facts, { source: "hook", at }) };
}

export const kiro: Agent = {
  name: "kiro",
  label: "Kiro CLI",
  program: "kiro-cli",
  testedVersion: null,
  anyShell: true,
  configFolder: (env) => resolve(env.KIRO_HOME || join(userHome(env), ".kiro")),
  detectionFile: "settings/cli.json",
  hookSettings: (folder) => ({
    file: join(folder, "hooks/beckon.json"),
    content(_paths, line) {
      const hooks = TRIGGERS.map((trigger) => ({
        name: `beckon-${trigger}`,
        description: OWN_MARK,
        trigger,
        action: { type: "command", command: line({ values: { EVENT: trigger } }) },
        timeout: 5,
      }));
      return `${JSON.stringify({ version: "v1", hooks }, null, 2)}\n`;
    },
  }),
  readHook,
  start: (first) => ["chat", ...startingWith()(first)],
  editingTools: ["fs_write", "write"],
  asksForTrust: mentionsTrust,
  resume: (session) => ["chat", "--resume-id", session],
};
