import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parse } from "jsonc-parser";
import * as v from "valibot";
import { inProject } from "../core/folders";
import { readTextFile } from "../system/text-file";
import { editorSpot } from "./editor";
import { hostedBy, type Machine, type Terminal } from "./terminal";

/** All of them call themselves `vscode` in the environment, so only the program tells them apart. */
const EDITORS = [
  {
    host: /\/Visual Studio Code - Insiders\.app\/|^code-insiders$/,
    launcher: "code-insiders",
    data: "Code - Insiders",
  },
  { host: /\/Visual Studio Code[^/]*\.app\/|^code$/, launcher: "code", data: "Code" },
  { host: /\/VSCodium\.app\/|^codium$/, launcher: "codium", data: "VSCodium" },
  { host: /\/Cursor\.app\/|^cursor$/, launcher: "cursor", data: "Cursor" },
  { host: /\/Windsurf\.app\/|^windsurf$/, launcher: "windsurf", data: "Windsurf" },
];

// The editor lists its open windows here, to restore their unsaved files after a crash.
const Storage = v.object({
  backupWorkspaces: v.object({
    folders: v.optional(v.array(v.object({ folderUri: v.string() })), []),
    workspaces: v.optional(v.array(v.object({ configURIPath: v.string() })), []),
  }),
});
const Workspace = v.object({ folders: v.array(v.object({ path: v.optional(v.string()) })) });

export const vscode: Terminal = {
  name: "VS Code",
  async locate(place, machine) {
    const editor = EDITORS.find(({ host }) => hostedBy(place, host));
    if (!editor) return null;
    const project = place.cwd && openProjectAround(place.cwd, editor.data, machine);
    return editorSpot({ launcher: editor.launcher, project }, place, machine);
  },
};

/** The open folder or workspace file that most closely contains `cwd`. */
function openProjectAround(cwd: string, data: string, { home, platform }: Machine): string | null {
  const settings = join(home, platform === "darwin" ? "Library/Application Support" : ".config", data);
  const open = readJson(join(settings, "User/globalStorage/storage.json"), Storage)?.backupWorkspaces;
  const local = (uri: string): string[] => (uri.startsWith("file:///") ? [fileURLToPath(uri)] : []);
  const folders = (open?.folders ?? [])
    .flatMap(({ folderUri }) => local(folderUri))
    .map((root) => ({ root, project: root }));
  const members = (open?.workspaces ?? [])
    .flatMap(({ configURIPath }) => local(configURIPath))
    .flatMap((project) =>
      (readJson(project, Workspace)?.folders ?? []).flatMap(({ path }) =>
        path ? { root: resolve(dirname(project), path), project } : [],
      ),
    );
  const around = [...folders, ...members].filter(({ root }) => inProject({ cwd }, root));
  return around.sort((a, b) => b.root.length - a.root.length)[0]?.project ?? null;
}

function readJson<Output>(path: string, schema: v.GenericSchema<unknown, Output>): Output | null {
  try {
    return v.parse(schema, parse(readTextFile(path)?.text ?? ""));
  } catch {
    return null;
  }
}
