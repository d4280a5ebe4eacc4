import { readFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { parse } from "jsonc-parser";
import * as v from "valibot";
import { BRIEF_MS, inProjectFolder } from "../system/project-folders";
import { decodeText } from "../system/text-file";
import { editorSpot, type OpenFolder } from "./editor";
import { macAppOf, ttyOwnedByApp } from "./mac-app";
import { type Machine, type Place, type Terminal, ttyOwnedBy } from "./terminal";

/** VS Code and its forks all call themselves `vscode` in the environment, so only the program tells them apart. */
const EDITORS = [
  {
    ttyOwner: /\/Visual Studio Code - Insiders\.app\/|^code-insiders$/,
    launcher: "code-insiders",
    dataFolder: "Code - Insiders",
  },
  { ttyOwner: /\/Visual Studio Code[^/]*\.app\/|^code$/, launcher: "code", dataFolder: "Code" },
  { ttyOwner: /\/VSCodium\.app\/|^codium$/, launcher: "codium", dataFolder: "VSCodium" },
  { ttyOwner: /\/Cursor\.app\/|^cursor$/, launcher: "cursor", dataFolder: "Cursor" },
  { ttyOwner: /\/Windsurf\.app\/|^windsurf$/, launcher: "windsurf", dataFolder: "Windsurf" },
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
    const editor = EDITORS.find(({ ttyOwner }) => ttyOwnedByApp(place, ttyOwner)) ?? otherFork(place);
    if (!editor) return null;
    const launchers = editor.launcher ? [editor.launcher] : [];
    return editorSpot({ launchers, openFolders: () => openFolders(editor.dataFolder, machine) }, place, machine);
  },
};

/** Recognises any other fork on macOS. Taken for a plain terminal, it would count as in front with its panel hidden. */
function otherFork(place: Place): { launcher: null; dataFolder: string } | null {
  const app = place.env.TERM_PROGRAM === "vscode" && ttyOwnedBy(place, /\bHelper\b/) ? macAppOf(place) : null;
  return app && { launcher: null, dataFolder: app.name };
}

async function openFolders(dataFolder: string, { home, platform }: Machine): Promise<OpenFolder[]> {
  const settings = join(home, platform === "darwin" ? "Library/Application Support" : ".config", dataFolder);
  const open = (await readJson(join(settings, "User/globalStorage/storage.json"), Storage))?.backupWorkspaces;
  const local = (uri: string): string[] => (uri.startsWith("file:///") ? [Bun.fileURLToPath(uri)] : []);
  const folders = (open?.folders ?? [])
    .flatMap(({ folderUri }) => local(folderUri))
    .map((root) => ({ root, paths: [root] }));
  const workspaces = (open?.workspaces ?? []).flatMap(({ configURIPath }) => local(configURIPath));
  const members = await Promise.all(workspaces.map(membersOf));
  return [...folders, ...members.flat()];
}

async function membersOf(workspace: string): Promise<OpenFolder[]> {
  const folders = (await readJson(workspace, Workspace))?.folders ?? [];
  return folders.flatMap(({ path }) => (path ? { root: resolve(dirname(workspace), path), paths: [workspace] } : []));
}

async function readJson<Output>(path: string, schema: v.GenericSchema<unknown, Output>): Promise<Output | null> {
  try {
    const bytes = await inProjectFolder(path, () => readFile(path), BRIEF_MS);
    return v.parse(schema, parse(decodeText(bytes).text));
  } catch {
    return null;
  }
}
