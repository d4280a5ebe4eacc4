const DIGITS = { "1": "1", "2": "2", "3": "3", "4": "4", "5": "5", "6": "6", "7": "7", "8": "8", "9": "9" };

/** Ctrl with a letter. The missing letters would suspend or quit, or send the bytes of Backspace, Tab or Enter. */
// biome-ignore format: a table
const WITH_CONTROL = {
  "C-a": "\x01", "C-b": "\x02", "C-c": "\x03", "C-e": "\x05", "C-f": "\x06", "C-g": "\x07", "C-j": "\x0a",
  "C-k": "\x0b", "C-l": "\x0c", "C-n": "\x0e", "C-o": "\x0f", "C-p": "\x10", "C-q": "\x11", "C-r": "\x12",
  "C-s": "\x13", "C-t": "\x14", "C-u": "\x15", "C-v": "\x16", "C-w": "\x17", "C-x": "\x18", "C-y": "\x19",
};

/** The bytes of each key that Beckon can press. */
export const KEYS = {
  Enter: "\r",
  Escape: "\x1b",
  Tab: "\t",
  Up: "\x1b[A",
  Down: "\x1b[B",
  Right: "\x1b[C",
  Left: "\x1b[D",
  "M-Enter": "\x1b\r",
  "S-Enter": "\x1b[13;2u",
  "C-Enter": "\x1b[13;5u",
  i: "i",
  ...WITH_CONTROL,
  ...DIGITS,
};
export type Key = keyof typeof KEYS;

/** The keys that the page offers beside a screen. */
export const PEEK_KEYS = ["Escape", "Tab", "Left", "Up", "Down", "Right", "Enter"] as const;

/** A session's pane. A method is absent if the terminal cannot do it, and throws if the terminal refuses. */
export interface Keyboard {
  /** What the pane shows, with its style sequences where the terminal gives them. */
  read?(): Promise<string>;
  /** Pastes `text`, waits `pauseMs` and presses `submit` (Enter by default). With no pause, both go in one write. */
  send?(text: string, pauseMs: number, submit?: Key): Promise<void>;
  press?(key: Key): Promise<void>;
  /** Moves the user's view to the end. A terminal has this only if its `read` gives the part that is scrolled to. */
  scrollToEnd?(): Promise<unknown>;
}

/** A control character in a paste could end it early, and turn the rest into keys. */
export function pasteable(text: string): string {
  return text
    .toWellFormed()
    .replace(/\r\n?/g, "\n")
    .replace(/[^\P{Cc}\n\t]/gu, "");
}
