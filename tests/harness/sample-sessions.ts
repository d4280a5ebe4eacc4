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

/** If the sandbox has `panes`, a tmux server, the agent is in a window of that, and so can be focused. */
export async function started(sandbox, project, title, name = project) {
  const pane = await sandbox.panes?.open("new-session", "sleep", "900");
  const inTmux = pane && { TMUX: `${sandbox.panes.socket},1,0`, TMUX_PANE: pane.id };
  sandbox.write(`${project}/.git/HEAD`, "ref: refs/heads/main\n");
  const agent = new FakeAgent(sandbox, name, {
    project,
    pid: pane?.pid,
    env: { ...inTmux, CLAUDE_CODE_MESSAGING_SOCKET: sandbox.path("inbox"), CLAUDE_CODE_MESSAGING_TOKEN: "made-up" },
  });
  await agent.prompt(title);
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
