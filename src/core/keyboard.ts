const DIGITS = { "1": "1", "2": "2", "3": "3", "4": "4", "5": "5", "6": "6", "7": "7", "8": "8", "9": "9" };

/** Ctrl with a letter. Those left out would suspend or quit, or are the same bytes as Backspace, Tab and Enter. */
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

/** A session's pane. Each part is absent where the terminal lacks it, and throws if the terminal refuses. */
export interface Keyboard {
  /** What the pane shows, with its style sequences where the terminal gives them. */
  read?(): Promise<string>;
  /** Pastes `text` and presses `submit`, which is Enter unless given: after `pauseMs`, or in the same write if that is 0. */
  send?(text: string, pauseMs: number, submit?: Key): Promise<void>;
  press?(key: Key): Promise<void>;
  /** Only for a terminal whose `read` gives the part that its user has scrolled back to. It moves their view. */
  scrollToEnd?(): Promise<unknown>;
}

/** A control character in a paste could end it early, and turn the rest into keys. */
export function pasteable(text: string): string {
  return text
    .toWellFormed()
    .replace(/\r\n?/g, "\n")
    .replace(/[^\P{Cc}\n\t]/gu, "");
}
