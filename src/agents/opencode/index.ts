// OpenCode's evidence comes from a plugin that Beckon installs (hooks/opencode.ts), which also takes answers and
// replies. Conversations and history come from OpenCode's SQLite database (conversation.ts, tables.ts), or from the
// JSON files of older versions (json-files.ts).
import { dirname, join, resolve } from "node:path";
import { userHome } from "../../system/paths";
import type { Agent } from "../agent";
import { folderVariable } from "../resume";
import { startingWith } from "../shared/arguments";
import { packPlugin } from "../shared/pack-plugin" with { type: "macro" };
import { pluginFile, pluginTransport, readPluginEvent } from "../shared/plugin";
import { conversationOf, imageOf } from "./conversation";
import { tasksOf } from "./database";
import { history } from "./history";

export const opencode: Agent = {
  name: "opencode",
  label: "OpenCode",
  program: "opencode",
  testedVersion: "1.19.5",
  configFolder: (env) => resolve(env.XDG_CONFIG_HOME || join(userHome(env), ".config"), "opencode"),
  folderVariables: ({ configFolder, store }) => [
    ...folderVariable("XDG_CONFIG_HOME", configFolder && dirname(configFolder), ".config"),
    ...folderVariable("XDG_DATA_HOME", store && dirname(dirname(store)), ".local/share"),
  ],
  hookSettings: (folder) => pluginFile(join(folder, "plugins/beckon.js"), "opencode", packPlugin("opencode")),
  readHook: readPluginEvent,
  transport: pluginTransport,
  conversation: (session, { store }, before) => conversationOf(store, session, before),
  image: (session, { store }, id) => imageOf(store, session, id),
  tasks: (session, { store }) => tasksOf(store, session),
  history,
  // This is the lower left corner of its input box.
  isReady: (lines) => lines.some((line) => line.includes("╹")),
  start: startingWith("--prompt"),
  // Its flag takes PROVIDER/MODEL.
  reportsPartOfModel: true,
  fork: (session) => ["-s", session, "--fork"],
  editingTools: ["edit", "write", "multiedit"],
  resume: (session) => ["-s", session],
};
