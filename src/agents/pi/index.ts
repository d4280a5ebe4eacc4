// pi's evidence comes from an extension that Beckon installs (hooks/pi.ts), which also takes answers and replies.
// Conversations and history come from its session files (transcript.ts, history.ts).
import { join, resolve } from "node:path";
import { userHome } from "../../system/paths";
import type { Agent } from "../agent";
import { folderVariable } from "../resume";
import { jsonlConversation } from "../shared/conversation";
import { mentionsTrust } from "../shared/dialogs";
import { jsonlImage } from "../shared/images";
import { packPlugin } from "../shared/pack-plugin" with { type: "macro" };
import { pluginFile, pluginTransport, readPluginEvent } from "../shared/plugin";
import { readDetails } from "./details";
import { history } from "./history";
import { wordsIn } from "./words";

export const pi: Agent = {
  name: "pi",
  label: "pi",
  program: "pi",
  testedVersion: "1.10.0",
  configFolder: (env) => resolve(env.PI_CODING_AGENT_DIR || join(userHome(env), ".pi/agent")),
  folderVariables({ configFolder, store = "" }) {
    const folder = configFolder ?? /^(.+)\/sessions\/--[^/]*--\/[^/]+$/.exec(store)?.[1];
    return folderVariable("PI_CODING_AGENT_DIR", folder, ".pi/agent");
  },
  hookSettings: (folder) => pluginFile(join(folder, "extensions/beckon.js"), "pi", packPlugin("pi")),
  readHook: (event, context) => readPluginEvent(event, context, wordsIn),
  transport: pluginTransport,
  conversation: (_session, { store }, before) => jsonlConversation(store, before, readDetails),
  image: (_session, { store }, id) => jsonlImage(store, id, readDetails),
  history,
  // pi does not take `--model=NAME`, and reads a prompt that starts with @ as a file.
  start: ({ prompt, model }) => [
    ...(model ? ["--model", model.replace(/^-+/, "")] : []),
    ...(prompt ? ["--", prompt.replace(/^@/, " @")] : []),
  ],
  fork: (session) => ["--fork", session],
  editingTools: ["edit", "write"],
  asksForTrust: mentionsTrust,
  resume: (session) => ["--session", session],
};
