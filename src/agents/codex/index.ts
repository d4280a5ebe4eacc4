// Codex gives evidence in three ways: its hooks (hooks.ts), its transcript, which it calls a rollout (rollout.ts), and
// the socket of the daemon in which its sessions usually run (connection.ts, thread.ts). It calls a session a thread.
// Answers and replies go through that socket. With `--no-daemon` they are typed (terminal.ts, typing.ts).
// history.ts reads past rollouts, and replays.ts keeps a fork's copy of its parent from being counted twice.
import { join, resolve } from "node:path";
import { userHome } from "../../system/paths";
import type { Agent } from "../agent";
import { folderVariable } from "../resume";
import { startingWith } from "../shared/arguments";
import { jsonlConversation } from "../shared/conversation";
import { mentionsTrust } from "../shared/dialogs";
import { jsonlImage } from "../shared/images";
import { clientsOf, createdAt } from "./clients";
import { ServerConnection } from "./connection";
import { detailReader } from "./details";
import { history } from "./history";
import { hookSettings, pendingStep, readHook } from "./hooks";
import { proposals } from "./plan";
import { receiptIn } from "./receipt";
import { readTranscript } from "./rollout";
import { subagentEnd } from "./subagents";
import { typing } from "./typing";

export const codex: Agent = {
  name: "codex",
  label: "Codex",
  program: "codex",
  testedVersion: "0.177.3",
  // Codex runs hooks with the user's own shell, which may be fish.
  anyShell: true,
  configFolder: (env) => resolve(env.CODEX_HOME || join(userHome(env), ".codex")),
  folderVariables: ({ configFolder }) => folderVariable("CODEX_HOME", configFolder, ".codex"),
  hookSettings,
  pendingStep,
  readHook,
  // `$name` brings in a skill's file, and has no escape. It is put in braces, which mean the same to a shell.
  escapeMentions: (text) => text.replace(/\$(?=[\w-]*[a-z])(\w+|-)/g, "$${$1}").replace(/\[(?=[$@])/g, "[ "),
  readTranscript,
  subagentEnd,
  server: {
    is: (commandLine) => / app-server( |$)/.test(commandLine),
    connect: (configFolder, onReport) => new ServerConnection(configFolder, onReport),
    clientsOf,
    createdAt,
    promptLine: /^[›❯>] /,
  },
  proposals,
  typing,
  receiptIn,
  conversation: (session, { transcript }, before) => jsonlConversation(transcript, before, detailReader(session)),
  image: (session, { transcript }, id) => jsonlImage(transcript, id, detailReader(session)),
  history,
  start: startingWith(),
  startModes: { flag: "--sandbox", names: ["read-only", "workspace-write"] },
  fork: (session) => ["fork", session],
  childEnvVariables: ["CODEX_THREAD_ID", "CODEX_SANDBOX", "CODEX_SANDBOX_NETWORK_DISABLED"],
  editingTools: ["Edit"],
  asksForTrust: mentionsTrust,
  resume: (session) => ["resume", session],
};
