import { KEYS, type Key } from "./keyboard";

const MODIFIERS = new Map(
  Object.entries({ ctrl: "C", control: "C", shift: "S", alt: "M", meta: "M", opt: "M", option: "M" }),
);
const NAMES = new Map(Object.entries({ enter: "Enter", return: "Enter", esc: "Escape", escape: "Escape", tab: "Tab" }));

/** Returns the key that an agent's settings call `ctrl+j` or `alt-enter`, or null if Beckon cannot press it. */
export function keyNamed(name: string): Key | null {
  const parts = name.trim().toLowerCase().split(/[+-]/);
  const base = parts.pop() ?? "";
  const key = [...parts.map((part) => MODIFIERS.get(part) ?? "?"), NAMES.get(base) ?? base].join("-");
  // A bare character would be typed into the box.
  return key.length > 1 && Object.hasOwn(KEYS, key) ? (key as Key) : null;
}

/** The usual key if it is among those that are bound, and otherwise the first that Beckon can press. */
export function keyAmong(names: string[], usual: Key): Key | null {
  const keys = names.flatMap((name) => keyNamed(name) ?? []);
  return keys.includes(usual) ? usual : (keys[0] ?? null);
}
