import { expect, test } from "bun:test";
import { agentNamed } from "../agents";
import { agentChoices, modeArguments } from "./choices";

test("the choices are those of the installed agents, with the latest of this machine's models first", () => {
  const sessions = [
    ["claude", "haiku"],
    ["claude", "opus"],
    ["claude", "haiku"],
    ["claude", "elsewhere", "server"],
    ["opencode", "no-provider"],
    ["codex", "not-installed"],
  ].map(([agent, model, host = "local"], index) => ({ agent, model, host, since: String(index) }));
  expect(agentChoices(["claude", "opencode"], sessions)).toEqual({
    agents: ["claude", "opencode"],
    defaultAgent: "opencode",
    models: { claude: ["haiku", "opus"], opencode: [] },
    modes: { claude: ["manual", "acceptEdits", "plan", "auto", "dontAsk"], opencode: [] },
  });
  expect(agentChoices([], []).defaultAgent).toBeNull();
});

test.each([
  ["claude", "plan", "--permission-mode=plan"],
  ["codex", "read-only", "--sandbox=read-only"],
  ["gemini", "auto_edit", "--approval-mode=auto_edit"],
  ["copilot", "plan", "--mode=plan"],
])("%s starts in %s", (agent, mode, argument) => {
  expect(modeArguments(agentNamed(agent), mode)).toEqual([argument]);
});

test.each([
  ["claude", "bypassPermissions"],
  ["codex", "danger-full-access"],
  ["gemini", "yolo"],
  ["copilot", "autopilot"],
  ["pi", "plan"],
])("%s does not start in %s", (agent, mode) => {
  expect(() => modeArguments(agentNamed(agent), mode)).toThrow("start");
});
