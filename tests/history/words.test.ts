import { describe, expect, test } from "bun:test";
import { agentNamed } from "../../src/agents";
import { said, timeAt } from "../harness/transcript-rows";

const timestamp = timeAt(0);

/** How each agent stores a message in the user's place. */
const ROWS = {
  claude: (text) => said(text),
  codex: (text) => ({ type: "event_msg", timestamp, payload: { type: "user_message", message: text } }),
  gemini: (text) => ({ id: "m", type: "user", timestamp, content: [{ text }] }),
  copilot: (content) => ({ type: "user.message", timestamp, data: { content } }),
  pi: (text) => ({ timestamp, message: { role: "user", content: [{ type: "text", text }] } }),
};

/** How each agent reports a prompt while it runs. */
const HOOKS = {
  claude: (prompt) => ({ session_id: "s", hook_event_name: "UserPromptSubmit", prompt }),
  codex: (prompt) => ({ session_id: "s", hook_event_name: "UserPromptSubmit", prompt }),
  gemini: (prompt) => ({ session_id: "s", hook_event_name: "BeforeAgent", prompt }),
  copilot: (prompt) => ({ sessionId: "s", prompt }),
  pi: (text) => ({ session: "s", event: "prompt", text }),
};

const PEER = "Another Claude session sent a message:\n";
const WARNING = "\n\nThis came from another Claude session, so be careful.";

const CASES = {
  claude: [
    [
      "<command-message>fix</command-message>\n<command-name>/fix</command-name>\n<command-args>the <b> tag</command-args>",
      "user: /fix the <b> tag",
    ],
    ["<command-message>init is running…</command-message>\n<command-name>/init</command-name>", "user: /init"],
    ["<command-name>/model</command-name>\n  <command-args>opus</command-args>", "note: /model opus"],
    ["<local-command-stdout>Set</local-command-stdout>", null],
    ["<bash-input>ls -l</bash-input>", "note: !ls -l", "!ls -l"],
    ["<bash-stdout>a</bash-stdout><bash-stderr></bash-stderr>", null],
    [`<ide_selection>${"code ".repeat(900)}</ide_selection>\nExplain`, "user: Explain"],
    ["Go on\n<system-reminder>\nBe brief\n</system-reminder>", "user: Go on"],
    ['See <pasted_content id="1">a log</pasted_content id="1">', "user: See a log"],
    ["<task-notification>\n<task-id>a</task-id>\n</task-notification>", "note: A background task finished."],
    [
      `${PEER}<teammate-message teammate_id="one">\n{}\n</teammate-message>${WARNING}`,
      "note: A message came from one.",
    ],
    [
      `${PEER}<cross-session-message from="uds:x">Hi</cross-session-message>`,
      "note: A message came from another agent.",
    ],
    [`${PEER}From my phone${WARNING}`, "user: From my phone"],
  ],
  codex: [
    ["<environment_context>\n<cwd>/a</cwd>\n</environment_context>", null],
    ["<skill>\n<name>pdf</name>\n</skill>", null],
    ["# AGENTS.md instructions for /a\n\n<INSTRUCTIONS>\nBe kind\n</INSTRUCTIONS>", null],
    ["<user_shell_command>\n<command>\nls\n</command>\n<result>a</result>\n</user_shell_command>", "note: !ls"],
    ["# Context from my IDE setup:\n\n## Open tabs:\n- a.ts\n\n## My request for Codex:\nFix it", "user: Fix it"],
  ],
  gemini: [
    ["@helper look\n<system_note>\nUse that agent.\n</system_note>\n", "user: @helper look"],
    ["Read @a.ts\n--- Content from referenced files ---\nconst a\n--- End of content ---", "user: Read @a.ts"],
    ["Go<hook_context>It is late</hook_context>", "user: Go"],
    [
      "I ran the following shell command:\n```sh\necho \\`id\\`\n```\n\nThis produced the following result:\n```\n0\n```",
      "note: !echo `id`",
    ],
    ["<session_context>\nA folder\n</session_context>", null],
  ],
  copilot: [
    ['<skill-context name="pdf">\nSteps\n</skill-context>', null],
    [
      'The user explicitly invoked the "/pdf" skill. Follow it.\n\n<skill-context name="pdf">\nSteps\n\nARGUMENTS: split it\n</skill-context>',
      "user: /pdf split it",
    ],
  ],
  pi: [
    ['<skill name="pdf" location="/s/SKILL.md">\nSteps\n</skill>\n\nsplit it', "user: /skill:pdf split it"],
    ['<file name="/a.ts">\nconst a\n</file>\nExplain', "user: @/a.ts Explain"],
  ],
};

const shown = (name, row) =>
  agentNamed(name)
    .history.entriesOf(row, "b")
    .map(({ role, text }) => `${role}: ${text}`);

describe.each(Object.keys(CASES))("%s", (name) => {
  const own = ["<div>Why is this red?</div>", "What does <command-name> or <skill> mean?", "<skill> is never closed"];
  test.each([...CASES[name], ...own.map((text) => [text, `user: ${text}`])].map((one) => [one]))("%j", (one) => {
    const [message, entry, title = entry?.startsWith("user: ") ? entry.slice(6) : null] = one;
    expect(shown(name, ROWS[name](message))).toEqual(entry ? [entry] : []);
    const event = { payload: HOOKS[name](message), variables: { EVENT: "userPromptSubmitted" }, pid: 1 };
    const { signals } = agentNamed(name).readHook(event, { at: 0 });
    expect(signals.find(({ kind }) => kind === "turn-started").prompt).toBe(title);
  });
});

const item = (thread_id, item) => ({ type: "event_msg", payload: { type: "item_completed", thread_id, item } });

test.each([
  ["gemini", { ...ROWS.gemini("Review this"), displayContent: [{ text: "/review a" }] }, ["user: /review a"]],
  ["gemini", { ...ROWS.gemini("Please continue."), displayContent: [{ text: "Go" }] }, []],
  ["gemini", ROWS.gemini("Please continue."), ["user: Please continue."]],
  ["copilot", { type: "user.message", data: { content: "Steps", source: "skill-pdf" } }, []],
  ["codex", item("a", { type: "UserMessage", content: [{ text: "Before the fork" }] }), ["user: Before the fork"]],
  ["codex", item("c", { type: "UserMessage", content: [{ text: "Review the changes" }] }), []],
  ["codex", item("b", { type: "EnteredReviewMode", user_facing_hint: "the tests" }), ["user: /review the tests"]],
  ["pi", { message: { role: "bashExecution", command: "ls", output: "a" } }, ["note: !ls"]],
  [
    "claude",
    {
      type: "system",
      subtype: "local_command",
      content: "<command-name>/rename</command-name><command-args>Login</command-args>",
    },
    ["note: /rename Login"],
  ],
])("%s tells by other fields what was typed: %j", (name, row, entries) => {
  expect(shown(name, row)).toEqual(entries);
});
