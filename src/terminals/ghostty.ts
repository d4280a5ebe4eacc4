import type { Key } from "../core/keyboard";
import { type ScriptedApp, scriptedSpot } from "./scripted";
import { type Terminal, ttyOwnedBy } from "./terminal";

// Ghostty 1.3.0 and 1.3.1 know no tty. There the folder identifies a terminal, but only if no other shares it.
const inTerminal = (steps: string): string => `on run argv
  if application id "com.mitchellh.ghostty" is not running then return "gone"
  tell application id "com.mitchellh.ghostty"
    set matches to {}
    repeat with aTerminal in terminals
      try
        set isMatch to (tty of aTerminal is item 1 of argv)
      on error
        set isMatch to (item 2 of argv is not "" and working directory of aTerminal is item 2 of argv)
      end try
      if isMatch then set end of matches to contents of aTerminal
    end repeat
    if (count of matches) is not 1 then return "missing"
    ${steps}
  end tell
  return "ok"
end run`;

const KEY_STEPS: Partial<Record<Key, string>> = {
  Enter: 'send key "enter"',
  Escape: 'send key "escape"',
  Tab: 'send key "tab"',
  Up: 'send key "arrowUp"',
  Down: 'send key "arrowDown"',
  Right: 'send key "arrowRight"',
  Left: 'send key "arrowLeft"',
  "C-c": 'send key "c" modifiers "control"',
};

const APP: ScriptedApp = {
  name: "Ghostty",
  best: "pane",
  notFound: "Ghostty could not tell its terminals apart. Versions after 1.3.1 can.",
  focusScript: inTerminal("focus (item 1 of matches)\nactivate"),
  // Ghostty could paste too, but it cannot show its screen, so Beckon could not rule out a draft in the prompt.
  keyboard: (inPane) => ({
    async press(key) {
      const step = KEY_STEPS[key] ?? `send key "digit${key}"`;
      await inPane(inTerminal(`${step} to (item 1 of matches)`));
    },
  }),
  openScript: inTerminal(
    "set setup to new surface configuration\nset command of setup to item 3 of argv\nnew tab in front window with configuration setup",
  ),
  frontScript: `on run argv
  if application id "com.mitchellh.ghostty" is not running then return "gone"
  tell application id "com.mitchellh.ghostty" to return tty of focused terminal of selected tab of front window
end run`,
};

/** On Linux Ghostty takes no commands, and is left to the window system. */
export const ghostty: Terminal = {
  name: APP.name,
  locate: async (place, machine) =>
    ttyOwnedBy(place, /\.app\/Contents\/MacOS\/ghostty$/) && scriptedSpot(APP, place, machine),
};
