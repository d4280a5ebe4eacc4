import type { Button } from "../../core/display/buttons";
import type { State } from "../../core/model/session";
import type { Hotkey } from "../../system/hotkey";

/** All that the menu bar app shows. It draws this and decides nothing. Absent fields are left out, never null. */
export interface MenuView {
  /** Changes whenever anything else here does. */
  version: string;
  pill: Pill;
  icons: Record<string, Icon>;
  rows: Row[];
  notifications: AppNotification[];
  categories: Category[];
  hotkeys: (Hotkey & Click)[];
  qr?: Qr;
}

export interface Icon {
  /** As `#rrggbb`. */
  colour: string;
  /** Closed outlines in a unit square with y upwards, each as x, y, x, y…. One inside another is a hole. */
  outlines: number[][];
}

export interface Pill {
  state: State;
  icon: string;
  text: string;
  /** For VoiceOver and the tooltip. */
  label: string;
  /** The capsule's colour and that of its content. A quiet pill has neither, and takes the menu bar's own. */
  fill?: string;
  ink?: string;
}

export interface Click {
  /** Posted back to the daemon. */
  action?: string;
  /** Done by the app itself. */
  local?: "quit" | "show-menu";
  /** Asks for a line of text first, which is posted with the action. */
  prompt?: { title: string; button: string };
  /** An app to bring forward during the click, which is when macOS allows it. */
  activate?: number;
}

/** With no title it is a separator, and with nothing to click or open it is a note. */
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
  /** From the top, `1` for a dark module, with the quiet border included. */
  rows: string[];
  /** Posted when the user closes the window. */
  action: string;
}
