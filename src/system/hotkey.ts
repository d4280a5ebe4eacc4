/** A global shortcut in the terms of macOS's Carbon API. */
export interface Hotkey {
  keyCode: number;
  modifiers: number;
}

const COMMAND = 256;
const SHIFT = 512;
const OPTION = 2048;
const CONTROL = 4096;
const MODIFIERS = new Map(
  Object.entries({
    cmd: COMMAND,
    command: COMMAND,
    shift: SHIFT,
    alt: OPTION,
    opt: OPTION,
    option: OPTION,
    ctrl: CONTROL,
    control: CONTROL,
  }),
);

/** Each key's place in this list is its virtual key code. Codes name positions on a US keyboard. */
const KEYS = [..."asdfhgzxcv§bqweryt123465=97-80]ou[ip", "return", ..."lj'k;\\,/nm.", "tab", "space", "`"];

/** Returns null unless the text is one key with cmd or ctrl, without which macOS 15 refuses a shortcut. */
export function parseHotkey(text: string): Hotkey | null {
  const parts = text
    .toLowerCase()
    .split("+")
    .map((part) => part.trim());
  const keyCode = KEYS.indexOf(parts.pop() ?? "");
  const modifiers = parts.reduce((all, name) => all | (MODIFIERS.get(name) ?? 0), 0);
  const valid = keyCode >= 0 && parts.every((name) => MODIFIERS.has(name)) && (modifiers & (COMMAND | CONTROL)) !== 0;
  return valid ? { keyCode, modifiers } : null;
}
