// Copilot CLI's hooks (hooks.ts) tell only when sessions and turns begin and end. Tool calls, requests, interrupts and
// errors come from its transcript, events.jsonl (transcript.ts, requests.ts).
// Answers and replies are typed (terminal.ts, typing.ts). History reads the transcript (usage.ts) and a database of
// model calls (ledger.ts).
import { join, resolve } from "node:path";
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

export const copilot: Agent = {
  name: "copilot",
  label: "Copilot CLI",
  program: "copilot",
  testedVersion: "1.0.102",
  configFolder: (env) => resolve(env.COPILOT_HOME || join(userHome(env), ".copilot")),
  folderVariables: ({ configFolder }) => folderVariable("COPILOT_HOME", configFolder, ".copilot"),
  hookSettings,
  readHook,
  // Copilot CLI has no escape for `@`, and `/name` brings in a skill from anywhere in a prompt.
  escapeMentions: (text) => text.replace(/(?<!\w)@(?=\S)/g, "@ ").replace(/(?<!\S)\/(?=\S)/g, "\\/"),
  readTranscript,
  typing,
  receiptIn,
  conversation: (_session, { transcript }, before) => jsonlConversation(transcript, before, readDetails),
  image: (_session, { transcript }, id) => jsonlImage(transcript, id, readDetails),
  history,
  start: startingWith("--interactive"),
  // The third mode, autopilot, is meant to go on without asking.
  startModes: { flag: "--mode", names: ["interactive", "plan"] },
  editingTools: ["edit", "create", "write"],
  asksForTrust: mentionsTrust,
  resume: (session) => [`--resume=${session}`],
};
