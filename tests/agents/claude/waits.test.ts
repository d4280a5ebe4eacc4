import { expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { Sandbox } from "../../harness/sandbox";
import { Tmux } from "../../harness/tmux";
import { describeAgents } from "../../harness/tools";
import { until } from "../../harness/wait";
import { JOB } from "../cli";
import { claude as kind } from "../clis/claude";
import { alertsIn, ClaudeCode, DIALOG, liveRows, SPINNER, settledOn, slowTest, watchedClaude } from "./claude-code";

const bash = (command) => ["Bash", { command }];
const teammate = (name, prompt) => ["Agent", { name, prompt, description: name, subagent_type: "general-purpose" }];
const TEAMS = { CLAUDE_CODE_EXPERIMENTAL_AGENT_TEAMS: "1" };

/** This outlasts an alert's delay and a subagent's time to wake its parent, so a spare alert would have come. */
const QUIET_MS = 2_500;

async function expectAlerts(sandbox, states) {
  await until(`${states.length} alerts`, async () => (await alertsIn(sandbox)).length >= states.length);
  await Bun.sleep(QUIET_MS);
  expect(await alertsIn(sandbox)).toEqual(states);
}

describeAgents(["tmux"], "the real Claude Code's less usual waits", () => {
  test("a teammate's dialog outlasts the lead's turn, with its command", async () => {
    await using sandbox = new Sandbox();
    sandbox.write(".claude/settings.json", { teammateMode: "in-process" });
    const { claude, id, prompt, session } = await watchedClaude(sandbox, [], TEAMS);
    const lead = Promise.withResolvers();
    claude.model.script("Do the chore", [{ calls: [bash("touch made")] }, { text: "Chore done." }]);
    await prompt("Form a team", [
      { calls: [teammate("one", "Do the chore")] },
      { text: "Formed.", until: lead.promise },
    ]);
    await claude.shows(DIALOG);
    const { request } = await sandbox.reaches(id, "approval");
    lead.resolve();
    await until("the lead's end", async () => (await session()).lastReply === "Formed.");
    await expectAlerts(sandbox, ["approval"]);
    expect(await session()).toMatchObject({ state: "approval", request: { id: request.id, summary: "touch made" } });
    await claude.press("1");
    await sandbox.reaches(id, "done");
    expect(existsSync(sandbox.path("shop/made"))).toBe(true);
  });

  slowTest("teammates in panes are the lead's, and only its end alerts", async () => {
    await using sandbox = new Sandbox();
    sandbox.write(".claude/settings.json", { teammateMode: "tmux" });
    const { claude, id, prompt, session } = await watchedClaude(sandbox, [], TEAMS);
    // Claude Code opens these panes, so they get only what tmux gives them.
    for (const variable of Object.entries(kind.env(claude)))
      await claude.tmux.run("set-environment", "-g", ...variable);
    const second = Promise.withResolvers();
    claude.model.script("Count the apples", [{ text: "Three." }]);
    claude.model.script("Count the pears", [
      { calls: [bash("touch pears")], until: second.promise },
      { text: "Four." },
    ]);
    const calls = [teammate("one", "Count the apples"), teammate("two", "Count the pears")];
    await prompt("Form a team", [{ calls }, { text: "Formed." }]);
    await claude.tmux.run("resize-window", "-t", claude.pane.id, "-x", "260");
    await claude.shows(/@one finished/, 60_000);
    await until("one teammate to be left", async () => (await session()).subagents === 1);
    expect(await liveRows(sandbox)).toMatchObject([{ id, state: "working" }]);

    second.resolve();
    await claude.takesKeysAt(DIALOG);
    expect(await session()).toMatchObject({ state: "approval", request: { summary: "touch pears" } });
    await claude.press("1");
    await claude.shows(/@two finished/);
    await sandbox.reaches(id, "done");
    await expectAlerts(sandbox, ["approval", "done"]);
    expect(await liveRows(sandbox)).toMatchObject([{ id, subagents: 0 }]);
  });

  slowTest("a notice of the agent's own is a wait until it is dismissed", async () => {
    await using sandbox = new Sandbox();
    const { claude, id, prompt } = await watchedClaude(sandbox, ["--permission-mode", "auto"]);
    await prompt("Make a repository", [{ calls: [bash("python3 -V && git init -q made")] }]);
    await claude.takesKeysAt(/Auto mode can't check/);
    expect((await sandbox.reaches(id, "question")).request.summary).toMatch(/auto mode/i);
    await expectAlerts(sandbox, ["question"]);
    await claude.press("Escape");
    await sandbox.reaches(id, "idle");
  });

  slowTest("an MCP form shows its question", async () => {
    await using sandbox = new Sandbox();
    const forms = { command: process.execPath, args: [join(import.meta.dir, "form-server.ts")] };
    const args = ["--mcp-config", JSON.stringify({ mcpServers: { forms } }), "--allowedTools", "mcp__forms__ask"];
    const { claude, id, prompt } = await watchedClaude(sandbox, args, { ENABLE_TOOL_SEARCH: "false" });
    await prompt("Pay the bill", [{ calls: [["mcp__forms__ask", {}]] }, { text: "Left unpaid." }]);
    await claude.takesKeysAt(/Which account pays\?/);
    expect((await sandbox.reaches(id, "question")).request.summary).toBe("Which account pays?");
    await expectAlerts(sandbox, ["question"]);
    await claude.press("Escape");
    await sandbox.reaches(id, "done");
  });

  slowTest("a monitor's wake-ups raise no alert until the last one has been seen", async () => {
    await using sandbox = new Sandbox();
    sandbox.write(".claude/settings.json", { permissions: { allow: ["Monitor", "Bash"] } });
    const { claude, id, prompt, session } = await watchedClaude(sandbox, [], { ENABLE_TOOL_SEARCH: "false" });
    const command = "for n in 1 2 3; do until [ -e line$n ]; do sleep 0.1; done; echo step-$n; done; sleep 200";
    const monitor = ["Monitor", { description: "the build", command, timeout_ms: 200_000, persistent: false }];
    await prompt("Watch the build", [{ calls: [monitor] }, { text: "Watching." }]);
    await expectAlerts(sandbox, ["done"]);
    const step = async (number) => {
      claude.model.script(`step-${number}`, [{ text: `Saw line ${number}.` }]);
      sandbox.write(`shop/line${number}`, "");
      await until(`line ${number}`, async () => (await session()).lastReply === `Saw line ${number}.`);
      await sandbox.reaches(id, "done");
    };
    await step(1);
    await step(2);
    await expectAlerts(sandbox, ["done"]);
    await sandbox.json("seen", id);
    await step(3);
    await expectAlerts(sandbox, ["done", "done"]);
  });

  slowTest("a scheduled prompt raises no second alert", async () => {
    await using sandbox = new Sandbox();
    const { claude, id, prompt, session } = await watchedClaude(sandbox, [], { ENABLE_TOOL_SEARCH: "false" });
    claude.model.script("Look at the build", [{ text: "Still green." }]);
    const cron = ["CronCreate", { cron: "* * * * *", prompt: "Look at the build", recurring: true }];
    await prompt("Keep an eye on it", [{ calls: [cron] }, { text: "Scheduled." }]);
    await claude.shows(settledOn("Still green."), 140_000);
    await until("its reply", async () => (await session()).lastReply === "Still green.");
    await sandbox.reaches(id, "done");
    await expectAlerts(sandbox, ["done"]);
  });

  slowTest("a tool call that resumes its own session does not end the turn", async () => {
    await using sandbox = new Sandbox();
    const { claude, id, prompt, session } = await watchedClaude(sandbox, ["--allowedTools", "Bash"]);
    claude.model.script("Nested words", [{ text: "Nested reply." }]);
    const nested = `${kind.command([])[0]} -p --resume ${id.slice("claude:".length)} 'Nested words'; touch over; ${JOB}`;
    sandbox.write("shop/outer.sh", nested);
    await prompt("Run it", [{ calls: [bash("sh outer.sh")] }, { text: "It ran." }]);
    await until("the child to end", () => existsSync(sandbox.path("shop/over")), 60_000);
    await expectAlerts(sandbox, []);
    expect(await session()).toMatchObject({ state: "working", pid: claude.pane.pid, headless: false });
    claude.finishJob();
    expect(await sandbox.reaches(id, "done")).toMatchObject({ lastReply: "It ran." });
    await expectAlerts(sandbox, ["done"]);
  });

  slowTest("a chat in an SDK app alerts, and its request can be approved", async () => {
    await using sandbox = new Sandbox();
    const claude = new ClaudeCode(sandbox, new Tmux(sandbox));
    await sandbox.json("setup", "claude");
    await sandbox.startDaemon();
    const flags = "--input-format stream-json --output-format stream-json --verbose --permission-prompt-tool stdio";
    const env = { ...kind.env(claude), CLAUDE_CODE_ENTRYPOINT: "sdk-ts" };
    const app = sandbox.spawn(kind.command(flags.split(" ")), { cwd: claude.project, env, stdin: "pipe" });
    const say = (content) =>
      app.stdin.write(`${JSON.stringify({ type: "user", message: { role: "user", content } })}\n`);
    claude.model.script("Make a file", [{ calls: [bash("touch made")] }, { text: "Made." }]);
    say("Hello");
    await expectAlerts(sandbox, ["done"]);
    say("Make a file");
    const [{ id }] = await liveRows(sandbox);
    await expectAlerts(sandbox, ["done", "approval"]);
    await sandbox.json("approve", id);
    await until("the file", () => existsSync(sandbox.path("shop/made")));
  });

  slowTest("Ctrl-Z stops the work, and fg takes it up again", async () => {
    await using sandbox = new Sandbox();
    const shell = ["bash", "--norc", "-c", 'set -m; "$@"; until [ -e go-on ]; do sleep 0.1; done; fg', "shell"];
    const { claude, id, prompt } = await watchedClaude(sandbox, [], {}, shell);
    const reply = Promise.withResolvers();
    await prompt("Think hard", [{ text: "Thought.", until: reply.promise }]);
    await claude.shows(SPINNER);
    await claude.press("C-z");
    await sandbox.reaches(id, "idle");
    sandbox.write("shop/go-on", "");
    await sandbox.reaches(id, "working");
    reply.resolve();
    await expectAlerts(sandbox, ["done"]);
  });
});
