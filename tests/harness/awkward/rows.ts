// Builds the rows of a transcript in the shapes that Claude Code writes.

const MODEL = "claude-sonnet-4-6";
const USAGE = { input_tokens: 12, cache_read_input_tokens: 48_000, output_tokens: 240 };

let count = 0;
const nextId = (prefix) => `${prefix}_${String(++count).padStart(20, "0")}`;

export const prompt = (content) => ({ type: "user", message: { role: "user", content } });

function assistant(block, stop_reason) {
  const message = { id: nextId("msg"), role: "assistant", model: MODEL, content: [block], stop_reason, usage: USAGE };
  return { type: "assistant", message };
}

export const reply = (text) => assistant({ type: "text", text }, "end_turn");

/** A reply after which the agent goes on working. */
export const remark = (text) => assistant({ type: "text", text }, "tool_use");

export const image = (png) => ({
  type: "image",
  source: { type: "base64", media_type: "image/png", data: png.toBase64() },
});

/** The rows of a call and of its result. The other fields, such as `toolUseResult`, go on the result's row. */
export function call(name, input, { content, is_error, ...fields }) {
  const id = nextId("toolu");
  return [
    assistant({ type: "tool_use", id, name, input }, "tool_use"),
    { ...prompt([{ type: "tool_result", tool_use_id: id, content, is_error }]), ...fields },
  ];
}

export function read(filePath, content) {
  const lines = content.trimEnd().split("\n");
  const file = { filePath, content, numLines: lines.length, startLine: 1, totalLines: lines.length };
  const numbered = lines.map((line, index) => `${index + 1}\t${line}`).join("\n");
  return call("Read", { file_path: filePath }, { content: numbered, toolUseResult: { type: "text", file } });
}

export function bash(command, description, stdout) {
  const toolUseResult = { stdout, stderr: "", interrupted: false, isImage: false };
  return call("Bash", { command, description }, { content: stdout, is_error: false, toolUseResult });
}

/** Appends rows to an agent's transcript, `stepMs` apart, so that the last is written at `endsAt`. */
export function recordUntil(agent, endsAt, rows, stepMs = 9_000) {
  const common = { sessionId: agent.name, cwd: agent.cwd, gitBranch: "main", entrypoint: "cli", isSidechain: false };
  const stamped = rows.map((row, index) => ({
    ...common,
    uuid: crypto.randomUUID(),
    timestamp: new Date(endsAt - (rows.length - 1 - index) * stepMs).toISOString(),
    ...row,
  }));
  agent.record(...stamped);
}
