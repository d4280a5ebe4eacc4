import { bracketed } from "./keyboard";
import { type ScriptedApp, scriptedSpot } from "./scripted";
import { type Machine, type Terminal, ttyOwnedBy } from "./terminal";

// Windows such as the inspector have no tabs, and asking for them is an error.
// A window is held by its id, because restoring a minimised one changes the order of all.
const inTab = (steps: string): string => `on run argv
  if application id "com.apple.Terminal" is not running then return "gone"
  tell application id "com.apple.Terminal"
    repeat with listed in windows
      set tabCount to 0
      try
        set aWindow to window id (id of listed)
        set tabCount to count of tabs of aWindow
      end try
      repeat with n from 1 to tabCount
        if tty of tab n of aWindow is item 1 of argv then
          ${steps}
          return "ok"
        end if
      end repeat
    end repeat
  end tell
  return "missing"
end run`;

const APP: ScriptedApp = {
  name: "Terminal",
  best: "tab",
  focusScript: inTab(
    "set miniaturized of aWindow to false\nset selected of tab n of aWindow to true\nset index of aWindow to 1\nactivate",
  ),
  // `do script` always ends with Return, so it can press no key alone.
  keyboard: (inPane) => ({
    read: () => inPane(inTab('return "ok" & (contents of tab n of aWindow)')),
    async send(text) {
      await inPane(inTab("do script (item 3 of argv) in tab n of aWindow"), bracketed(text));
    },
  }),
  // This opens a window, since a tab would need the Accessibility permission.
  openScript: `on run argv
  tell application id "com.apple.Terminal"
    do script ("exec " & item 3 of argv)
    activate
  end tell
  return "ok"
end run`,
  frontScript: `on run argv
  if application id "com.apple.Terminal" is not running then return "gone"
  tell application id "com.apple.Terminal" to return tty of selected tab of front window
end run`,
};

export const terminalApp: Terminal = {
  name: APP.name,
  locate: async (place, machine) =>
    ttyOwnedBy(place, /\/Terminal\.app\/Contents\/MacOS\/Terminal$/) && scriptedSpot(APP, place, machine),
};

/** Every Mac has Terminal, and this starts it if it is not running. */
export async function openInTerminalApp(command: string[], machine: Machine): Promise<void> {
  const spot = await scriptedSpot(APP, { lineage: [], tty: null, ttyOwner: null, env: {}, cwd: null }, machine);
  await spot.open?.(command);
}
