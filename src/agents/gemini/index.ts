// Gemini CLI's evidence comes mostly from its hooks (hooks.ts). Denials, interrupts and errors fire no hook of their
// own, so they come from its transcript (transcript.ts).
// Answers and replies are typed (terminal.ts, typing.ts). history.ts reads past transcripts.
import { dirname, join, resolve } from "node:path";
import { userHome } from "../../system/paths";
import type { Agent } from "../agent";
import { folderVariable } from "../resume";
import { startingWith } from "../shared/arguments";
import { jsonlConversation } from "../shared/conversation";
import { mentionsTrust } from "../shared/dialogs";
import { jsonlImage } from "../shared/images";
import { readDetails } from "./details";
import { history } from "./history";
import { hookSettings, readHook } from "./hooks";
import { receiptIn } from "./receipt";
import { readTranscript } from "./transcript";
import { typing } from "./typing";

export const gemini: Agent = {
  name: "gemini",
  label: "Gemini CLI",
  program: "gemini",
  testedVersion: "0.72.0",
  configFolder: (env) => resolve(join(env.GEMINI_CLI_HOME || userHome(env), ".gemini")),
  folderVariables({ configFolder, transcript = "" }) {
    const folder = configFolder ?? /^(.+\/\.gemini)\/tmp\/[^/]+\/chats\//.exec(transcript)?.[1];
    return folderVariable("GEMINI_CLI_HOME", folder && dirname(folder), "");
  },
  hookSettings,
  setupHint: "Gemini CLI runs hooks only in folders that you trust, and reads them when it starts.",
  readHook,
  readTranscript,
  typing,
  receiptIn,
  conversation: (_session, { transcript }, before) => jsonlConversation(transcript, before, readDetails),
  image: (_session, { transcript }, id) => jsonlImage(transcript, id, readDetails),
  history,
  start: startingWith("--prompt-interactive"),
  startModes: { flag: "--approval-mode", names: ["default", "auto_edit", "plan"] },
  childEnvVariables: ["GEMINI_CLI", "GEMINI_CLI_NO_RELAUNCH"],
  editingTools: ["Edit", "write_file", "replace"],
  asksForTrust: mentionsTrust,
  resume: (session) => ["--resume", session],
};
