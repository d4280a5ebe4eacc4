// This folder finds the terminal that a process runs in, brings its pane to the front, and types into it.
// terminal.ts is the contract, and each terminal listed below implements it in a file of its own name.
// place.ts describes where a process runs, and chain.ts walks outwards from there, as from tmux to the app around it.
// windows.ts raises windows through mac-app.ts, sway.ts or x11.ts, and new-tab.ts starts a command in a new tab.
// The other files are shared by several terminals, such as scripted.ts for AppleScript and editor.ts for editors.
import { alacritty } from "./alacritty";
import { anyTerminalOn } from "./app-window";
import { claudeDesktop } from "./claude-desktop";
import { cmux } from "./cmux";
import { ghostty } from "./ghostty";
import { iterm2 } from "./iterm2";
import { jetbrains } from "./jetbrains";
import { kitty } from "./kitty";
import { screen } from "./screen";
import type { Terminal } from "./terminal";
import { terminalApp } from "./terminal-app";
import { tmux } from "./tmux";
import { vscode } from "./vscode";
import { warp } from "./warp";
import { wezterm } from "./wezterm";
import { WINDOW_SYSTEMS } from "./windows";
import { zed } from "./zed";
import { zellij } from "./zellij";

/** The first terminal to recognise a place is used, so those that know only a window come last. */
export const TERMINALS: Terminal[] = [
  tmux,
  zellij,
  screen,
  iterm2,
  terminalApp,
  cmux,
  ghostty,
  kitty,
  wezterm,
  warp,
  alacritty,
  vscode,
  zed,
  jetbrains,
  claudeDesktop,
  ...WINDOW_SYSTEMS.map(anyTerminalOn),
];
