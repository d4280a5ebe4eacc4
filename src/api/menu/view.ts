import type { Button } from "../../core/display/buttons";
import type { State } from "../../core/model/session";
import type { Hotkey } from "../../system/hotkey";

/** All that the menu bar app shows. It draws this and decides nothing. Absent fields are left out, never null. */
export interface MenuView {
  /** The version changes whenever anything else here does. */
  version: string;
  pill: Pill;
  icons: Record<string, Icon>;
  rows: Row[];
  notifications: AppNotification[];
  categories: Category[];
  hotkeys: (Hotkey & Click)[];
  qr?: Qr;
  /** Without this, every click on the pill opens the menu. */
  panel?: PanelView;
}

export interface PanelView {
  /** The pid of the app to bring forward for each session, as a row's `activate` gives it. */
  apps: Record<string, number>;
  /** The app opens the panel at this place, once. It then posts the action, with the reason as text if it could not. */
  call?: { place: string; action: string };
}

export interface Icon {
  /** The colour is written as `#rrggbb`. */
  colour: string;
  /** Each closed outline lists x, y, x, y… in a unit square with y upwards. An outline inside another is a hole. */
  outlines: number[][];
}

export interface Pill {
  state: State;
  icon: string;
  text: string;
  /** VoiceOver reads the label, and the tooltip shows it. */
  label: string;
  /** The capsule's colour and that of its content. A quiet pill has neither, and takes the menu bar's own. */
  fill?: string;
  ink?: string;
}

export interface Click {
  /** The app posts this back to the daemon. */
  action?: string;
  /** The app does this by itself. */
  local?: "quit" | "show-menu" | "toggle-panel";
  /** The app first asks for a line of text, and posts it with the action. */
  prompt?: { title: string; button: string };
  /** The app with this pid is brought forward during the click, which is when macOS allows that. */
  activate?: number;
}

/** A row with no title is a separator, and a row with nothing to click or open is a note. */
export interface Row extends Click {
  title?: string;
  detail?: string;
  icon?: string;
  session?: string;
  rows?: Row[];
}

export interface AppNotification extends Click {
  id: string;
  title: string;
  body: string;
  sound: boolean;
  soundName?: string;
  category: string;
}

/** macOS ties buttons to a category of notifications, not to each. */
export interface Category {
  id: string;
  buttons: (Button & { id: string })[];
}

export interface Qr {
  title: string;
  caption: string;
  /** The rows run from the top and include the quiet border. A `1` is a dark module. */
  rows: string[];
  /** The app posts this when the user closes the window. */
  action: string;
}
