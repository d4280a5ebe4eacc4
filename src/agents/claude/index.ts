// Claude Code gives evidence in three ways: its hooks (hooks.ts), its transcript (transcript.ts), and its own list of
// live processes (registry.ts). Its status line adds context use and plan limits (status-line.ts).
// Answers go through the held `PermissionRequest` hook (permissions.ts). Replies are typed (typing.ts) or sent to its
// inbox (inbox.ts). history.ts reads past transcripts.
import { join, resolve } from "node:path";
import { userHome } from "../../system/paths";
import type { Agent } from "../agent";
import { folderVariable } from "../resume";
import { startingWith } from "../shared/arguments";
import { jsonlConversation } from "../shared/conversation";
import { mentionsTrust } from "../shared/dialogs";
import { jsonlImage } from "../shared/images";
import { predecessorOf, viewerOf } from "./background";
import { tasksOf } from "./conversation";
import { readDetails } from "./details";
import { history } from "./history";
import { ENTRYPOINT_VARIABLE, readHook } from "./hooks";
import { INBOX_VARIABLES, inboxOf } from "./inbox";
import { receiptIn } from "./receipt";
import { registry } from "./registry";
import { samples } from "./samples";
import { hookSettings } from "./settings";
import { readTranscript } from "./transcript";
import { typing } from "./typing";

export const claude: Agent = {
  name: "claude",
  label: "Claude Code",
  program: "claude",
  testedVersion: "2.1.358",
  pidVariable: "CLAUDE_PID",
  variables: [ENTRYPOINT_VARIABLE, ...INBOX_VARIABLES],
  configFolder: (env) => resolve(env.CLAUDE_CONFIG_DIR || join(userHome(env), ".claude")),
  folderVariables: ({ configFolder }) => folderVariable("CLAUDE_CONFIG_DIR", configFolder, ".claude"),
  hookSettings,
  readHook,
  transportFrom: inboxOf,
  // An `@` within a word, as in an address, attaches nothing.
  escapeMentions: (text) => text.replace(/(?<![\w\\])@/g, "\\@"),
  readTranscript,
  closesTranscript: true,
  registry,
  background: {
    predecessorOf,
    viewerOf,
    attach(program, { job, configFolder }) {
      const isUsual = configFolder === join(userHome(process.env), ".claude");
      return [...(isUsual ? [] : ["env", `CLAUDE_CONFIG_DIR=${configFolder}`]), program, "attach", job ?? ""];
    },
  },
  typing,
  receiptIn,
  conversation: (_session, { transcript }, before) => jsonlConversation(transcript, before, readDetails),
  image: (_session, { transcript }, id) => jsonlImage(transcript, id, readDetails),
  tasks: (session, { configFolder }) => (configFolder ? tasksOf(configFolder, session) : []),
  history,
  start: startingWith(),
  startModes: { flag: "--permission-mode", names: ["manual", "acceptEdits", "plan", "auto", "dontAsk"] },
  fork: (session) => ["--resume", session, "--fork-session"],
  childEnvVariables: [
    "CLAUDECODE",
    "CLAUDE_PID",
    "CLAUDE_CODE_SESSION_ID",
    "CLAUDE_CODE_CHILD_SESSION",
    ENTRYPOINT_VARIABLE,
    ...INBOX_VARIABLES,
  ],
  editingTools: ["Edit", "Write", "MultiEdit", "NotebookEdit"],
  asksForTrust: mentionsTrust,
  resume: (session) => ["--resume", session],
  samples,
};
