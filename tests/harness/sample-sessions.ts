// Makes lifelike sessions for tests of the page and of `beckon top`.
import { FakeAgent } from "./fake-agent";

const PROJECTS = ["api", "web", "billing", "mobile", "docs", "infra", "search"];
const TITLES = [
  "Speed up the build",
  "Migrate invoices",
  "Rewrite the guide",
  "Upgrade the router",
  "Trace the slow query",
];

const say = (type, content) => ({ type, message: { content, model: "stand-in" } });
const ran = (id, name, input, content, is_error) => [
  say("assistant", [{ type: "tool_use", id, name, input }]),
  say("user", [{ type: "tool_result", tool_use_id: id, content, is_error }]),
];

export async function started(sandbox, project, title, name = project) {
  sandbox.write(`${project}/.git/HEAD`, "ref: refs/heads/main\n");
  const agent = new FakeAgent(sandbox, name, {
    project,
    env: { CLAUDE_CODE_MESSAGING_SOCKET: sandbox.path("inbox"), CLAUDE_CODE_MESSAGING_TOKEN: "made-up" },
  });
  await agent.prompt(title);
  return agent;
}

/** A session with a conversation, a task list and a subagent. */
export async function talkative(sandbox) {
  const agent = await started(sandbox, "api", "Fix the login test");
  agent.record(
    say("user", "The login test fails about one run in five. Find out why."),
    ...ran("read", "Read", { file_path: "src/auth/session.ts" }, "export function refresh() {}"),
    ...ran("test", "Bash", { command: "npm test -- login" }, "1 failed: token expired", true),
    say("assistant", [
      {
        type: "text",
        text: "The token is checked against **two clocks**:\n\n- `issue()` rounds down to the second\n- `verify()` does not\n\nI will make both use one.",
      },
    ]),
    ...ran("edit", "Edit", { file_path: "src/auth/session.ts" }, "Updated"),
  );
  ["completed", "in_progress", "pending"].forEach((status, index) => {
    const subject = ["Reproduce the failure", "Use one clock", "Run the whole suite"][index];
    sandbox.write(`.claude/tasks/api/${index + 1}.json`, { subject, status });
  });
  await agent.hook("SubagentStart", { agent_id: "helper", agent_type: "Explore" });
  return agent;
}

export async function crowd(sandbox, amount) {
  for (let index = 0; index < amount; index += 1) {
    const agent = await started(sandbox, PROJECTS[(index + 2) % 7], TITLES[index % 5], `crowd${index}`);
    if (index % 9 === 0) await agent.hook("Stop", { last_assistant_message: "The build now takes 40 seconds." });
    else if (index === 1) await agent.hook("StopFailure", { last_assistant_message: "API Error: rate limit reached" });
    else if (index % 4 === 3) await agent.hook("SessionStart", { source: "resume" });
    else
      await agent.hook("PreToolUse", {
        tool_name: "Read",
        tool_input: { file_path: "README.md" },
        tool_use_id: "read",
      });
  }
}
