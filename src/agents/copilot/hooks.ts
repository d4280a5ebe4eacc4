import { join } from "node:path";
import * as v from "valibot";
import type { HookEvent } from "../../system/hook";
import type { HookContext, Report } from "../agent";
import { OWN_MARK, type OwnFile } from "../setup/own-file";
import { type AdapterFact, parsePayload, prompted, stamped } from "../shared/facts";
import { AbsolutePath, SessionId, Text } from "../shared/schemas";
import { promptIn } from "../shared/words";
import { wordsIn } from "./words";

// No tool hook is used: one that fails denies the tool, `permissionRequest` also fires for calls that
// need no approval, and holding it hides the dialog. The transcript has all of that.
const EVENTS = ["sessionStart", "userPromptSubmitted", "agentStop", "sessionEnd"];

export function hookSettings(configFolder: string): OwnFile {
  return {
    file: join(configFolder, "hooks/beckon.json"),
    content(_paths, line) {
      // Copilot CLI's payloads name neither their event nor their transcript, so the hook's command line carries both.
      const entry = (event: string): object => ({
        type: "command",
        bash: line({ values: { EVENT: event, FOLDER: configFolder } }),
        timeoutSec: 5,
      });
      const hooks = Object.fromEntries(EVENTS.map((event) => [event, [entry(event)]]));
      return `${JSON.stringify({ version: 1, description: OWN_MARK, hooks }, null, 2)}\n`;
    },
  };
}

const PayloadSchema = v.object({ sessionId: SessionId, cwd: AbsolutePath, prompt: Text });

export function readHook({ payload, variables }: HookEvent, { at }: HookContext): Report {
  const { sessionId: session, cwd, prompt } = parsePayload(PayloadSchema, payload);
  const { EVENT: event = "", FOLDER: configFolder } = variables;
  const transcript = configFolder && join(configFolder, "session-state", session, "events.jsonl");
  const factsByEvent: Record<string, AdapterFact> = {
    // This hook races with the first prompt. `/new` leaves the old session open beside the new one.
    sessionStart: { kind: "opened", replaces: false, duringTurn: true },
    userPromptSubmitted: prompted(promptIn(wordsIn(prompt ?? ""))),
    agentStop: { kind: "turn-ended", outcome: "done", tentative: true },
    sessionEnd: { kind: "exited", pid: null, reason: "session ended" },
  };
  const facts: AdapterFact[] = [{ kind: "described", details: { cwd, transcript, configFolder } }];
  const fact = EVENTS.includes(event) ? factsByEvent[event] : undefined;
  if (fact) facts.push(fact);
  return { session, signals: stamped(facts, { source: "hook", at }) };
}
