import type { ProcessInfo } from "../system/processes";
import { rawKeyboard } from "./keyboard";
import { type ScriptedApp, scriptedSpot } from "./scripted";
import { type Machine, type Place, type Terminal, ttyOwnedBy } from "./terminal";

// A window is held by its id, because restoring a minimised one changes the order of all.
const inSession = (steps: string): string => `on run argv
  if application id "com.googlecode.iterm2" is not running then return "gone"
  tell application id "com.googlecode.iterm2"
    repeat with listed in windows
      set aWindow to window id (id of listed)
      repeat with aTab in tabs of aWindow
        repeat with aSession in sessions of aTab
          if tty of aSession is item 1 of argv then
            ${steps}
            return "ok"
          end if
        end repeat
      end repeat
    end repeat
  end tell
  return "missing"
end run`;

/** A session's `text` is its whole scrollback, whatever iTerm2's dictionary says. `reply` begins with the height. */
function lastRows(reply: string): string {
  // The last row ends with a line break, and osascript adds another.
  const [height, ...lines] = reply.replace(/\n{1,2}$/, "").split("\n");
  return lines.slice(-Number(height)).join("\n");
}

const APP: ScriptedApp = {
  name: "iTerm2",
  best: "pane",
  focusScript: inSession(
    "set miniaturized of aWindow to false\nselect aTab\nselect aSession\nselect aWindow\nactivate",
  ),
  keyboard: (inPane) =>
    rawKeyboard(
      (bytes) => inPane(inSession("tell aSession to write text (item 3 of argv) without newline"), bytes),
      async () => lastRows(await inPane(inSession('return "ok" & (rows of aSession) & linefeed & (text of aSession)'))),
    ),
  openScript: inSession("tell aWindow to create tab with default profile command (item 3 of argv)"),
  frontScript: `on run argv
  if application id "com.googlecode.iterm2" is not running then return "gone"
  tell application id "com.googlecode.iterm2" to return tty of current session of current window
end run`,
  async withoutPermission({ env }, { run }) {
    const id = env.ITERM_SESSION_ID;
    if (id && /^w\d+t\d+p\d+:[\dA-F-]{36}$/i.test(id)) await run(["open", `iterm2:reveal?sessionid=${id}`]);
  },
};

const APP_PROGRAM = /\.app\/Contents\/MacOS\/iTerm2$/;

export const iterm2: Terminal = {
  name: APP.name,
  async locate(place, machine) {
    if (!ttyOwnedBy(place, APP_PROGRAM) && !ttyOwnedBy(place, /\/iTermServer[^/]*$/)) return null;
    return scriptedSpot(APP, { ...place, lineage: await withApp(place, machine) }, machine);
  },
};

/** iTerm2's sessions belong to a server that outlives the app, so after a restart the app is no ancestor of theirs. */
async function withApp({ lineage }: Place, { processes }: Machine): Promise<ProcessInfo[]> {
  const isApp = ({ program }: ProcessInfo): boolean => APP_PROGRAM.test(program);
  return lineage.some(isApp) ? lineage : [...lineage, ...(await processes.all()).filter(isApp).slice(0, 1)];
}
