// Focus for the terminals inside editors: VS Code and its forks, Zed and the JetBrains IDEs.
import { inProject } from "../core/folders";
import type { RunResult } from "../system/run";
import { causeOf } from "../system/run-output";
import { macAppOf } from "./mac-app";
import type { Machine, Place, Spot } from "./terminal";
import { windowOf } from "./windows";

const LAUNCHER_MS = 10_000;

/** A folder that an editor has open. */
export interface OpenFolder {
  root: string;
  /** The paths that name its window to the editor: the folder itself, all its window's folders, or a workspace file. */
  paths: string[];
}

interface Editor {
  /** The programs that may start the editor on Linux. The first that is installed is used. */
  launchers: string[];
  openFolders(): Promise<OpenFolder[]>;
}

/**
 * An editor raises the window that has a project open when it is asked to open it again. Asked for any other
 * folder it would open a new window, so if no open folder holds the session, only the app is raised.
 */
export async function editorSpot(editor: Editor, place: Place, machine: Machine): Promise<Spot> {
  const window = await windowOf(place, machine);
  const app = macAppOf(place);
  const commands = app ? [["open", "-a", app.path]] : editor.launchers.map((launcher) => [launcher]);

  async function reopen(paths: string[]): Promise<RunResult | null> {
    let result: RunResult | null = null;
    for (const command of commands) {
      result = await machine.run([...command, ...paths], { limitMs: LAUNCHER_MS });
      if (result.outcome !== "missing") break;
    }
    return result;
  }

  return {
    async focus() {
      if (window.exact) return window.raise();
      const containing = (await editor.openFolders()).filter(({ root }) => inProject({ cwd: place.cwd }, root));
      const [closest] = containing.sort((a, b) => b.root.length - a.root.length);
      const opened = closest && (await reopen(closest.paths));
      if (!opened) return window.fallBack("Beckon cannot tell which of the editor's windows has this session.");
      if (opened.outcome !== "ok") return window.fallBack(`The editor's window was not raised: ${causeOf(opened)}.`);
      // A Wayland desktop may ignore an editor's wish to come forward.
      if (place.env.WAYLAND_DISPLAY && window.problem) return { precision: "none", hint: window.problem };
      return { precision: "window" };
    },
    // Nothing outside an editor can tell whether its terminal panel is showing.
    inFront: async () => false,
  };
}
