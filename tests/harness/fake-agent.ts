// Plays an agent by running the real hook with made-up events.
import { appendFileSync, mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { claude } from "../../src/agents/claude";
import { hookLine } from "../../src/system/hook";
import { until } from "./wait";

/** A process that stands in for Claude Code, for tests that need exact events rather than the real thing. */
export class FakeAgent {
  #turn = 0;

  constructor(sandbox, name, { pid, env = {}, project = "shop" } = {}) {
    this.sandbox = sandbox;
    this.name = name;
    this.id = `claude:${name}`;
    this.child = pid ? null : sandbox.spawn(["sleep", "600"]);
    this.pid = pid ?? this.child.pid;
    this.env = env;
    this.cwd = sandbox.path(project);
    this.transcript = sandbox.path(".claude/projects", this.cwd.replace(/[^a-zA-Z0-9]/g, "-"), `${name}.jsonl`);
  }

  /** Runs the installed hook line as the agent does. */
  hook(event, fields = {}, options = {}) {
    const common = {
      session_id: this.name,
      cwd: this.cwd,
      transcript_path: this.transcript,
      prompt_id: `turn-${this.#turn}`,
    };
    const input = JSON.stringify({ ...common, hook_event_name: event, ...fields });
    const env = { ...this.env, CLAUDE_PID: String(this.pid) };
    return this.sandbox.run(["/bin/sh", "-c", hookLine(this.sandbox.paths, claude, options)], { input, env });
  }

  async prompt(prompt = "Fix the tests") {
    this.#turn += 1;
    await this.hook("UserPromptSubmit", { prompt });
  }

  async ask(command = "npm test") {
    await this.prompt();
    await this.hook("PermissionRequest", { tool_name: "Bash", tool_input: { command } });
  }

  /** Asks through a held hook. `decision` settles when the hook exits: with what it decided, or null. */
  async hold(tool, input, fields = {}) {
    const before = (await this.session())?.request?.id;
    const call = { tool_name: tool, tool_input: input, ...fields };
    const callId = `call-${crypto.randomUUID()}`;
    await this.hook("PreToolUse", { ...call, tool_use_id: callId });
    const decision = this.hook("PermissionRequest", call, { held: true }).then(({ stdout }) =>
      stdout ? JSON.parse(stdout).hookSpecificOutput.decision : null,
    );
    // As the real agent would, it notes in its transcript that the hook's answer counted.
    void decision.then((given) => given && this.result(callId, "hook")).catch(() => {});
    if (fields.agent_id) return { decision, callId };
    const { request } = await until("the request to be answerable", async () => {
      const session = await this.session();
      return session?.can.includes("answer") && session.request.id !== before && session;
    });
    return { id: request.id, decision, callId };
  }

  result(callId, source) {
    const content = [{ type: "tool_result", tool_use_id: callId, content: "Done" }];
    this.record({ type: "user", message: { content }, permissionDecision: { source } });
  }

  record(...rows) {
    mkdirSync(dirname(this.transcript), { recursive: true });
    const stamped = rows.map((row) => ({
      timestamp: new Date().toISOString(),
      promptId: `turn-${this.#turn}`,
      ...row,
    }));
    appendFileSync(this.transcript, stamped.map((row) => `${JSON.stringify(row)}\n`).join(""));
  }

  async session() {
    return (await this.sandbox.sessions()).find(({ id }) => id === this.id);
  }

  async finish(reply = "All done.") {
    await this.prompt();
    await this.hook("Stop", { last_assistant_message: reply });
  }

  register(fields, folder = ".claude") {
    const entry = { pid: this.pid, sessionId: this.name, cwd: this.cwd, statusUpdatedAt: Date.now(), ...fields };
    return this.sandbox.write(`${folder}/sessions/${this.pid}.json`, entry);
  }

  reaches(state) {
    return this.sandbox.reaches(this.id, state);
  }
}
