import { dirname, join } from "node:path";
import { readOnly } from "../system/read-only";
import { editorSpot, type OpenFolder } from "./editor";
import { macAppOf, ttyOwnedByApp } from "./mac-app";
import { appProgram } from "./program";
import type { Machine, Terminal } from "./terminal";

/** Zed marks the workspaces that are open with the id of its present run. Each lists its folders one to a line. */
const OPEN_WORKSPACES = `SELECT paths FROM workspaces
  WHERE session_id = (SELECT value FROM kv_store WHERE key = 'session_id') AND remote_connection_id IS NULL`;

export const zed: Terminal = {
  name: "Zed",
  async locate(place, machine) {
    if (!place.ttyOwner || !ttyOwnedByApp(place, /\/Zed[^/]*\.app\/|^zed-editor$/)) return null;
    const program = macAppOf(place)?.path ?? (await appProgram(place.ttyOwner, machine));
    const releaseChannel = /zed[ -](preview|nightly|dev)\.app/i.exec(program)?.[1]?.toLowerCase() ?? "stable";
    // Zed's own package keeps its command beside the editor. Distributions rename it, since ZFS has a `zed` too.
    const bundled = program.includes("/libexec/") ? [join(dirname(program), "../bin/zed")] : [];
    const launchers = [...bundled, "zeditor", "zedit", "zed"];
    return editorSpot({ launchers, openFolders: async () => openFolders(releaseChannel, machine) }, place, machine);
  },
};

function openFolders(releaseChannel: string, { home, platform }: Machine): OpenFolder[] {
  const data = join(home, platform === "darwin" ? "Library/Application Support/Zed" : ".local/share/zed");
  try {
    const workspaces = readOnly(join(data, `db/0-${releaseChannel}/db.sqlite`), (database) =>
      database.query<{ paths: string | null }, []>(OPEN_WORKSPACES).all(),
    );
    return workspaces
      .map((workspace) => (workspace.paths ?? "").split("\n").filter((path) => path.startsWith("/")))
      .flatMap((paths) => paths.map((root) => ({ root, paths })));
  } catch {
    // The database is Zed's own affair, and may be elsewhere or have another shape.
    return [];
  }
}
